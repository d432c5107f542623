// What a name in a formula stands for: a label, or else a place, a comparison of a variable or a state of the model.
import type { Model } from '../model/model.js';
import { placeName, placeOfCell, stateFinder } from '../model/names.js';
import { placeOf, plainKeyOf, stateCountOf, jobOf, type PlaceNames, type StateSpace } from '../model/states.js';
import { GrowingArray } from '../util/arrays.js';
import { stateScope } from './comparison.js';
import type { Labels } from './syntax/words.js';

/** As much of a model as gives names their meaning. Without `states`, only labels are names. */
export type Named = Pick<Model, 'labels'> & Partial<Pick<Model, 'states'>>;

function placeNamed(places: PlaceNames, name: string): number {
  const listed = places.listed.indexOf(name);
  if (listed >= 0) return places.generated + listed;
  const [first, second] = name.split(',', 2).map(Number);
  const place = places.cells ? placeOfCell(places.cells, first, second) : first;
  const exists = Number.isInteger(place) && place >= 0 && place < places.generated;
  return exists && placeName(places, place) === name ? place : -1;
}

/** Finds the states of a name, once for each name. */
class StateIndex {
  private readonly found = new Map<string, Uint32Array | undefined>();
  private findState?: (name: string) => number;

  constructor(private readonly states: StateSpace) {}

  get(name: string): Uint32Array | undefined {
    if (!this.found.has(name)) this.found.set(name, this.search(name));
    return this.found.get(name);
  }

  private search(name: string): Uint32Array | undefined {
    const { states } = this;
    const place = placeNamed(states.places, name);
    if (place >= 0) return this.where((state) => placeOf(states, state) === place);
    const compares = stateScope(states)?.conditionNamed(name);
    if (compares) return this.where(compares);
    // The table of all names is slow to build, and the parser asks about every operator too.
    const hasParts = states.variables.length + states.jobs.length > 0 || states.places.valuations?.areNames;
    const mayBeState = hasParts && /[^\p{L}\d_]/u.test(name);
    const named = mayBeState ? (this.findState ??= stateFinder(states))(name) : -1;
    if (named < 0) return undefined;
    if (jobOf(states, named) !== undefined) return Uint32Array.of(named);
    return this.where((state) => plainKeyOf(states, state) === plainKeyOf(states, named));
  }

  private where(holds: (state: number) => boolean): Uint32Array {
    const found = new GrowingArray<Uint32Array>(Uint32Array);
    for (let state = 0, count = stateCountOf(this.states); state < count; state++) if (holds(state)) found.push(state);
    return found.finish();
  }
}

const indexes = new WeakMap<StateSpace, StateIndex>();

/**
 * The states, ascending, where a name holds. A label comes first. A place covers all values of the variables, and a
 * place or a state covers the states after jobs there.
 */
export function statesNamed({ labels, states }: Named, name: string): Uint32Array | undefined {
  if (labels.has(name) || !states) return labels.get(name);
  if (!indexes.has(states)) indexes.set(states, new StateIndex(states));
  return indexes.get(states)!.get(name);
}

/** The names that a formula may use on a model. */
export function namesOf(model: Named): Labels {
  const { labels, states } = model;
  return {
    has: (name) => labels.has(name),
    keys: () => labels.keys(),
    variables: states && stateScope(states),
    places: states && { has: (name) => statesNamed(model, name) !== undefined, listed: states.places.listed },
  };
}

/** The model with a label for each of these names that stands for a place or a state, so that it shows like one. */
export function withNamesAsLabels<M extends Named>(model: M, names: readonly string[]): M {
  const added = names.flatMap((name) => {
    const states = model.labels.has(name) ? undefined : statesNamed(model, name);
    return states ? [[name, states] as const] : [];
  });
  return added.length > 0 ? { ...model, labels: new Map([...model.labels, ...added]) } : model;
}
