import type { Mdp } from './mdp.js';
import { actionName, type Model } from './model.js';

/** The choice of this name in `state`, or -1 if there is none or the state is -1. */
export function choiceNamed(model: Model, state: number, action: string): number {
  if (state < 0) return -1;
  const { choiceStart } = model.mdp;
  for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
    if (actionName(model, choice) === action) return choice;
  }
  return -1;
}

/** The states that a choice may lead to. */
export function outcomesOf({ outcomeStart, outcomeState }: Mdp, choice: number): Uint32Array {
  return outcomeState.subarray(outcomeStart[choice], outcomeStart[choice + 1]);
}

/** One of a choice's outcomes, drawn by their probabilities. `random` gives numbers in [0, 1). */
export function drawOutcome({ outcomeStart, outcomeProbability }: Mdp, choice: number, random: () => number): number {
  const last = outcomeStart[choice + 1] - 1;
  let outcome = outcomeStart[choice];
  let rest = random();
  while (outcome < last && rest >= outcomeProbability[outcome]) rest -= outcomeProbability[outcome++];
  return outcome;
}

/** The state that a simulated robot reaches by a choice. */
export function sampleOutcome(mdp: Mdp, choice: number, random: () => number): number {
  return mdp.outcomeState[drawOutcome(mdp, choice, random)];
}
