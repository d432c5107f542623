import type { Problem } from '../problem.js';

/** The values of a problem that is cut where cycles end. */
export interface Worths {
  /** Per state: its cost to go. */
  readonly value: Float64Array;
  /** Per state: what it is worth to arrive there by an ending outcome. */
  readonly arrival: Float64Array;
}

/** A state's best choice under these values, and the change of its own value that would put it in balance. */
export function bestChoice(
  { mdp, allowed, ends }: Problem,
  { value, arrival }: Worths,
  state: number,
): { choice: number; change: number } {
  const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const best = { choice: -1, change: Infinity };
  for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
    if (allowed[choice] === 0) continue;
    let regret = choiceCost[choice];
    let leaving = 0;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const target = outcomeState[outcome];
      if (ends[outcome] === 0 && target === state) continue;
      regret += outcomeProbability[outcome] * ((ends[outcome] === 1 ? arrival : value)[target] - value[state]);
      leaving += outcomeProbability[outcome];
    }
    if (regret / leaving < best.change) [best.choice, best.change] = [choice, regret / leaving];
  }
  return best;
}
