import { forEachEndingChoice } from './estimate.js';
import type { Problem } from './problem.js';

/** A problem in which every cycle starts afresh from one state is a single run, from there to the next end. */
export interface Renewal {
  /** That state. It is -1 in a `total` problem, which is one run already. */
  readonly state: number;
  /** Per state that a cycle can end in: the cost from there to that state. */
  readonly arrival: Float64Array;
}

/** The only allowed choice of a state, if it has one outcome and that ends nothing. Otherwise -1. */
function forcedChoice({ mdp, allowed, ends }: Problem, state: number): number {
  let forced = -1;
  for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
    if (allowed[choice] === 0) continue;
    const outcome = mdp.outcomeStart[choice];
    if (forced >= 0 || mdp.outcomeStart[choice + 1] > outcome + 1 || ends[outcome] === 1) return -1;
    forced = choice;
  }
  return forced;
}

/** Undefined unless all cycles end in one state, or in states that can only step to it, as with `restart`. */
export function renewalOf(problem: Problem): Renewal | undefined {
  const { mdp, allowed, ends } = problem;
  if (problem.durations) return undefined;
  const arrival = new Float64Array(mdp.stateCount);
  if (problem.objective === 'total') return { state: -1, arrival };
  let [state, isOne] = [-1, true];
  forEachEndingChoice(problem, (choice) => {
    if (allowed[choice] === 0 || !isOne) return;
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      if (ends[outcome] === 0) continue;
      let start = mdp.outcomeState[outcome];
      const forced = forcedChoice(problem, start);
      if (forced >= 0) {
        arrival[start] = mdp.choiceCost[forced];
        start = mdp.outcomeState[mdp.outcomeStart[forced]];
      }
      isOne &&= state < 0 || state === start;
      state = start;
    }
  });
  return isOne ? { state, arrival } : undefined;
}
