// The states of a model with variables, as a robot knows them: a place, perhaps a job just done, and numbers.
import { changesByItself, type Dynamics } from './dynamics.js';
import { actionName, isJob, type Model } from './model.js';
import { jobOf, keyOf, placeOf, valueOf, type StateSpace } from './states.js';

export interface SiteState {
  readonly place: number;
  /** The job that has just been done there. */
  readonly job?: string;
  /** Per variable of the model's `states`: an index into its `values` and `numbers`. For the battery, its level. */
  readonly digits: readonly number[];
}

/** `heard`: it changes by itself. `kept`: only jobs change it. `clock`: the time since a deadline was last met. */
export type VariableKind = 'heard' | 'kept' | 'battery' | 'clock';

/** The kind of each variable of the model's `states`: the mission's own come first, then the battery, then clocks. */
export function variableKinds({ variables, battery, deadlines }: Dynamics): VariableKind[] {
  return [
    ...variables.map((rule): VariableKind => (changesByItself(rule) ? 'heard' : 'kept')),
    ...(battery ? ['battery' as const] : []),
    ...deadlines.map(() => 'clock' as const),
  ];
}

export function siteStateOf(states: StateSpace, state: number): SiteState {
  const digits = states.variables.map((variable) => valueOf(states, state, variable));
  return { place: placeOf(states, state), job: jobOf(states, state), digits };
}

export function keyOfSiteState(states: StateSpace, { place, job, digits }: SiteState): number {
  const jobDigit = job === undefined ? 0 : states.jobs.indexOf(job) + 1;
  const start = jobDigit * states.jobStride + place * states.placeStride;
  return states.variables.reduce((key, { stride }, index) => key + digits[index] * stride, start);
}

/** The first state whose key is at least this. The keys of an unfolded model ascend. */
export function firstStateFrom({ states, mdp }: Model, key: number): number {
  let [low, high] = [0, mdp.stateCount];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyOf(states, middle) < key) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The state of an unfolded model, or -1 if it does not hold that one. */
export function stateOfSiteState(model: Model, wanted: SiteState): number {
  const { states } = model;
  const { job, digits } = wanted;
  const inRange = states.variables.every(({ values }, index) => values[digits[index]] !== undefined);
  if (!inRange || (job !== undefined && !states.jobs.includes(job))) return -1;
  const key = keyOfSiteState(states, wanted);
  const state = firstStateFrom(model, key);
  return keyOf(states, state) === key && placeOf(states, state) === wanted.place ? state : -1;
}

/** The battery's share in a state, from 0 to 1, or NaN if the model has no battery. */
export function batteryAt({ states, origin }: Model, state: number): number {
  const { battery, variables = [] } = origin?.dynamics ?? {};
  return battery ? valueOf(states, state, states.variables[variables.length]) / battery.levels : NaN;
}

export function isStranded({ states, origin }: Model, state: number): boolean {
  return origin !== undefined && placeOf(states, state) === origin.base.mdp.stateCount;
}

/** Whether a choice is a job that charges the battery. */
export function isRecharge(model: Model, choice: number): boolean {
  if (!model.origin || !isJob(model, choice)) return false;
  const action = actionName(model, choice);
  return model.origin.dynamics.jobs.some(({ name, recharge }) => name === action && recharge !== undefined);
}
