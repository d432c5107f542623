// The proof behind every figure. Along any run, cost - lambda * cycles = the sum of the regrets, up to a bounded term.
// So if no choice has a regret below -d * weight, and the policy's have none above d * weight, where weight = cost +
// lambda * P(cycle ends), the optimum and the policy's ACPC both lie between lambda (1 - d) / (1 + d) and its inverse.
// With durations, the same holds with time in place of cycles.
import { workspaceOf } from '../kernels/host/workspace.js';
import { rowsOf, timingOf, type Problem, type Proof, type Values } from './problem.js';
import { RegretMeter } from './regret.js';
import { runLengths } from './run-lengths.js';

/** The choices of this many states are measured at a time, so that their measures stay in the cache. */
const BATCH = 512;

/** The least d for the choices that have a weight, and the largest violation among those that have none. */
type Violations = [relative: number, absolute: number];

/**
 * Takes the states from `first` up to `last`, with the regret, the weight and the rounding of each of their choices.
 */
type Batch = [first: number, last: number, measures: Float64Array];

/**
 * Measures every regret and states what they prove. With `choose`, the policy is overwritten by the choices of least
 * regret; it surely ends whenever the error is below 1, since a loop without ends would have to be free.
 */
export function certify(problem: Problem, values: Values, policy: Int32Array, { choose = false } = {}): Proof {
  const { mdp, allowed } = problem;
  const { kernels } = workspaceOf(mdp);
  const [measured, absolute] = worstOf(problem, values, (batch, worst) =>
    kernels.raiseViolations(mdp.choiceStart, allowed, policy, choose, ...batch, worst),
  );
  let [relative, slack] = [measured, 0];
  // No gain is negative, and with one the weights would mean nothing.
  if (!(values.gain >= 0 && absolute >= 0) || (absolute > 0 && !(relative < 1e-3))) relative = Infinity;
  else if (absolute > 0) [relative, slack] = absorb(problem, values, policy, absolute);
  const error = relative < 1 ? ((problem.objective === 'ratio' ? 2 : 1) * relative) / (1 - relative) : Infinity;
  return { ...values, policy, error, slack };
}

/** Measures all allowed choices, a batch of states at a time. */
export function forEachBatch(problem: Problem, values: Values, visit: (batch: Batch) => void): void {
  const { stateCount, choiceStart } = problem.mdp;
  const space = workspaceOf(problem.mdp);
  const endOf = (first: number): number => Math.min(first + BATCH, stateCount);
  let most = 0;
  for (let first = 0; first < stateCount; first += BATCH)
    most = Math.max(most, choiceStart[endOf(first)] - choiceStart[first]);
  const plain = [
    ...rowsOf(problem),
    ...timingOf(problem),
    problem.objective === 'ratio',
    values.gain,
    values.value,
  ] as const;
  const meter = values.fine || values.wide ? new RegretMeter(problem, values) : undefined;
  space.during(() => {
    const measures = space.take<Float64Array>(Float64Array, 3 * most);
    for (let first = 0; first < stateCount; first += BATCH) {
      const batch: Batch = [first, endOf(first), measures];
      if (meter) measureWith(meter, problem, batch);
      else space.kernels.measureChoices(...plain, ...batch);
      visit(batch);
    }
  });
}

function measureWith(meter: RegretMeter, { mdp, allowed }: Problem, [first, last, measures]: Batch): void {
  for (let state = first, choice = mdp.choiceStart[first], slot = 0; state < last; state++) {
    for (; choice < mdp.choiceStart[state + 1]; choice++, slot += 3) {
      if (allowed[choice] === 0) continue;
      measures[slot] = meter.measure(state, choice);
      measures[slot + 1] = meter.weight;
      measures[slot + 2] = meter.rounding;
    }
  }
}

function worstOf(problem: Problem, values: Values, raise: (batch: Batch, worst: Float64Array) => void): Violations {
  const space = workspaceOf(problem.mdp);
  return space.during(() => {
    const worst = space.zeros<Float64Array>(Float64Array, 2);
    forEachBatch(problem, values, (batch) => raise(batch, worst));
    return [worst[0], worst[1]];
  });
}

/**
 * Free choices have no weight to judge a violation e against. But the values h - 2 e w and h + 2 e w, with w from
 * `runLengths`, have no violation there, for the lower and the upper bound. The paid choices bear the difference.
 * Those lengths need not be trusted: this holds for any w. Returns the d that is left, and the largest 2 e w.
 */
function absorb(problem: Problem, values: Values, policy: Int32Array, violation: number): Violations {
  const { mdp, allowed, ends } = problem;
  const space = workspaceOf(mdp);
  const rows = [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState, mdp.outcomeProbability, allowed, ends] as const;
  // Choices that are clearly worse can pay for themselves, and leaving them out keeps the runs short.
  for (const nearness of [1e3, 1e14, Infinity]) {
    const left = space.during(() => {
      const mask = space.take<Uint8Array>(Uint8Array, allowed.length);
      forEachBatch(problem, values, (batch) =>
        space.kernels.maskWeightless(mdp.choiceStart, allowed, nearness * violation, ...batch, mask),
      );
      const shifts = [problem.objective === 'ratio', policy, 2 * violation, runLengths(problem, mask)] as const;
      return worstOf(problem, values, (batch, worst) =>
        space.kernels.raiseShiftedViolations(...rows, ...shifts, ...batch, worst),
      );
    });
    if (left[0] < Infinity) return left;
  }
  return [Infinity, 0];
}
