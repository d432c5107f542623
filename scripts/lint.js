// Lints all code, tests included: Prettier and ESLint for TypeScript and JavaScript, ruff for Python.
import { spawnSync } from 'node:child_process';
import { pythonWith } from './python-tools.js';

const runs = [
  spawnSync(process.execPath, ['node_modules/prettier/bin/prettier.cjs', '--check', '.'], { stdio: 'inherit' }),
  spawnSync(process.execPath, ['node_modules/eslint/bin/eslint.js', '--max-warnings', '0', '.'], { stdio: 'inherit' }),
  spawnSync(pythonWith('ruff'), ['-m', 'ruff', 'check', '.'], { stdio: 'inherit' }),
];
process.exit(runs.every(({ status }) => status === 0) ? 0 : 1);
