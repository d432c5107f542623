// How long a pause between two detours lasts under `per`, where the counter counts the steps that take time.
import { maximalEndComponents } from '../../graph/end-components.js';
import { PolicySystem } from '../../solver/policy-iteration/policy-system.js';
import { maskOf, type Problem } from '../../solver/problem.js';
import { dot, multiply, type Matrix } from './stochastic.js';

/** Bounds on the expected duration of a pause, wherever it starts. */
export interface PauseBounds {
  least: (cycles: number) => number;
  most: (cycles: number) => number;
}

/**
 * N cycles take N times their long-run mean, give or take the span of the policy's bias in time. `cycleTimes` has the
 * expected duration of one cycle from each of the `starts`, the states in which the policy can end one.
 */
export function pauseBounds(
  { mdp, ends, allowed, durations }: Problem,
  policy: Int32Array,
  starts: readonly number[],
  cycleTimes: readonly number[],
): PauseBounds {
  const shortest = cycleTimes.reduce((a, b) => Math.min(a, b));
  const longest = cycleTimes.reduce((a, b) => Math.max(a, b));
  const classes = maximalEndComponents(mdp, maskOf(mdp, policy));
  let [mean, span] = [shortest, Infinity];
  if (classes.length === 1) {
    const timing: Problem = { objective: 'ratio', mdp: { ...mdp, choiceCost: durations! }, allowed, ends };
    const first = new PolicySystem(timing, policy, [classes[0].states[0]]);
    const system = new PolicySystem(timing, policy, [first.busiest().state]);
    const unknowns = system.solve(system.costs(), 1e-12);
    const biases = starts.map((state) => (system.rowOf[state] === 0 ? 0 : unknowns[system.rowOf[state]]));
    const spread = biases.reduce((a, b) => Math.max(a, b)) - biases.reduce((a, b) => Math.min(a, b));
    if (Number.isFinite(unknowns[0] + spread)) [mean, span] = [unknowns[0], spread];
  }
  return {
    least: (cycles) => Math.max(cycles * shortest, cycles * mean - span),
    most: (cycles) => Math.min(cycles * longest, cycles * mean + span),
  };
}

/** Per start: the expected duration of `cycles` cycles, each of which moves by `cycle` and lasts `cycleTimes`. */
export function pauseTimes(cycle: Matrix, cycleTimes: number[], cycles: number): number[] {
  let total = cycleTimes.map(() => 0);
  let [square, times] = [cycle, cycleTimes];
  const before = (rest: number[]): number[] => times.map((time, start) => time + dot(square[start], rest));
  for (let rest = cycles; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) total = before(total);
    [square, times] = [multiply(square, square), before(times)];
  }
  return total;
}
