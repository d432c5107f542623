// One small input for each kind of file that users have seen misread, through the command.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, rondo } from '../support/cli.js';

const FOLDER = join(ROOT, 'test/missions/reported');
const [, ...ROWS] = readFileSync(join(FOLDER, 'expected.tsv'), 'utf8').trim().split('\n');

describe('a reported input', () => {
  for (const [name, bound, pattern, needs, why] of ROWS.map((row) => row.split('\t'))) {
    it(`${name}: ${why}`, () => {
      const { stdout } = rondo(['plan', 'mission.yaml', '--json'], { cwd: join(FOLDER, name) });
      const { lower_bound: found, error = '', warnings = [] } = JSON.parse(stdout);
      const value = Math.abs(found / bound - 1) < 1e-6;
      const expected = new RegExp(pattern.replace('(?i)', ''), pattern.startsWith('(?i)') ? 'i' : '');
      const message = [error, ...warnings].filter((text) => text && expected.test(text)).length === 1;
      assert.ok({ value, message, either: value || message, both: value && message }[needs], stdout.slice(0, 1000));
    });
  }
});
