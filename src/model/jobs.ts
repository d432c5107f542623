import { shared } from '../util/arrays.js';
import { LabelCollector } from './builder.js';
import { checkModelSize } from './limits.js';
import { intendedState, type Model } from './model.js';
import { stateName } from './names.js';

/** Something that the robot does at a place. Its name is an action, and a label that holds for one step. */
export interface Job {
  readonly name: string;
  /** Where it is offered, ascending. */
  readonly states: Uint32Array;
  readonly cost: number;
  readonly success: number;
}

/** One job at one place, and the state that its success leads to. */
interface Offer {
  readonly job: number;
  readonly place: number;
  readonly copy: number;
}

export function jobStateName(place: string, job: string): string {
  return `${place}/${job}`;
}

/** Writes the rows of the model with jobs, in order, into arrays of the exact size. */
class RowWriter {
  readonly choiceStart: Uint32Array;
  readonly choiceCost: Float64Array;
  readonly choiceAction: Uint32Array;
  readonly choiceIntended: Uint32Array;
  readonly outcomeStart: Uint32Array;
  readonly outcomeState: Uint32Array;
  readonly outcomeProbability: Float64Array;
  private state = 0;
  private choice = 0;
  private outcome = 0;

  constructor(
    private readonly model: Model,
    { states, actions, outcomes }: { states: number; actions: number; outcomes: number },
  ) {
    this.choiceStart = shared<Uint32Array>(Uint32Array, states + 1);
    this.choiceCost = shared<Float64Array>(Float64Array, actions);
    this.choiceAction = shared<Uint32Array>(Uint32Array, actions);
    this.choiceIntended = shared<Uint32Array>(Uint32Array, actions);
    this.outcomeStart = shared<Uint32Array>(Uint32Array, actions + 1);
    this.outcomeState = shared<Uint32Array>(Uint32Array, outcomes);
    this.outcomeProbability = shared<Float64Array>(Float64Array, outcomes);
    this.choiceStart[states] = actions;
    this.outcomeStart[actions] = outcomes;
  }

  /** Starts the next state with the actions of `place`. An outcome that stayed in `place` still leads there. */
  copyState(place: number): void {
    const { model } = this;
    const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = model.mdp;
    this.choiceStart[this.state++] = this.choice;
    for (let choice = choiceStart[place]; choice < choiceStart[place + 1]; choice++) {
      this.addChoice(model.choiceAction[choice], choiceCost[choice], intendedState(model, place, choice));
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        this.addOutcome(outcomeState[outcome], outcomeProbability[outcome]);
      }
    }
  }

  addChoice(action: number, cost: number, intended: number): void {
    this.outcomeStart[this.choice] = this.outcome;
    this.choiceAction[this.choice] = action;
    this.choiceIntended[this.choice] = intended;
    this.choiceCost[this.choice++] = cost;
  }

  addOutcome(state: number, probability: number): void {
    this.outcomeState[this.outcome] = state;
    this.outcomeProbability[this.outcome++] = probability;
  }
}

/** The counts of the model with jobs, found without building any of it. */
function sizeWith({ mdp }: Model, jobs: readonly Job[]): { states: number; actions: number; outcomes: number } {
  const { stateCount, choiceStart, outcomeStart } = mdp;
  const size = { states: stateCount, actions: mdp.choiceCost.length, outcomes: mdp.outcomeState.length };
  const copies = new Uint32Array(stateCount);
  for (const job of jobs) for (const place of job.states) copies[place]++;
  for (const { states, success } of jobs) {
    for (const place of states) {
      const offeredIn = 1 + copies[place];
      const ownOutcomes = outcomeStart[choiceStart[place + 1]] - outcomeStart[choiceStart[place]];
      size.states++;
      size.actions += choiceStart[place + 1] - choiceStart[place] + offeredIn;
      size.outcomes += ownOutcomes + offeredIn * (success > 0 && success < 1 ? 2 : 1);
    }
  }
  return size;
}

function labelsWith(model: Model, jobs: readonly Job[], offersAt: Map<number, Offer[]>): Map<string, Uint32Array> {
  const labels = new LabelCollector();
  for (const [label, states] of model.labels) {
    const holders = labels.declare(label);
    for (const state of states) {
      holders.push(state);
      offersAt.get(state)?.forEach(({ copy }) => holders.push(copy));
    }
  }
  for (const { name } of jobs) labels.declare(name);
  for (const offers of offersAt.values()) for (const { job, copy } of offers) labels.add(jobs[job].name, copy);
  return labels.finish();
}

function posesWith(poses: Float64Array, offers: readonly Offer[]): Float64Array {
  const all = shared<Float64Array>(Float64Array, poses.length + 3 * offers.length);
  all.set(poses);
  for (const { place, copy } of offers) all.copyWithin(3 * copy, 3 * place, 3 * place + 3);
  return all;
}

/**
 * Adds jobs to a model. The old states keep their numbers, and the copies follow them.
 * The caller makes sure that no name clashes. `source` names the jobs' place in a refusal.
 */
export function withJobs(model: Model, jobs: readonly Job[], source: string): Model {
  const size = sizeWith(model, jobs);
  checkModelSize(size, source, 'Offer the jobs in fewer states.');
  const offers: Offer[] = [];
  const offersAt = new Map<number, Offer[]>();
  jobs.forEach(({ states }, job) => {
    for (const place of states) {
      const offer = { job, place, copy: model.mdp.stateCount + offers.length };
      offers.push(offer);
      offersAt.set(place, [...(offersAt.get(place) ?? []), offer]);
    }
  });

  const indexOfAction = new Map(model.actionNames.map((name, index) => [name, index]));
  const actionNames = [...model.actionNames];
  const actionOf = jobs.map(({ name }) => indexOfAction.get(name) ?? actionNames.push(name) - 1);
  const rows = new RowWriter(model, size);
  const write = (place: number): void => {
    rows.copyState(place);
    offersAt.get(place)?.forEach(({ job, copy }) => {
      const { cost, success } = jobs[job];
      rows.addChoice(actionOf[job], cost, copy);
      if (success > 0) rows.addOutcome(copy, success);
      if (success < 1) rows.addOutcome(place, 1 - success);
    });
  };
  for (let state = 0; state < model.mdp.stateCount; state++) write(state);
  for (const { place } of offers) write(place);

  const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = rows;
  const names = offers.map(({ job, place }) => jobStateName(stateName(model.stateNames, place), jobs[job].name));
  return {
    ...model,
    mdp: { stateCount: size.states, choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability },
    stateNames: { ...model.stateNames, listed: model.stateNames.listed.concat(names) },
    actionNames,
    choiceAction: rows.choiceAction,
    choiceIntended: rows.choiceIntended,
    labels: labelsWith(model, jobs, offersAt),
    poses: model.poses && posesWith(model.poses, offers),
    jobs: jobs.map(({ name }) => name),
  };
}
