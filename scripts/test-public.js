// Runs test/public on a folder of public files: `npm run test:public -- DIR [mocha options]`.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [given, ...options] = process.argv.slice(2);
const folder = given && resolve(process.env.INIT_CWD ?? '.', given);
const data = folder && [folder, join(folder, 'data')].find((path) => existsSync(join(path, 'maps')));
if (!data) {
  console.error('Usage: npm run test:public -- DIR, where DIR holds maps/, graphs/, models/, formulas/ and automata/.');
  process.exit(2);
}
const mocha = [
  'node_modules/mocha/bin/mocha.js',
  '--parallel',
  '--jobs',
  '2',
  '--recursive',
  'test/public',
  ...options,
];
const { status } = spawnSync(process.execPath, mocha, {
  stdio: 'inherit',
  env: { ...process.env, RONDO_PUBLIC_DATA: data },
});
process.exit(status ?? 1);
