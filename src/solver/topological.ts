// Solves one strongly connected component after another, from the ends back (Dai and Goldsmith 2007). A model with
// counters or clocks has many, and most are single states.
import { Balance } from './balance.js';
import { certify } from './certificate.js';
import { ModifiedPolicyIteration } from './modified-policy-iteration/iteration.js';
import { ACCURACY, type Problem, type Proof, type Ticker } from './problem.js';
import type { Renewal } from './renewal.js';

const TOLERANCE = ACCURACY / 5;
/** Sweeps go on for as long as each batch of them shrinks the change by this factor. */
const BATCH = 6;
const BRISK = 3;
/** A component of this share gets only a few sweeps, which do if its best policy has no loops. Others need an order. */
const GIANT = { share: 1 / 4, sweeps: 8 };

/** Returns whether sweeps alone have settled a component, within `most` of them. */
function sweepWhileBrisk(sweep: () => number, most: number): boolean {
  for (let sweeps = 1, before = Infinity; sweeps <= most; sweeps++) {
    const change = sweep();
    if (change <= TOLERANCE) return true;
    if (sweeps % BATCH > 0) continue;
    if (!(change < before / BRISK)) break;
    before = change;
  }
  return false;
}

/** Undefined if it gives up. An answer is not good enough if its error is above ACCURACY. */
export function solveTopologically(problem: Problem, { state, arrival }: Renewal, tick?: Ticker): Proof | undefined {
  const balance = new Balance(problem, arrival);
  let iteration: ModifiedPolicyIteration | undefined;
  const isSettled = balance.sweepComponents((order, first, last) => {
    const isGiant = last - first >= GIANT.share * order.length;
    tick?.(first / order.length);
    balance.guess(order, first, last);
    if (sweepWhileBrisk(() => balance.sweep(order, first, last), isGiant ? GIANT.sweeps : Infinity)) return true;
    if (isGiant) return false;
    iteration ??= new ModifiedPolicyIteration(balance);
    return iteration.run(order.subarray(first, last).reverse(), true, (change) => change <= TOLERANCE);
  });
  const { value, policy } = balance;
  return isSettled
    ? certify(problem, { gain: state < 0 ? 0 : value[state], value }, policy, { choose: true })
    : undefined;
}
