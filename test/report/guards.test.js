import assert from 'node:assert/strict';
import fc from 'fast-check';
import { guardText } from '../../dist/report/page/automaton/guards.js';

function holds(guard, letter) {
  const isMet = (literal) => letter.includes(literal.replace('!', '')) !== literal.startsWith('!');
  return guard === 'always' || guard.split(' | ').some((term) => term.split(' & ').every(isMet));
}

describe("the conditions on the automaton's arrows", () => {
  it('leave out labels that the model never combines', () => {
    assert.equal(guardText([['pickup']], [[], ['dropoff'], ['closed']]), 'pickup');
    assert.equal(guardText([[], ['dropoff']], [['pickup']]), '!pickup');
  });

  it('hold for exactly the chosen letters', () => {
    const letters = fc.uniqueArray(fc.subarray(['a', 'b', 'c']), { selector: String, minLength: 1 });
    const property = fc.property(letters, fc.nat(), (all, cut) => {
      const chosen = all.slice(0, 1 + (cut % Math.min(4, all.length)));
      const guard = guardText(chosen, all.slice(chosen.length));
      assert.deepEqual(
        all.filter((letter) => holds(guard, letter)),
        chosen,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
