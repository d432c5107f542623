import { sampleOutcome } from '../model/choices.js';
import { actionName, durationOf, type Model } from '../model/model.js';
import { stateFinder, stateName } from '../model/names.js';
import { sameOrder, type HeardOrder } from './goal-handle.js';

/** A robot whose world is the MDP itself. It goes by names, so it outlives a change of model. */
export class SimulatedRobot {
  state: string;
  steps = 0;
  cost = 0;
  duration = 0;
  private findState: (name: string) => number;
  private last?: HeardOrder;

  constructor(
    private model: Model,
    private readonly random: () => number,
  ) {
    this.findState = stateFinder(model.states);
    this.state = stateName(model.states, model.initial);
  }

  setModel(model: Model): void {
    this.model = model;
    this.findState = stateFinder(model.states);
  }

  hasDone(order: HeardOrder): boolean {
    return sameOrder(this.last, order);
  }

  /** Takes one step, unless the order is for another state or for an action that this state lacks. */
  carryOut(order: HeardOrder): boolean {
    const { mdp, states } = this.model;
    const state = order.state === this.state ? this.findState(this.state) : -1;
    if (state < 0) return false;
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if (actionName(this.model, choice) !== order.action) continue;
      this.state = stateName(states, sampleOutcome(mdp, choice, this.random));
      this.steps++;
      this.cost += mdp.choiceCost[choice];
      this.duration += durationOf(this.model, choice);
      this.last = order;
      return true;
    }
    return false;
  }
}
