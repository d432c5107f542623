// The proof behind every figure. Along any run, cost - lambda * cycles = the sum of the regrets, up to a bounded term.
// So if no choice has a regret below -d * weight, and the policy's have none above d * weight, where weight = cost +
// lambda * P(cycle ends), the optimum and the policy's ACPC both lie between lambda (1 - d) / (1 + d) and its inverse.
// With durations, the same holds with time in place of cycles.
import type { Problem, Solution, Values } from './problem.js';
import { RegretMeter } from './regret.js';

/**
 * Per state, a bound w on the expected number of consecutive steps by the masked choices, of which no end component can
 * be made. It need not be trusted: the certificate holds for any w.
 */
export type RunLengths = (problem: Problem, mask: Uint8Array) => Float64Array;

interface Violations {
  /** The least d for the choices that have a weight. */
  readonly relative: number;
  /** The largest violation among the choices that have none. */
  readonly absolute: number;
}

/**
 * Measures every regret and states what they prove. With `choose`, the policy is overwritten by the choices of least
 * regret; it surely ends whenever the error is below 1, since a loop without ends would have to be free.
 */
export function certify(
  problem: Problem,
  values: Values,
  policy: Int32Array,
  runLengths: RunLengths,
  {
    choose = false,
    regret = new Float64Array(problem.allowed.length),
  }: { choose?: boolean; regret?: Float64Array } = {},
): Solution {
  const { absolute, relative: measured } = measureViolations(problem, values, policy, regret, choose);
  let relative = measured;
  let slack = 0;
  // No gain is negative, and with one the weights would mean nothing.
  if (values.gain < 0 || (absolute > 0 && relative >= 1e-3)) relative = Infinity;
  else if (absolute > 0) {
    ({ relative, absolute: slack } = absorb(problem, values, policy, regret, absolute, runLengths));
  }
  const error = relative < 1 ? ((problem.objective === 'ratio' ? 2 : 1) * relative) / (1 - relative) : Infinity;
  return { ...values, policy, regret, error, slack };
}

function measureViolations(
  problem: Problem,
  values: Values,
  policy: Int32Array,
  regrets: Float64Array,
  choose: boolean,
): Violations {
  const { allowed } = problem;
  const { stateCount, choiceStart } = problem.mdp;
  const meter = new RegretMeter(problem, values);
  let relative = 0;
  let absolute = 0;
  for (let state = 0; state < stateCount; state++) {
    let least = Infinity;
    let excess = 0;
    let ownWeight = 1;
    for (let choice = choiceStart[state], last = choiceStart[state + 1]; choice < last; choice++) {
      if (allowed[choice] === 0) continue;
      const regret = (regrets[choice] = meter.measure(state, choice));
      const { weight, rounding } = meter;
      if (!(rounding - regret <= relative * weight)) {
        if (weight > 0) relative = (rounding - regret) / weight;
        else absolute = Math.max(absolute, rounding - regret);
        if (Number.isNaN(relative + absolute)) return { relative: Infinity, absolute: 0 };
      }
      if (choose ? regret < least : choice === policy[state]) {
        policy[state] = choice;
        least = regret;
        excess = regret + rounding;
        ownWeight = weight;
      }
    }
    if (ownWeight === 0) absolute = Math.max(absolute, excess);
    else if (excess > relative * ownWeight) relative = excess / ownWeight;
  }
  return { relative, absolute };
}

/**
 * Free choices have no weight to judge a violation e against. But the values h - 2 e w and h + 2 e w, with w from
 * `runLengths`, have no violation there, for the lower and the upper bound. The paid choices bear the difference.
 */
function absorb(
  problem: Problem,
  values: Values,
  policy: Int32Array,
  regrets: Float64Array,
  violation: number,
  runLengths: RunLengths,
): Violations {
  const { mdp, allowed, ends } = problem;
  const { stateCount, choiceStart, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const meter = new RegretMeter(problem, values);
  const forEachChoice = (visit: (state: number, choice: number) => void): void => {
    for (let state = 0; state < stateCount; state++) {
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        if (allowed[choice] === 0) continue;
        meter.measure(state, choice);
        visit(state, choice);
      }
    }
  };
  let best: Violations = { relative: Infinity, absolute: 0 };
  // Choices that are clearly worse can pay for themselves, and leaving them out keeps the runs short.
  for (const nearness of [1e3, 1e14, Infinity]) {
    const mask = new Uint8Array(allowed.length);
    forEachChoice((_, choice) => {
      if (meter.weight === 0 && regrets[choice] <= nearness * violation) mask[choice] = 1;
    });
    const length = runLengths(problem, mask);
    let relative = 0;
    forEachChoice((state, choice) => {
      let fall = 0;
      let size = 0;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const over = ends[outcome] === 1 && problem.objective === 'total';
        const term = outcomeProbability[outcome] * (length[state] - (over ? 0 : length[outcomeState[outcome]]));
        fall += term;
        size += Math.abs(term);
      }
      const credit = 2 * violation * (fall - 1e-14 * size) - meter.rounding;
      const excess = Math.max(-regrets[choice], choice === policy[state] ? regrets[choice] : -Infinity) - credit;
      if (!(excess <= 0)) relative = Math.max(relative, excess / meter.weight);
    });
    if (relative < best.relative)
      best = { relative, absolute: 2 * violation * length.reduce((a, b) => Math.max(a, b), 0) };
    if (best.relative < Infinity) break;
  }
  return best;
}
