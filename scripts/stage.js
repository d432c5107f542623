// For CMake: `node scripts/stage.js FOLDER` builds the npm package outside the checkout, and leaves it in
// FOLDER/package together with the dependencies that it needs at run time.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CHECKOUT, copyOver, readJson, runtimeDependencies } from './package-files.js';

const [work, staged] = ['work', 'package'].map((name) => resolve(process.argv[2], name));

copyOver(CHECKOUT, work, [
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'src',
  'scripts',
  'msg',
  'srv',
  'action',
]);
// colcon shows whatever goes to standard error as a warning.
execFileSync(process.execPath, [join(work, 'scripts/build.js')], { stdio: ['ignore', 1, 1] });

const files = readJson('package.json').files.filter((name) => name !== 'dist' && !name.startsWith('!'));
rmSync(staged, { recursive: true, force: true });
copyOver(CHECKOUT, staged, ['package.json', 'LICENSE', ...files]);
copyOver(work, staged, ['dist', ...runtimeDependencies()]);
