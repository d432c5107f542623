// Chains with two wells, between which a run moves once in 9^(n/2) steps.
import assert from 'node:assert/strict';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planTask } from '../../dist/planner/planner.js';
import { narrowed, widened } from '../../dist/solver/wide-numbers.js';

const chanceUp = (state, count) => (state < count / 2 ? 0.1 : 0.9);

/** `actionsOf` gives a state's costs. All its actions lead to the same states. */
function plan(count, task, actionsOf) {
  const states = Array.from({ length: count }, (_, state) => {
    const up = chanceUp(state, count);
    const to = { [`s${Math.max(0, state - 1)}`]: up === 0.1 ? 0.9 : 0.1, [`s${Math.min(count - 1, state + 1)}`]: up };
    return [`s${state}`, { actions: Object.fromEntries(actionsOf(state).map((cost, index) => [index, { cost, to }])) }];
  });
  const mission = loadMission({ task, model: { initial: 's0', states: Object.fromEntries(states) } });
  return planTask(mission.model, mission.task);
}

/** By detailed balance, the share of a state falls ninefold with each step from the nearer end. */
const shareOf = (state, count) => 9 ** -Math.min(state, count - 1 - state);

describe('a chain with two wells', () => {
  for (const count of [60, 200, 600]) {
    it(`is solved with ${count} states, and with choices`, () => {
      const costs = (state) => [1 + (state % 7), 1.5 + (state % 4)];
      const sum = (term) =>
        Array.from({ length: count }, (_, state) => shareOf(state, count) * term(state)).reduce((a, b) => a + b);
      const cost = sum((state) => Math.min(...costs(state)));
      for (const [optimize, cycles] of [
        ['true', sum(() => 1)],
        ['s0', 1],
      ]) {
        const { acpc, certificate } = plan(count, { optimize }, costs);
        assert.ok(Math.abs((acpc * cycles) / cost - 1) < 1e-9, `${acpc} is not ${cost / cycles}`);
        assert.ok(certificate.upper - certificate.lower < 1e-6 * acpc);
      }
    });
  }

  it('has numbers that survive the way to fixed point and back', () => {
    for (const number of [0, 0.1, -2.5, 1e300, -1e-300, 5e-324])
      assert.equal(narrowed(widened(number, 2048), 2048), number);
  });
});
