import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { ROOT } from '../support/cli.js';

function runAs(version, file, ...args) {
  const pretend = `data:text/javascript,Object.defineProperty(process.versions, 'node', { value: '${version}' })`;
  return spawnSync(process.execPath, ['--import', pretend, join(ROOT, file), ...args], { encoding: 'utf8' });
}

describe('A Node.js that is too old', () => {
  it('is refused by the command and by the build, with the way to a newer one', () => {
    for (const version of ['12.22.9', '18.19.1', '20.9.0', '20.20.1']) {
      const [command, build] = ['dist/cli/main.js', 'scripts/build.js'].map((file) => runAs(version, file));
      assert.match(command.stderr, new RegExp(`needs Node.js 20.20.2 .* is ${version}\\.\\nUbuntu.*nodejs.org`));
      assert.deepEqual([command.status, build.status, build.stderr], [2, 2, command.stderr]);
    }
  });

  it('is told from one that will do', () => {
    for (const version of ['20.20.2', '20.100.0', '22.0.0']) {
      const statuses = ['dist/cli/main.js', 'scripts/require-node.js'].map((file) => runAs(version, file, '-V').status);
      assert.deepEqual(statuses, [0, 0]);
    }
  });

  it('can read all that is loaded before the check', () => {
    for (const file of [
      'dist/cli/main.js',
      'scripts/build.js',
      'scripts/require-node.js',
      'scripts/message-types.js',
    ]) {
      const [old, newest] = ['node12.22', 'esnext'].map(
        (target) =>
          transformSync(readFileSync(join(ROOT, file), 'utf8'), {
            target,
            format: 'esm',
            supported: { 'dynamic-import': true },
          }).code,
      );
      assert.equal(old, newest, file);
    }
  });
});
