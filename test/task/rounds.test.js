import assert from 'node:assert/strict';
import fc from 'fast-check';
import { subsetsOf } from '../support/ltl.js';
import { automatonOn, cycleEnds } from '../support/tasks.js';

const LETTERS = subsetsOf(['a', 'b', 'c']);

/** A cycle ends as soon as one of the orders has been followed, at one site a step. */
function expectedEnds(orders, word) {
  let reached = orders.map(() => 0);
  return word.map((letter) => {
    reached = reached.map((count, index) => count + Number(letter.includes(orders[index][count])));
    const ends = reached.some((count, index) => count === orders[index].length);
    if (ends) reached.fill(0);
    return ends;
  });
}

function assertRound(optimize, orders) {
  const automaton = automatonOn(LETTERS, { formula: 'true', optimize });
  const words = fc.array(fc.constantFrom(...LETTERS), { minLength: 20, maxLength: 20 });
  for (const word of fc.sample(words, { seed: 1, numRuns: 300 })) {
    assert.deepEqual(cycleEnds(automaton, word), expectedEnds(orders, word), JSON.stringify(word));
  }
}

describe('rounds', () => {
  it('ends a cycle at every step where a plain pi holds', () => assertRound('a', ['a']));

  it('advances through a fixed order by at most one site a step', () => assertRound('round(a, b, c)', ['abc']));

  it('may name a site twice', () => assertRound('round(a, b, a, c)', ['abac']));

  it('ends a round of any order exactly when the best fixed order would, even where sites overlap', () => {
    assertRound('round_any_order(a, b, c)', ['abc', 'acb', 'bac', 'bca', 'cab', 'cba']);
  });
});
