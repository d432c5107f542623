// What a state is made of: a place, a value of each variable, and perhaps a job that has just been done there.
// These are the digits of one whole number, the state's key.
import type { Valuations } from './valuations.js';

/** The names of a model's places. A large model's are generated, so that it needs no string per place. */
export interface PlaceNames {
  /** How many of the first places have generated names: `<column>,<row>` with `cells`, else their number. */
  readonly generated: number;
  /** Two slots per generated place: column and row. Sorted by row, then by column. */
  readonly cells?: Uint32Array;
  /** The names of the remaining places. */
  readonly listed: readonly string[];
  /** The values of a model checker's variables in the generated places. */
  readonly valuations?: Valuations;
}

/** A part of the state that moving does not change, such as a load. */
export interface Variable {
  readonly name: string;
  /** The name of each value. */
  readonly values: readonly string[];
  /** What each value counts as in a comparison, if the values are numbers. */
  readonly numbers?: readonly number[];
  /** Whether those numbers, 0 and 1, are truth values. */
  readonly isBoolean?: boolean;
  /** What one step of its value adds to a key. */
  readonly stride: number;
}

/** The structure of a model's states, as in Storm's `StateValuations`. Plain data. */
export interface StateSpace {
  readonly places: PlaceNames;
  readonly placeStride: number;
  /** How many variables stand before the place in a state's name. */
  readonly placeRank: number;
  readonly variables: readonly Variable[];
  /** Whether names have the values in brackets after the place and job: `store/pick[load=1,call]`. */
  readonly bracketsValues?: boolean;
  /** The name of each job is also an action, and a label that holds for the one step after its success. */
  readonly jobs: readonly string[];
  /** Keys below this have no job. Job j adds j + 1 times as much. */
  readonly jobStride: number;
  /** The key of each of this many first states is its own number. */
  readonly denseCount: number;
  /** The keys of the remaining states. */
  readonly keys: Float64Array;
  /** By key: other names for the states whose parts would spell the name of an earlier one. */
  readonly renamed?: ReadonlyMap<number, string>;
}

function placeCountOf({ generated, listed }: PlaceNames): number {
  return generated + listed.length;
}

/** One state for each place, with the same number. */
export function placesAlone(places: PlaceNames): StateSpace {
  const count = placeCountOf(places);
  const structure = { placeStride: 1, placeRank: 0, variables: [], jobs: [], jobStride: count };
  return { places, ...structure, denseCount: count, keys: new Float64Array() };
}

export function stateCountOf({ denseCount, keys }: StateSpace): number {
  return denseCount + keys.length;
}

export function keyOf({ denseCount, keys }: StateSpace, state: number): number {
  return state < denseCount ? state : keys[state - denseCount];
}

/** The key of a state without its job. `store` and `store/pick` have the same. */
export function plainKeyOf(states: StateSpace, state: number): number {
  return keyOf(states, state) % states.jobStride;
}

/** The key of the state that a job's success leads to. */
export function keyAfterJob({ jobStride }: Pick<StateSpace, 'jobStride'>, plainKey: number, job: number): number {
  return plainKey + (job + 1) * jobStride;
}

export function placeOf(states: StateSpace, state: number): number {
  return Math.floor(plainKeyOf(states, state) / states.placeStride) % placeCountOf(states.places);
}

/** An index into the variable's `values`. */
export function valueOf(states: StateSpace, state: number, { stride, values }: Variable): number {
  return Math.floor(plainKeyOf(states, state) / stride) % values.length;
}

/** The job that has just been done in a state. */
export function jobOf(states: StateSpace, state: number): string | undefined {
  const digit = Math.floor(keyOf(states, state) / states.jobStride);
  return digit > 0 ? states.jobs[digit - 1] : undefined;
}

/** Whether each variable has the same value in both states. */
export function sameValues(states: StateSpace, first: number, second: number): boolean {
  return states.variables.every((variable) => valueOf(states, first, variable) === valueOf(states, second, variable));
}

/** All states at any of these places, whatever their variables and jobs. */
export function statesAt(states: StateSpace, places: readonly number[]): readonly number[] {
  if (states.variables.length === 0 && states.keys.length === 0) return places;
  const wanted = new Set(places);
  const found: number[] = [];
  for (let state = 0; state < stateCountOf(states); state++) if (wanted.has(placeOf(states, state))) found.push(state);
  return found;
}
