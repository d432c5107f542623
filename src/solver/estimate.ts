import FlatQueue from 'flatqueue';
import { ownerOf, predecessorsOf } from '../graph/predecessors.js';
import { rowHolding } from '../util/arrays.js';
import type { Problem } from './problem.js';

/** Counts a step where it costs nothing, so that among free routes a short and likely one wins. */
const FREE_STEP = 1e-30;

interface Estimate {
  /** Per state: roughly its cost to go, or Infinity if it has no way. Exact where nothing is left to chance. */
  readonly value: Float64Array;
  /** Per state: a choice with an outcome that ends, or that is earlier in `order`; -1 if it has none. */
  readonly policy: Int32Array;
  /** The states that have a way, by rising value. */
  readonly order: Uint32Array;
}

/**
 * Dijkstra's algorithm backwards from the states that already have a finite value, which it overwrites, or only
 * from `seeds`. A step costs as if its choice were retried until the wanted outcome came.
 */
export function spread(
  problem: Problem,
  value: Float64Array,
  policy: Int32Array,
  throughEnds: boolean,
  seeds?: Iterable<number>,
): Estimate {
  const { mdp, allowed, ends } = problem;
  const { stateCount, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const { start, choice: incoming, owner } = predecessorsOf(mdp);
  const heap = new FlatQueue<number>();
  const settled = new Uint8Array(stateCount);
  const order = new Uint32Array(stateCount);
  let count = 0;
  for (const state of seeds ?? []) heap.push(state, value[state]);
  for (let state = 0; state < stateCount && !seeds; state++)
    if (value[state] < Infinity) heap.push(state, value[state]);
  while (heap.length > 0) {
    const target = heap.pop()!;
    if (settled[target] === 1) continue;
    settled[target] = 1;
    order[count++] = target;
    const base = value[target];
    for (let i = start[target], last = start[target + 1]; i < last; i++) {
      const choice = incoming[i];
      const state = owner[choice];
      if (settled[state] === 1 || allowed[choice] === 0) continue;
      const cost = Math.abs(choiceCost[choice]) + FREE_STEP;
      if (base + cost >= value[state]) continue;
      let probability = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        if (outcomeState[outcome] !== target) continue;
        if (throughEnds || ends[outcome] === 0) probability += outcomeProbability[outcome];
      }
      const candidate = base + Math.min(cost / probability, 1e200);
      if (probability > 0 && candidate < value[state]) {
        value[state] = candidate;
        policy[state] = choice;
        heap.push(state, candidate);
      }
    }
  }
  return { value, policy, order: order.subarray(0, count) };
}

/** Estimates the cost until the next end. */
export function estimate(problem: Problem): Estimate {
  const value = new Float64Array(problem.mdp.stateCount).fill(Infinity);
  const policy = new Int32Array(problem.mdp.stateCount).fill(-1);
  forEachLastStep(problem, undefined, (state, choice, cost) => {
    if (cost < value[state]) [value[state], policy[state]] = [cost, choice];
  });
  return spread(problem, value, policy, false);
}

/**
 * Visits each allowed choice that can end, with the cost of retrying it until it does, and the `arrival` value then.
 */
export function forEachLastStep(
  problem: Problem,
  arrival: Float64Array | undefined,
  visit: (state: number, choice: number, cost: number) => void,
): void {
  const { mdp, allowed, ends } = problem;
  const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  forEachEndingChoice(problem, (choice) => {
    if (allowed[choice] === 0) return;
    let [sum, probability] = [Math.abs(choiceCost[choice]), 0];
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      if (ends[outcome] === 0) continue;
      probability += outcomeProbability[outcome];
      if (arrival) sum += outcomeProbability[outcome] * arrival[outcomeState[outcome]];
    }
    visit(ownerOf(mdp, choice), choice, Math.min(sum / probability, 1e200));
  });
}

/** The share of its cost that a step keeps in `cheapestRatePolicy`, so that a short way wins among equal ones. */
const KEPT_COST = 1e-3;

/**
 * A first policy for a problem with durations: head for the choice that costs least for its time. Its equations are
 * well conditioned, unlike those of a policy that takes the cheapest step everywhere and so has many traps.
 */
export function cheapestRatePolicy(problem: Problem): Int32Array {
  const { mdp, allowed } = problem;
  const durations = problem.durations!;
  let [best, rate] = [-1, Infinity];
  durations.forEach((duration, choice) => {
    if (allowed[choice] === 0 || duration === 0) return;
    if (best < 0 || mdp.choiceCost[choice] / duration < rate)
      [best, rate] = [choice, mdp.choiceCost[choice] / duration];
  });
  const choiceCost = mdp.choiceCost.map((cost, choice) => Math.max(cost - rate * durations[choice], KEPT_COST * cost));
  const value = new Float64Array(mdp.stateCount).fill(Infinity);
  const policy = new Int32Array(mdp.stateCount).fill(-1);
  const home = ownerOf(mdp, best);
  [value[home], policy[home]] = [0, best];
  return spread({ ...problem, mdp: { ...mdp, choiceCost } }, value, policy, true).policy;
}

/** Visits each choice that has an ending outcome, allowed or not, in order. Such choices are usually few. */
export function forEachEndingChoice({ mdp, ends }: Problem, visit: (choice: number) => void): void {
  const { outcomeStart } = mdp;
  let choice = 0;
  for (let outcome = ends.indexOf(1); outcome >= 0; outcome = ends.indexOf(1, outcomeStart[++choice])) {
    if (outcomeStart[choice + 1] <= outcome) choice = rowHolding(outcomeStart, outcome, choice);
    visit(choice);
  }
}
