import type { Job } from '../model/dynamics.js';
import { explore } from '../model/explorer.js';
import type { StateGenerator } from '../model/explorer.js';
import type { Model, NamedTransitions } from '../model/model.js';
import { stateName } from '../model/names.js';
import { placeOf, placesAlone } from '../model/states.js';
import { shared } from '../util/arrays.js';
import { checkJobsAfterJobs, labelsWithJobs, withJobs } from './jobs.js';

/** A world with a start, labels and jobs: all that a model is built from. */
export interface Site extends Omit<Model, keyof NamedTransitions> {
  /** What the robot can do apart from jobs. Its dense states are all of `states`. */
  readonly moves: StateGenerator;
}

/** The units of moves that cost their length, or their time if the robot has a speed. */
export function unitsOfTravel(speed: number | undefined): Model['units'] {
  const unit = speed === undefined ? 'm' : 's';
  return { cost: unit, duration: unit };
}

/** A `time` is never in metres, so durations that mix the two have no unit. */
export function unitsWithTimes(units: Model['units']): Model['units'] {
  return units?.duration === 'm' ? { cost: units.cost } : units;
}

/** The model of a site. Its transitions are built once, with the jobs in them. `source` names it in a refusal. */
export function buildModel(site: Site, jobs: readonly Job[], source: string): Model {
  const { moves, initial, poses, frame, grid, roadmap, floors, costsAreRewards } = site;
  checkJobsAfterJobs(jobs, site.states, source);
  const { transitions, keys } = explore(jobs.length > 0 ? withJobs(moves, jobs, source) : moves, source);
  const states = { ...site.states, jobs: jobs.map(({ name }) => name), keys };
  const labels = jobs.length > 0 ? labelsWithJobs({ labels: site.labels, states }, source) : site.labels;
  const hasTimedJob = jobs.some(({ time }) => time !== undefined);
  const units = hasTimedJob ? unitsWithTimes(site.units) : site.units;
  return { ...transitions, initial, states, labels, poses, frame, grid, roadmap, units, floors, costsAreRewards };
}

/** The same model with each state as a place of its own, where its file gave the states more parts. */
export function placesOf(model: Model): Model {
  const { states, mdp } = model;
  if (states.variables.length === 0 && states.keys.length === 0) return model;
  const listed = Array.from({ length: mdp.stateCount }, (_, state) => stateName(states, state));
  const poses = model.poses && shared<Float64Array>(Float64Array, 3 * mdp.stateCount);
  for (let state = 0; poses && state < mdp.stateCount; state++) {
    const slot = 3 * placeOf(states, state);
    poses.set(model.poses.subarray(slot, slot + 3), 3 * state);
  }
  return { ...model, states: placesAlone({ generated: 0, listed }), poses };
}
