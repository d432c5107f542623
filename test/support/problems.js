// Problems for the solver, and a judge of its answers.
import assert from 'node:assert/strict';
import { ACCURACY, maskOf } from '../../dist/solver/problem.js';
import { solve } from '../../dist/solver/solve.js';
import { seededRandom } from '../../dist/util/random.js';
import { mdpOf } from './random-mdp.js';

/** Every step into a state for which `isEnd` holds ends the cycle or the run. */
export function problemOf(objective, mdp, isEnd) {
  const ends = Uint8Array.from(mdp.outcomeState, (target) => (isEnd(target) ? 1 : 0));
  return { objective, mdp, ends, allowed: new Uint8Array(mdp.choiceCost.length).fill(1) };
}

export function assertNear(actual, expected, slack, what) {
  assert.ok(Math.abs(actual - expected) <= 1e-6 * expected + slack, `${what}: ${actual} is not ${expected}`);
}

/** The answer is policy iteration's, within what was proven, and so is that of its policy alone. */
export function assertOptimal(problem, solution, what) {
  assert.ok(solution.error <= ACCURACY, `${what}: only ${solution.error} is proven`);
  const exact = solve(problem, { exact: true });
  if (problem.objective === 'ratio') return assertNear(solution.gain, exact.gain, 0, what);
  const own = solve({ ...problem, allowed: maskOf(problem.mdp, solution.policy) }, { exact: true });
  exact.value.forEach((value, state) => {
    assertNear(solution.value[state], value, solution.slack, `${what}, state ${state}`);
    assertNear(own.value[state], value, 2 * solution.slack + 1e-12, `${what}, the policy from ${state}`);
  });
}

/** A square floor on which a move of cost 1 slips to either side. */
export function floor(side, slip) {
  const moved = (state, way) => {
    const [x, y] = [(state % side) + [1, 0, -1, 0][way % 4], Math.floor(state / side) + [0, 1, 0, -1][way % 4]];
    return Math.min(x, y) < 0 || Math.max(x, y) >= side ? state : y * side + x;
  };
  const outcomes = (state, way) =>
    [slip / 2, 1 - slip, slip / 2].map((p, turn) => [moved(state, way + 3 + turn), p]).filter(([, p]) => p > 0);
  return mdpOf(side * side, (state) => [0, 1, 2, 3].map((way) => [1, outcomes(state, way)]));
}

/**
 * Each state can step down a layer, or has two choices that stay in its own with the probability `staying`. The lowest
 * layer leads to state 0, and that to the top.
 */
export function layered(seed, { layers, width, costs, staying = 0.7 }) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  return mdpOf(1 + layers * width, (state) => {
    if (state === 0) return [[costs.at(-1), [[layers * width, 1]]]];
    const layer = Math.floor((state - 1) / width);
    const inLayer = (number) => (number < 0 ? 0 : 1 + number * width + below(width));
    const lingering = () => [
      costs[below(costs.length)],
      [
        [inLayer(layer), staying],
        [inLayer(layer - 1), 1 - staying],
      ],
    ];
    return [[(5 * costs.at(-1)) / (1 - staying), [[inLayer(layer - 1), 1]]], lingering(), lingering()];
  });
}
