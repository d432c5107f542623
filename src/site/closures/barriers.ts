// What closures mean in one model: which actions are closed, at which places.
import { ACCESS } from '../../model/mdp.js';
import { actionName, CHOICE_KIND, intendedState, type Model } from '../../model/model.js';
import { polylineBetween } from '../../model/polyline.js';
import { placeOf } from '../../model/states.js';
import { shared } from '../../util/arrays.js';
import { meetsBox, widened, type Box } from '../../util/geometry.js';
import type { Closure } from './closure.js';
import type { PlaceFinder } from './place-finder.js';

/** Plain data. It holds for a model with any values of its variables. */
export interface Barriers {
  /** The places that are closed. A robot that is in one may only move on, until it is out. */
  readonly inside: ReadonlySet<number>;
  /** Per place: the names of the actions that are closed there. */
  readonly actions: ReadonlyMap<number, readonly string[]>;
}

export const NO_BARRIERS: Barriers = { inside: new Set(), actions: new Map() };

/** A cell that only touches a box is not in it. */
const OVERLAP = 0.5 - 1e-6;

/** The places in a box. On a map of cells, each cell that it overlaps. */
export function placesIn({ poses = new Float64Array(), grid }: Model, box: Box): number[] {
  const [left, bottom, right, top] = widened(box, OVERLAP * (grid?.cellSize ?? 0));
  const places: number[] = [];
  for (let slot = 0; slot < poses.length; slot += 3) {
    if (poses[slot] >= left && poses[slot] <= right && poses[slot + 1] >= bottom && poses[slot + 1] <= top) {
      places.push(slot / 3);
    }
  }
  return places;
}

function crosses(model: Model, from: number, to: number, box: Box): boolean {
  const line = polylineBetween(model, from, to);
  return line.some((point, index) => index > 0 && meetsBox(line[index - 1], point, box));
}

/** `model` is a model of places. An action is closed if any of its outcomes is, as under `avoid`. */
export function barriersOf(model: Model, finder: PlaceFinder, closures: readonly Closure[]): Barriers {
  if (closures.length === 0) return NO_BARRIERS;
  const { mdp, states, choiceKind, grid } = model;
  const inside = new Set<number>();
  const actions = new Map<number, string[]>();
  const edges = new Map<number, number[]>();
  const boxes: { box: Box; places: Set<number> }[] = [];
  const append = <T>(lists: Map<number, T[]>, place: number, item: T): void => {
    const list = lists.get(place) ?? [];
    if (!list.includes(item)) lists.set(place, [...list, item]);
  };
  for (const closure of closures) {
    if ('action' in closure) {
      if (finder.place(closure.at) >= 0) append(actions, finder.place(closure.at), closure.action);
    } else if ('from' in closure) {
      const [one, other] = [finder.places(closure.from), finder.places(closure.to)];
      for (const place of one) edges.set(place, [...(edges.get(place) ?? []), ...other]);
      for (const place of other) edges.set(place, [...(edges.get(place) ?? []), ...one]);
    } else {
      const places = 'box' in closure ? placesIn(model, closure.box) : finder.places(closure.place);
      for (const place of places) inside.add(place);
      if ('box' in closure && !grid) boxes.push({ box: closure.box, places: new Set(places) });
    }
  }

  const placeAt = new Uint32Array(mdp.stateCount).map((_, state) => placeOf(states, state));
  const isInside = new Uint8Array(states.places.generated + states.places.listed.length);
  for (const place of inside) isInside[place] = 1;
  for (let state = 0; state < mdp.stateCount; state++) {
    const place = placeAt[state];
    const ends = edges.get(place);
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      const kind = choiceKind?.[choice] ?? CHOICE_KIND.move;
      if (kind === CHOICE_KIND.rescue) continue;
      let isClosed =
        isInside[place] === 1 && (kind !== CHOICE_KIND.move || placeAt[intendedState(model, state, choice)] === place);
      for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1] && !isClosed; outcome++) {
        const next = mdp.outcomeState[outcome];
        if (placeAt[next] === place) continue;
        isClosed = isInside[placeAt[next]] > isInside[place] || ends?.includes(placeAt[next]) === true;
        for (const { box, places } of boxes) isClosed ||= !places.has(place) && crosses(model, state, next, box);
      }
      if (isClosed) append(actions, place, actionName(model, choice));
    }
  }
  return { inside, actions };
}

export function isBarred({ actions }: Barriers, model: Model, state: number, choice: number): boolean {
  return actions.get(placeOf(model.states, state))?.includes(actionName(model, choice)) ?? false;
}

/** Whether a plan that keeps to `loose` might not keep to `tight`. */
export function isTighter(tight: Barriers, loose: Barriers): boolean {
  const isNew = ([place, names]: [number, readonly string[]]): boolean =>
    names.some((name) => !loose.actions.get(place)?.includes(name));
  return (
    tight !== loose && ([...tight.actions].some(isNew) || [...tight.inside].some((place) => !loose.inside.has(place)))
  );
}

/** The model, for a planner that keeps to the barriers. */
export function withBarriers(model: Model, barriers: Barriers): Model {
  const { mdp, states } = model;
  const { inside, actions } = barriers;
  if (inside.size + actions.size === 0) return mdp.access ? { ...model, mdp: { ...mdp, access: undefined } } : model;
  const access = shared<Uint8Array>(Uint8Array, mdp.choiceCost.length);
  for (let state = 0; state < mdp.stateCount; state++) {
    const place = placeOf(states, state);
    if (!inside.has(place) && !actions.has(place)) continue;
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if (isBarred(barriers, model, state, choice)) access[choice] = ACCESS.closed;
      else if (inside.has(place)) access[choice] = ACCESS.passing;
    }
  }
  return { ...model, mdp: { ...mdp, access } };
}
