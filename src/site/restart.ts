// Turns a task that ends into one that goes on for ever.
import { statesWhere } from '../ltl/condition.js';
import { explore, listedGenerator, type StateGenerator } from '../model/explorer.js';
import { CHOICE_KIND, type Model } from '../model/model.js';
import type { SourceText } from '../util/source.js';

export const RESTART = 'restart';

/** The model in which, where a condition holds, the only action is a free step to `start`. */
export function withRestart(model: Model, condition: SourceText, start = model.initial): Model {
  const restarts = new Uint8Array(model.mdp.stateCount);
  for (const state of statesWhere(model, condition.text, condition.place)) restarts[state] = 1;
  const { denseCount, bounds, actions, expand } = listedGenerator(model);
  const action = actions.numberOf(RESTART);
  const generator: StateGenerator = {
    ...{ denseCount, actions },
    bounds: { ...bounds, actions: bounds.actions + denseCount, outcomes: bounds.outcomes + denseCount },
    expand(state, sink) {
      if (!restarts[state]) return expand(state, sink);
      sink.addChoice(action, 0, start, CHOICE_KIND.move);
      sink.addOutcome(start, 1);
    },
  };
  return { ...model, choiceDuration: undefined, ...explore(generator, condition.place ?? RESTART).transitions };
}
