// A policy's equations in fixed point of any width. Where a chain has parts between which it seldom moves, the bias
// is as large as the time that this takes: 1e28 for two slopes of 30 states, at odds of 9 to 1 a step. A regret is a
// difference of such values, and so needs more digits than twice double precision has.
import type { Problem, Values } from '../problem.js';
import { narrowed, widened } from '../wide-numbers.js';

/** The work of an evaluation has passed its budget. */
export class TooMuchWork extends Error {}

/** How many bits to work with, and how many products of 512 bits are left to spend. */
export interface Widening {
  readonly bits: number;
  work: number;
}

/** One state's equation, solved for its own value: `value = cost - gain * progress + sum of weight * later value`. */
interface Elimination {
  readonly weights: Map<number, bigint>;
  exit: bigint;
  cost: bigint;
  progress: bigint;
}

function equationOf(problem: Problem, state: number, choice: number, anchor: number, bits: number): Elimination {
  const { mdp, ends, objective, durations } = problem;
  const row = {
    weights: new Map<number, bigint>(),
    exit: 0n,
    cost: widened(mdp.choiceCost[choice], bits),
    progress: 0n,
  };
  for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
    const [target, probability] = [mdp.outcomeState[outcome], widened(mdp.outcomeProbability[outcome], bits)];
    if (ends[outcome] === 1) row.progress += probability;
    if (objective === 'total' ? ends[outcome] === 1 : target === anchor) row.exit += probability;
    else if (target !== state) row.weights.set(target, (row.weights.get(target) ?? 0n) + probability);
  }
  if (durations) row.progress = (row.progress * widened(durations[choice], bits)) >> BigInt(bits);
  return row;
}

/** Gaussian elimination in which each pivot is a sum, as in `LuFactors`. Each row then names only later states. */
function eliminate(problem: Problem, policy: Int32Array, order: Uint32Array, widening: Widening): Elimination[] {
  const { bits } = widening;
  const shift = BigInt(bits);
  const anchor = problem.objective === 'ratio' ? order[0] : -1;
  const rowOf = new Uint32Array(policy.length);
  order.forEach((state, row) => (rowOf[state] = row));
  const rows: Elimination[] = [];
  for (const state of order) {
    const row = equationOf(problem, state, policy[state], anchor, bits);
    const { weights } = row;
    while (weights.size > 0) {
      const via = [...weights.keys()].reduce((first, other) => (rowOf[other] < rowOf[first] ? other : first));
      if (rowOf[via] >= rows.length) break;
      const [earlier, share] = [rows[rowOf[via]], weights.get(via)!];
      widening.work -= (earlier.weights.size + weights.size + 8) * (bits / 512) ** 1.5;
      if (widening.work < 0) throw new TooMuchWork();
      weights.delete(via);
      for (const [target, weight] of earlier.weights) {
        if (target !== state) weights.set(target, (weights.get(target) ?? 0n) + ((share * weight) >> shift));
      }
      for (const part of ['exit', 'cost', 'progress'] as const) row[part] += (share * earlier[part]) >> shift;
    }
    const pivot = [...weights.values()].reduce((sum, weight) => sum + weight, row.exit) || 1n;
    for (const [target, weight] of weights) weights.set(target, (weight << shift) / pivot);
    for (const part of ['exit', 'cost', 'progress'] as const) row[part] = (row[part] << shift) / pivot;
    rows.push(row);
  }
  return rows;
}

/** The values of a policy on the states of `order`, of which the first is the anchor in a `ratio` problem. */
export function evaluateWidely(problem: Problem, policy: Int32Array, order: Uint32Array, widening: Widening): Values {
  const { bits } = widening;
  const shift = BigInt(bits);
  widening.work -= 4 * problem.mdp.outcomeState.length * (bits / 512) ** 1.5;
  if (widening.work < 0) throw new TooMuchWork();
  const rows = eliminate(problem, policy, order, widening);
  const [cost, progress] = (['cost', 'progress'] as const).map((part) => {
    const total = new Array<bigint>(policy.length).fill(0n);
    for (let row = rows.length - 1; row >= 0; row--) {
      let sum = 0n;
      for (const [target, weight] of rows[row].weights) sum += weight * total[target];
      total[order[row]] = rows[row][part] + (sum >> shift);
    }
    return total;
  });
  const gain = problem.objective === 'ratio' ? (cost[order[0]] << shift) / (progress[order[0]] || 1n) : 0n;
  const value = cost.map((own, state) => own - ((gain * progress[state]) >> shift));
  if (problem.objective === 'ratio') value[order[0]] = 0n;
  return {
    gain: narrowed(gain, bits),
    value: Float64Array.from(value, (own) => narrowed(own, bits)),
    fine: { gain: 0, value: new Float64Array(value.length) },
    wide: { bits, gain, value },
  };
}
