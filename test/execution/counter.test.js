import assert from 'node:assert/strict';
import { counterOf, memoryOf } from '../../dist/execution/counter.js';

const planWithLegs = (...marks) => ({
  automaton: { markTexts: ['G F work', 'G F charge', 'G F clean'] },
  policy: { recurrentPolicyOf: [0], recurrentPolicies: [{ legs: marks.map((mark) => ({ mark })) }] },
});

describe('the counter', () => {
  it('goes on with the obligation that a detour has not served, in whatever order a new plan takes them', () => {
    const counter = counterOf({ leg: 1, cycles: 7, detours: 2 }, planWithLegs(1, 2, 0), 0);
    assert.deepEqual(counter, { cycles: 7, detours: 2, served: ['G F charge'] });
    assert.deepEqual(memoryOf(counter, planWithLegs(1, 2, 0), 0), { leg: 1, cycles: 7, detours: 2 });
    assert.equal(memoryOf(counter, planWithLegs(2, 1, 0), 0).leg, 0);
  });
});
