import { choiceNamed, sampleOutcome } from '../model/choices.js';
import type { VariableRule } from '../model/dynamics.js';
import { durationOf, labelsAt, type Model } from '../model/model.js';
import { nameWithoutValues, stateFinder, stateName } from '../model/names.js';
import { batteryAt, siteStateOf } from '../model/site-state.js';
import { statesAlike } from '../supervisor/site/stand-in.js';
import { sameOrder, type HeardOrder } from './goal-handle.js';

/** What a robot's sensors would say. */
export interface Readings {
  readonly variables: readonly (readonly [rule: VariableRule, value: number])[];
  /** A share, or NaN without a battery. */
  readonly battery: number;
}

/** A robot whose world is the MDP itself. It goes by names, so it outlives a change of model. */
export class SimulatedRobot {
  /** What it reports: a name without the values of variables. */
  state = '';
  steps = 0;
  cost = 0;
  duration = 0;
  /** Its state in the model, or -1 if a new model lacks that. */
  private number = -1;
  private fullName = '';
  private last?: HeardOrder;

  constructor(
    private model: Model,
    private readonly random: () => number,
  ) {
    this.enter(model.initial);
  }

  get labels(): string[] {
    return labelsAt(this.model, this.number);
  }

  get readings(): Readings {
    const { model, number } = this;
    if (!model.origin || number < 0) return { variables: [], battery: NaN };
    const { digits } = siteStateOf(model.states, number);
    const variables = model.origin.dynamics.variables.map((rule, slot) => [rule, rule.low + digits[slot]] as const);
    return { variables, battery: batteryAt(model, number) };
  }

  /** If the new model lacks the robot's values, it takes the first that there are at its place. */
  setModel(model: Model): void {
    this.model = model;
    this.number = stateFinder(model.states)(this.fullName);
    for (let state = 0; this.number < 0 && state < model.mdp.stateCount; state++) {
      if (nameWithoutValues(model.states, state) === this.state) this.enter(state);
    }
  }

  hasDone(order: HeardOrder): boolean {
    return sameOrder(this.last, order);
  }

  /** Takes one step, unless the order is for another state or for an action that this state lacks. */
  carryOut(order: HeardOrder): boolean {
    const choice = order.state === this.state ? this.choiceFor(order.action) : -1;
    if (choice < 0) return false;
    this.enter(sampleOutcome(this.model.mdp, choice, this.random));
    this.steps++;
    this.cost += this.model.mdp.choiceCost[choice];
    this.duration += durationOf(this.model, choice);
    this.last = order;
    return true;
  }

  /** A deadline is the planner's to keep, by its own clock. It does not stop a robot. */
  private choiceFor(action: string): number {
    const { model, number } = this;
    const choice = choiceNamed(model, number, action);
    if (choice >= 0 || number < 0 || !model.origin) return choice;
    const alike = statesAlike(model, siteStateOf(model.states, number));
    const charged = alike.filter((state) => Object.is(batteryAt(model, state), batteryAt(model, number)));
    return charged.map((state) => choiceNamed(model, state, action)).findLast((other) => other >= 0) ?? -1;
  }

  private enter(state: number): void {
    this.number = state;
    this.fullName = stateName(this.model.states, state);
    this.state = nameWithoutValues(this.model.states, state);
  }
}
