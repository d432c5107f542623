// Seeded random MDPs in compressed rows, for the tests of the graph algorithms and the solver.
import { MdpBuilder } from '../../dist/model/mdp.js';
import { seededRandom } from '../../dist/util/random.js';

/** `actionsOf(state)` lists each action as `[cost, [[target, probability], ...]]`. */
export function mdpOf(stateCount, actionsOf) {
  const builder = new MdpBuilder();
  for (let state = 0; state < stateCount; state++) {
    builder.addState();
    for (const [cost, outcomes] of actionsOf(state)) {
      builder.addChoice(cost);
      for (const [target, probability] of outcomes) builder.addOutcome(target, probability);
    }
  }
  return builder.finish();
}

/**
 * Outcomes lie within `reach` states. With `ring`, each state can move on to the next, so all can reach one another.
 */
export function randomMdp(seed, { states, reach = states, ring = true, costs, weights = [1, 2, 7], outcomes = 1 }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const pick = (items) => items[below(items.length)];
  return mdpOf(states, (state) =>
    Array.from({ length: ring ? 2 + below(2) : below(4) }, (_, action) => {
      const targets = new Set(ring && action === 0 ? [(state + 1) % states] : []);
      for (let count = outcomes + below(2); count > 0; count--) {
        targets.add((state + states - reach + below(2 * reach + 1)) % states);
      }
      const shares = [...targets].map((target) => [target, pick(weights)]);
      const total = shares.reduce((sum, [, share]) => sum + share, 0);
      return [costs ? pick(costs) : 1 + 9 * random(), shares.map(([target, share]) => [target, share / total])];
    }),
  );
}

export function choicesOf({ choiceStart }, state) {
  return Array.from({ length: choiceStart[state + 1] - choiceStart[state] }, (_, index) => choiceStart[state] + index);
}

export function targetsOf({ outcomeStart, outcomeState }, choice) {
  return [...outcomeState.subarray(outcomeStart[choice], outcomeStart[choice + 1])];
}
