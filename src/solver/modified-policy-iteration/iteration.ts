// Modified policy iteration (Puterman and Shin 1978). Elimination would fill the factors of a large problem, so each
// policy is evaluated only roughly, by a Krylov method. The next round corrects what that missed.
//
// The first policies are poor, and their exact values would lead astray, if they have any. So the rounds solve a
// discounted problem, in which a run may stop at any step and then gets its state's anchor value. Once that is roughly
// solved, its values become the anchors and the discount shrinks. Values that equal their anchors are the answer.
import { workspaceOf } from '../../kernels/host/workspace.js';
import { Balance } from '../balance.js';
import { certify } from '../certificate.js';
import { ACCURACY, type Problem, type Proof, type SolverHint, type Ticker } from '../problem.js';
import { ThinnedChain } from './thinned-chain.js';

/** The chance of stopping at a typical step. It never vanishes, so that every policy has values. */
const LEAK = { first: 5e-3, informed: 1e-4, shrink: 0.15, least: 1e-7 };
/** The anchors move once the changes have shrunk to this share, or after this many rounds. */
const ROUGHLY = 0.5;
const MOST_ROUNDS = 20;
/** It gives up after this many rounds in a row that have come no closer. */
const PATIENCE = 45;
const SAMPLES = 101;
const GOLDEN = 0.6180339887;
/** The first guess at a cycle's length. */
const CYCLE_STEPS = 10;

/** About the median of the entries above 0, or else 1. */
function typical(numbers: Float64Array): number {
  const sample = Array.from(
    { length: SAMPLES },
    (_, index) => numbers[Math.floor(((index * GOLDEN) % 1) * numbers.length)],
  );
  const sorted = sample.filter((number) => number > 0).sort((a, b) => a - b);
  return sorted[sorted.length >> 1] ?? numbers.find((number) => number > 0) ?? 1;
}

export class ModifiedPolicyIteration {
  private readonly chain: ThinnedChain;
  private readonly step: number;

  constructor(private readonly balance: Balance) {
    balance.allowDiscounts();
    this.chain = new ThinnedChain(balance);
    this.step = typical(balance.problem.mdp.choiceCost);
  }

  /**
   * Improves the values of `states` until `isDone` accepts their largest change, and returns whether it did. They are
   * informed if they are roughly right at the start.
   */
  run(states: Uint32Array, isInformed: boolean, isDone: (change: number) => boolean, tick?: Ticker): boolean {
    const { balance, chain } = this;
    let leak = isInformed ? LEAK.informed : LEAK.first;
    let [closest, fruitless, atAnchors, rounds] = [Infinity, 0, Infinity, 0];
    for (let round = 0; fruitless < PATIENCE; round++) {
      const isSolved = balance.sweep(states, 0, states.length) <= ROUGHLY * atAnchors || ++rounds >= MOST_ROUNDS;
      if (isSolved) balance.endDiscount(states);
      const change = balance.sweep(states, states.length - 1, -1);
      if (isSolved) {
        if (isDone(change)) return true;
        balance.discount(states, leak / this.step);
        [atAnchors, rounds, leak] = [change, 0, Math.max(LEAK.least, leak * LEAK.shrink)];
      }
      // The first round has no values to judge.
      if (round > 0) [closest, fruitless] = atAnchors < closest / 1.5 ? [atAnchors, 0] : [closest, fruitless + 1];
      chain.evaluate(states);
      tick?.(round / (round + 10));
    }
    balance.endDiscount(states);
    return false;
  }
}

/** Returns the last answer reached, which is not good enough if its error is above ACCURACY. */
export function solveByModifiedPolicyIteration(problem: Problem, tick?: Ticker, hint?: SolverHint): Proof {
  const { objective, mdp, durations } = problem;
  const space = workspaceOf(mdp);
  const isInformed = hint !== undefined && hint.gain > 0 && hint.gain < Infinity;
  const gain = isInformed ? hint.gain : typical(mdp.choiceCost) * (durations ? 1 / typical(durations) : CYCLE_STEPS);
  const balance =
    objective === 'total'
      ? new Balance(problem, space.zeros(Float64Array, mdp.stateCount))
      : new Balance(problem, undefined, gain);
  const { value, policy } = balance;
  for (let state = 0; isInformed && state < value.length; state++) {
    if (Number.isFinite(hint.value[state])) value[state] = hint.value[state];
  }
  const judge = (): Proof => certify(problem, { gain: balance.gain, value }, policy, { choose: true });
  let proof: Proof | undefined;
  const isProven = (change: number): boolean => change < ACCURACY / 3 && (proof = judge()).error <= ACCURACY;
  const iteration = new ModifiedPolicyIteration(balance);
  return iteration.run(space.range(mdp.stateCount), isInformed, isProven, tick) ? proof! : judge();
}
