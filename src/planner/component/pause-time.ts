// How long a pause between two detours lasts under `per`, where the counter counts the steps that take time.
import { CYCLE_MARK } from '../../automata/task-automaton.js';
import { maximalEndComponents } from '../../graph/end-components.js';
import { drawOutcome } from '../../model/choices.js';
import { PolicySystem } from '../../solver/policy-iteration/policy-system.js';
import { maskOf, type Problem } from '../../solver/problem.js';
import { seededRandom } from '../../util/random.js';
import type { DetourLeg } from './detour.js';
import { dot, multiply, type Matrix } from './stochastic.js';
import type { SubMdp } from './sub-mdp.js';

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

/** A sample is this many pauses of this many cycles. It is given up after this many steps. */
const SAMPLE_PAUSES = 32;
const SAMPLE_CYCLES = 16_384;
const SAMPLE_STEPS = 4_000_000;

/**
 * Estimates the mean time from one detour to the next, for any N, from a sample with a fixed seed. The bounds must
 * allow for a detour from anywhere, and under slip they are loose. `detourTimes` is per start.
 */
export function sampledPeriod(
  subMdp: SubMdp,
  policy: Int32Array,
  detourLegs: readonly DetourLeg[],
  detourTimes: ReadonlyMap<number, number>,
): ((interval: number) => number) | undefined {
  const { mdp, endsCycle, durations } = subMdp;
  const legs = [...detourLegs, { mark: CYCLE_MARK, policy }];
  const random = seededRandom(1);
  const periods = new Float64Array(SAMPLE_CYCLES + 1);
  let [state] = detourTimes.keys();
  let steps = 0;
  // The first pause only brings the robot to where detours usually start.
  for (let pause = -1; pause < SAMPLE_PAUSES; pause++) {
    for (let leg = 0; leg < legs.length; steps++) {
      if (steps > SAMPLE_STEPS) return undefined;
      const outcome = drawOutcome(mdp, legs[leg].policy[state], random);
      const marks = subMdp.marksAt(state, outcome);
      while (leg < legs.length && marks.includes(legs[leg].mark)) leg++;
      state = mdp.outcomeState[outcome];
    }
    for (let cycles = 0, time = 0, isStart = true; ; steps++) {
      if (isStart && pause >= 0) periods[cycles] += (time + detourTimes.get(state)!) / SAMPLE_PAUSES;
      if (cycles === SAMPLE_CYCLES) break;
      if (steps > SAMPLE_STEPS) return undefined;
      const outcome = drawOutcome(mdp, policy[state], random);
      time += durations![policy[state]];
      isStart = endsCycle[outcome] === 1;
      if (isStart) cycles++;
      state = mdp.outcomeState[outcome];
    }
  }
  const pace = (periods[SAMPLE_CYCLES] - periods[SAMPLE_CYCLES / 2]) / (SAMPLE_CYCLES / 2);
  return (interval) => periods[Math.min(interval, SAMPLE_CYCLES)] + Math.max(0, interval - SAMPLE_CYCLES) * pace;
}
