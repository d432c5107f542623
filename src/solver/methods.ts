// Which iterations are tried on a large problem, before policy iteration.
import type { Mdp } from '../model/mdp.js';
import { solveByModifiedPolicyIteration } from './modified-policy-iteration/iteration.js';
import type { Problem, Proof, SolverHint, Ticker } from './problem.js';
import { renewalOf } from './renewal.js';
import { solveTopologically } from './topological.js';
import { solveByValueIteration } from './value-iteration/value-iteration.js';

export type FastMethod = (problem: Problem, tick?: Ticker, hint?: SolverHint) => Proof | undefined;

/** More outcomes for each choice than slip gives on a map. */
const MANY_OUTCOMES = 5.5;
const SAMPLES = 100;
/** Less than a step up or down on a map that is laid out in strips. */
const THIN = 12;

/** Some states from all over a problem, each with the others that it can lead to. */
type Samples = { readonly state: number; readonly others: Uint32Array }[];

function successorsOf({ choiceStart, outcomeStart, outcomeState }: Mdp, state: number): Uint32Array {
  return outcomeState.subarray(outcomeStart[choiceStart[state]], outcomeStart[choiceStart[state + 1]]);
}

function samplesOf(mdp: Mdp): Samples {
  return Array.from({ length: SAMPLES }, (_, index) => Math.floor(((index + 0.5) * mdp.stateCount) / SAMPLES))
    .map((state) => ({ state, others: successorsOf(mdp, state).filter((next) => next !== state) }))
    .filter(({ others }) => others.length > 0);
}

/** Whether most steps can be undone at once, as on a map. With a battery, a clock or a counter, few can. */
function isLikeMap(mdp: Mdp, samples: Samples): boolean {
  const undone = samples.filter(({ state, others }, index) =>
    successorsOf(mdp, others[index % others.length]).includes(state),
  );
  return 2 * undone.length > samples.length;
}

/** Whether the states lie along a line, so that elimination is cheap. */
function isThin(samples: Samples): boolean {
  return samples.every(({ state, others }) => others.every((next) => Math.abs(next - state) <= THIN));
}

/** The likeliest to be quick comes first. */
export function fastMethodsFor(problem: Problem): FastMethod[] {
  const { objective, mdp, allowed, ends, durations } = problem;
  const samples = samplesOf(mdp);
  const modified = isThin(samples) ? [] : [solveByModifiedPolicyIteration];
  if (durations) return modified;
  const isBusy = objective === 'ratio' && ends.length >= MANY_OUTCOMES * allowed.length;
  const ordered = isBusy ? [] : [solveByValueIteration];
  if (ends.length === allowed.length || isLikeMap(mdp, samples)) return [...ordered, ...modified];
  const renewal = renewalOf(problem);
  if (renewal) return [(_, tick) => solveTopologically(problem, renewal, tick), ...ordered, ...modified];
  return modified.length > 0 ? [...modified, ...ordered] : [];
}
