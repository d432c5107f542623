import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { readText } from '../../dist/formats/text.js';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { lassos, subsetsOf } from '../support/ltl.js';
import { askSpot } from '../support/spot.js';
import { acceptsLasso, modelWith, taskOn } from '../support/tasks.js';

const FOLDER = join(process.env.RONDO_PUBLIC_DATA, 'automata');

describe('the public automata', () => {
  for (const name of readdirSync(FOLDER, { recursive: true })
    .filter((path) => path.includes('.'))
    .sort()) {
    it(`${name} accepts the words that Spot says, or is not deterministic`, () => {
      const file = join(FOLDER, name);
      const automaton = readText(file);
      const letters = subsetsOf(JSON.parse(`[${/^AP: \d+(.*)$/m.exec(automaton)[1].match(/"[^"]*"/g)}]`));
      const model = modelWith(letters);
      // Words over a few letters reach the states that need a letter to last.
      const narrow = fc.subarray(letters, { minLength: 1, maxLength: Math.min(3, letters.length) }).chain(lassos);
      const words = fc.sample(fc.oneof(lassos(letters), narrow), { seed: 1, numRuns: 400 });
      const [{ deterministic, accepted }] = askSpot('words', [{ file, lassos: words }]);
      const build = () => buildAutomaton(taskOn(model, { automaton, optimize: 'true' }), model).automaton;
      if (!deterministic) return assert.throws(build, /nondeterministic|alternating/);
      const built = build();
      return assert.deepEqual(
        words.map((word) => acceptsLasso(built, word)),
        accepted,
      );
    });
  }
});
