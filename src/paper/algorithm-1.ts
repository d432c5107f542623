// Algorithm 1 of Ding, Smith, Belta and Rus (2011): policy iteration for ACPC in one accepting maximal end component.
import type { Mdp } from '../model/mdp.js';
import { gainBias, recurrentClasses, type Amec, type GainBias, type StationaryPolicy } from './evaluation.js';
import { choicesOf, steerTowards } from './steering.js';

/** The paper compares real numbers. Here two are equal if they differ by this share of the terms that make them up. */
const TIE = 1e-10;

interface PaperAnswer extends GainBias {
  readonly policy: StationaryPolicy;
  readonly optimal: boolean;
}

/** A sum, and the sum of its terms' magnitudes. */
interface Score {
  readonly value: number;
  readonly size: number;
}

function expectation(mdp: Mdp, choice: number, term: (next: number) => number): number {
  let sum = 0;
  for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
    sum += mdp.outcomeProbability[outcome] * term(mdp.outcomeState[outcome]);
  }
  return sum;
}

/** Per state: those of its `options` that attain the least score. */
function argmin(options: number[][], score: (choice: number, state: number) => Score): number[][] {
  return options.map((choices, state) => {
    const scores = choices.map((choice) => score(choice, state));
    const least = scores.reduce((best, other) => (other.value < best.value ? other : best));
    return choices.filter((_, at) => scores[at].value - least.value <= TIE * (scores[at].size + least.size));
  });
}

/** Step 4, the paper's U bar. J(i) is taken off each term, which changes no argmin and keeps small differences. */
function leastGainChoices({ mdp }: Amec, { gain }: GainBias): number[][] {
  const scale = Math.max(...gain);
  const change = (from: number, to: number): number =>
    Math.abs(gain[to] - gain[from]) > TIE * scale ? gain[to] - gain[from] : 0;
  return argmin(
    gain.map((_, state) => choicesOf(mdp, state)),
    (choice, state) => ({
      value: expectation(mdp, choice, (next) => change(state, next)),
      size: expectation(mdp, choice, (next) => Math.abs(change(state, next))),
    }),
  );
}

/** Step 6, the paper's M bar. Likewise, J(i) + h(i) is taken off. */
function leastBiasChoices({ mdp, endsCycle }: Amec, { gain, bias }: GainBias, options: number[][]): number[][] {
  return argmin(options, (choice, state) => {
    const gainTerm = (next: number): number => (endsCycle[next] ? 0 : gain[next]) - gain[state];
    const size = (next: number): number =>
      (endsCycle[next] ? gain[state] : 0) +
      (next === state ? 0 : gain[state] + Math.abs(bias[next]) + Math.abs(bias[state]));
    return {
      value: mdp.choiceCost[choice] + expectation(mdp, choice, (next) => bias[next] - bias[state] + gainTerm(next)),
      size: mdp.choiceCost[choice] + expectation(mdp, choice, size),
    };
  });
}

/** A policy of these options with a state of K in each recurrent class, if there is one: steps 1, 7 and 9. */
function acceptingPolicy(amec: Amec, options: number[][], current?: StationaryPolicy): StationaryPolicy | undefined {
  const allowed = new Set(options.flat());
  const policy = steerTowards(
    amec.mdp,
    (state) => amec.accepting[state] === 1,
    (choice) => allowed.has(choice),
    current,
  );
  return policy.includes(-1) ? undefined : policy;
}

export function policyIteration(amec: Amec): PaperAnswer {
  const everyChoice = Array.from(amec.accepting, (_, state) => choicesOf(amec.mdp, state));
  const follows = (policy: StationaryPolicy, options: number[][]): boolean =>
    policy.every((choice, state) => options[state].includes(choice));
  // Rounding, or a change that only K demands, could bring a policy back.
  const tried = new Set<string>();
  let policy = acceptingPolicy(amec, everyChoice) as StationaryPolicy;
  for (;;) {
    tried.add(policy.join());
    const values = gainBias(amec, policy);
    let options = leastGainChoices(amec, values);
    if (follows(policy, options)) {
      options = leastBiasChoices(amec, values, options);
      // Step 12. In a communicating MDP a gain that no choice lowers is constant, so this is the optimality condition.
      if (follows(policy, options)) return { policy, ...values, optimal: true };
    }
    const next = acceptingPolicy(amec, options, policy);
    if (!next || tried.has(next.join())) return { policy, ...values, optimal: false };
    policy = next;
  }
}

/**
 * The policy with its cheapest recurrent class as the only one, as the paper suggests after its optimality conditions.
 * A policy that is not optimal can have several classes at different costs; this gives it one lambda.
 */
export function withOneClass({ mdp }: Amec, { policy, gain }: PaperAnswer): StationaryPolicy {
  const cheapest = recurrentClasses(mdp, policy).reduce((best, other) =>
    gain[other[0]] < gain[best[0]] ? other : best,
  );
  return steerTowards(
    mdp,
    (state) => cheapest.includes(state),
    () => true,
    policy,
  );
}
