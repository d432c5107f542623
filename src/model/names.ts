// The names of states, which are only renderings of their structure: `hall`, `12,7`, `r1+loaded`, `store/pick`,
// `store/pick[load=1]`, `x=1,full=true`.
import { jobOf, placeOf, plainKeyOf, stateCountOf, valueOf, type PlaceNames, type StateSpace } from './states.js';
import { valuesAt, valuesText } from './valuations.js';

export function placeName({ generated, cells, listed, valuations }: PlaceNames, place: number): string {
  if (place >= generated) return listed[place - generated];
  if (valuations?.areNames) return valuesText(valuations.variables, valuesAt(valuations, place));
  return cells ? `${cells[2 * place]},${cells[2 * place + 1]}` : String(place);
}

/** The name of a state's place and of each variable's value, in the order in which the state's name has them. */
export function nameParts(states: StateSpace, state: number): string[] {
  const values = states.variables.map((variable) => variable.values[valueOf(states, state, variable)]);
  return values.toSpliced(states.placeRank, 0, placeName(states.places, placeOf(states, state)));
}

/** The values at the end of a name. A Boolean that is false has no name, and is left out. */
function bracketed(states: StateSpace, state: number): string {
  const values = nameParts(states, state).slice(1).filter(Boolean);
  return values.length > 0 ? `[${values.join()}]` : '';
}

/** A state's name without its job: `store` for `store/pick`. */
export function plainName(states: StateSpace, state: number): string {
  if (states.variables.length === 0) return placeName(states.places, placeOf(states, state));
  if (states.bracketsValues) return placeName(states.places, placeOf(states, state)) + bracketed(states, state);
  return states.renamed?.get(plainKeyOf(states, state)) ?? nameParts(states, state).join('+');
}

export function jobStateName(plain: string, job: string): string {
  return `${plain}/${job}`;
}

/** A state as a robot knows it, without the mission's variables: `hall`, `store/pick`. */
export function nameWithoutValues(states: StateSpace, state: number): string {
  const job = jobOf(states, state);
  const plain = states.bracketsValues ? placeName(states.places, placeOf(states, state)) : plainName(states, state);
  return job === undefined ? plain : jobStateName(plain, job);
}

export function stateName(states: StateSpace, state: number): string {
  return nameWithoutValues(states, state) + (states.bracketsValues ? bracketed(states, state) : '');
}

/** `x=1,full=true`, if the model's file gives a state values that its name, a number, does not show. */
export function valuesOfState(states: StateSpace, state: number): string | undefined {
  const { valuations, generated } = states.places;
  if (!valuations || valuations.areNames) return undefined;
  const place = placeOf(states, state);
  return place < generated ? valuesText(valuations.variables, valuesAt(valuations, place)) : undefined;
}

/** How many of the first states are named by their number or their cell alone. */
function numberedCount({ variables, places, denseCount }: StateSpace): number {
  return variables.length === 0 && !places.valuations?.areNames ? Math.min(places.generated, denseCount) : 0;
}

/** The names of the states that are not merely numbered. A large map has few. */
export function wordNames(states: StateSpace): string[] {
  const first = numberedCount(states);
  return Array.from({ length: stateCountOf(states) - first }, (_, index) => stateName(states, first + index));
}

/** The place of a map's cell, or -1 if the cell is not free. */
export function placeOfCell(cells: Uint32Array, column: number, row: number): number {
  let low = 0;
  let high = cells.length / 2 - 1;
  while (low <= high) {
    const middle = (low + high) >>> 1;
    const order = cells[2 * middle + 1] - row || cells[2 * middle] - column;
    if (order === 0) return middle;
    if (order < 0) low = middle + 1;
    else high = middle - 1;
  }
  return -1;
}

/** The numbered state that a user or a robot means by `12` or `12,7`, or -1. */
export function numberedState(states: StateSpace, name: string): number {
  const [first, second] = name.split(',', 2).map(Number);
  const state = states.places.cells ? placeOfCell(states.places.cells, first, second) : first;
  const exists = Number.isInteger(state) && state >= 0 && state < numberedCount(states);
  return exists && stateName(states, state) === name ? state : -1;
}

/** FNV-1a, and a last multiplication that mixes the high bits. */
function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < name.length; index++) hash = Math.imul(hash ^ name.charCodeAt(index), 0x01000193);
  return Math.imul(hash, 0x9e3779b1);
}

/**
 * A function from a state's name to its number, or to -1 if the model has no such state. It has a hash table of its
 * own, because filling a Map with a million names would keep the node from answering for most of a second.
 */
export function stateFinder(states: StateSpace): (name: string) => number {
  const [first, count] = [numberedCount(states), stateCountOf(states)];
  const shift = Math.clz32(2 * (count - first) + 1);
  const table = new Int32Array(2 ** (32 - shift)).fill(-1);
  const slotOf = (name: string): number => {
    let slot = hashOf(name) >>> shift;
    while (table[slot] >= 0 && stateName(states, table[slot]) !== name) slot = (slot + 1) % table.length;
    return slot;
  };
  for (let state = first; state < count; state++) table[slotOf(stateName(states, state))] = state;
  return (name) => {
    const state = table[slotOf(name)];
    return state >= 0 ? state : numberedState(states, name);
  };
}
