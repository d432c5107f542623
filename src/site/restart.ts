// Turns a task that ends into one that goes on for ever.
import { statesWhere } from '../ltl/condition.js';
import { ActionNames } from '../model/builder.js';
import type { Mdp } from '../model/mdp.js';
import { CHOICE_KIND, intendedState, type Model, type NamedTransitions } from '../model/model.js';
import { shared } from '../util/arrays.js';
import type { SourceText } from '../util/source.js';

export const RESTART = 'restart';

/** Copies a model's transitions in order, whole runs of states at a time, with restarts between the runs. */
class RestartCopier {
  private readonly mdp: Mdp;
  private readonly choiceAction: Uint32Array;
  private readonly choiceIntended: Uint32Array;
  private readonly choiceKind: Uint8Array;
  private readonly choiceDuration: Float64Array | undefined;
  /** How many of each have been written. */
  private states = 0;
  private choices = 0;
  private outcomes = 0;

  constructor(
    private readonly source: NamedTransitions,
    restarts: number,
  ) {
    // These are upper bounds. Unused room takes no memory.
    const choices = source.mdp.choiceCost.length + restarts;
    const outcomes = source.mdp.outcomeState.length + restarts;
    this.mdp = {
      stateCount: source.mdp.stateCount,
      choiceStart: shared<Uint32Array>(Uint32Array, source.mdp.stateCount + 1),
      choiceCost: shared<Float64Array>(Float64Array, choices),
      outcomeStart: shared<Uint32Array>(Uint32Array, choices + 1),
      outcomeState: shared<Uint32Array>(Uint32Array, outcomes),
      outcomeProbability: shared<Float64Array>(Float64Array, outcomes),
    };
    this.choiceAction = shared<Uint32Array>(Uint32Array, choices);
    this.choiceIntended = shared<Uint32Array>(Uint32Array, choices);
    this.choiceKind = shared<Uint8Array>(Uint8Array, choices);
    this.choiceDuration = source.choiceDuration && shared<Float64Array>(Float64Array, choices);
  }

  /** Copies the states from the next one up to `end`. */
  copyUpTo(end: number): void {
    const { source, mdp, states, choices, outcomes } = this;
    if (end === states) return;
    const { choiceStart, outcomeStart } = source.mdp;
    const [firstChoice, endChoice] = [choiceStart[states], choiceStart[end]];
    const [firstOutcome, endOutcome] = [outcomeStart[firstChoice], outcomeStart[endChoice]];
    copyShifted(choiceStart.subarray(states + 1, end + 1), mdp.choiceStart, states + 1, choices - firstChoice);
    copyShifted(
      outcomeStart.subarray(firstChoice + 1, endChoice + 1),
      mdp.outcomeStart,
      choices + 1,
      outcomes - firstOutcome,
    );
    mdp.choiceCost.set(source.mdp.choiceCost.subarray(firstChoice, endChoice), choices);
    mdp.outcomeState.set(source.mdp.outcomeState.subarray(firstOutcome, endOutcome), outcomes);
    mdp.outcomeProbability.set(source.mdp.outcomeProbability.subarray(firstOutcome, endOutcome), outcomes);
    this.choiceAction.set(source.choiceAction.subarray(firstChoice, endChoice), choices);
    if (source.choiceKind) this.choiceKind.set(source.choiceKind.subarray(firstChoice, endChoice), choices);
    this.choiceDuration?.set(source.choiceDuration!.subarray(firstChoice, endChoice), choices);
    if (source.choiceIntended) this.choiceIntended.set(source.choiceIntended.subarray(firstChoice, endChoice), choices);
    else this.findIntended(end);
    this.states = end;
    this.choices += endChoice - firstChoice;
    this.outcomes += endOutcome - firstOutcome;
  }

  /** Gives the next state one choice, a free step to `start`. */
  addRestart(action: number, start: number): void {
    const { mdp, choices, outcomes } = this;
    this.choiceAction[choices] = action;
    this.choiceIntended[choices] = start;
    this.choiceKind[choices] = CHOICE_KIND.move;
    mdp.outcomeState[outcomes] = start;
    mdp.outcomeProbability[outcomes] = 1;
    mdp.outcomeStart[++this.choices] = ++this.outcomes;
    mdp.choiceStart[++this.states] = this.choices;
  }

  finish(actionNames: readonly string[]): NamedTransitions {
    const { mdp, choices, outcomes } = this;
    const durations = this.choiceDuration?.subarray(0, choices);
    const isTimed = durations?.some((duration, choice) => duration !== mdp.choiceCost[choice]);
    return {
      mdp: {
        ...mdp,
        choiceCost: mdp.choiceCost.subarray(0, choices),
        outcomeStart: mdp.outcomeStart.subarray(0, choices + 1),
        outcomeState: mdp.outcomeState.subarray(0, outcomes),
        outcomeProbability: mdp.outcomeProbability.subarray(0, outcomes),
      },
      choiceDuration: isTimed ? durations : undefined,
      actionNames,
      choiceAction: this.choiceAction.subarray(0, choices),
      choiceIntended: this.choiceIntended.subarray(0, choices),
      choiceKind: this.choiceKind.subarray(0, choices),
    };
  }

  private findIntended(end: number): void {
    const { choiceStart } = this.source.mdp;
    for (let state = this.states, written = this.choices; state < end; state++) {
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        this.choiceIntended[written++] = intendedState(this.source, state, choice);
      }
    }
  }
}

function copyShifted(starts: Uint32Array, target: Uint32Array, at: number, shift: number): void {
  if (shift === 0) return target.set(starts, at);
  for (let index = 0; index < starts.length; index++) target[at + index] = starts[index] + shift;
}

/** The model in which, where a condition holds, the only action is a free step to `start`. */
export function withRestart(model: Model, condition: SourceText, start = model.initial): Model {
  const restarting = statesWhere(model, condition.text, condition.place);
  const actions = new ActionNames(model.actionNames);
  const action = actions.numberOf(RESTART);
  const copier = new RestartCopier(model, restarting.length);
  for (const state of restarting) {
    copier.copyUpTo(state);
    copier.addRestart(action, start);
  }
  copier.copyUpTo(model.mdp.stateCount);
  return { ...model, ...copier.finish(actions.list()) };
}
