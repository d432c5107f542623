// What closures mean in one model: which actions are closed, at which places.
import { outcomesOf } from '../../model/choices.js';
import { ACCESS } from '../../model/mdp.js';
import { actionName, CHOICE_KIND, intendedState, type Model } from '../../model/model.js';
import { polylineBetween } from '../../model/polyline.js';
import { placeOf, statesAt } from '../../model/states.js';
import { range, shared } from '../../util/arrays.js';
import { meetsBox, widened, type Box } from '../../util/geometry.js';
import type { Closure } from './closure.js';
import type { PlaceFinder } from './place-finder.js';

/** A move between two places of a roadmap. */
export interface Crossing {
  readonly from: number;
  readonly to: number;
  readonly action: string;
}

/** Plain data. It holds for a model with any values of its variables. */
export interface Barriers {
  /** The places that are closed. A robot that is in one may only move on, until it is out. */
  readonly inside: ReadonlySet<number>;
  /** Per place: the names of the actions that are closed there. */
  readonly actions: ReadonlyMap<number, readonly string[]>;
  /** Only on a roadmap: where the robot's centre may not be, and the moves that are closed only for passing there. */
  readonly boxes: readonly Box[];
  readonly crossings: readonly Crossing[];
}

export const NO_BARRIERS: Barriers = { inside: new Set(), actions: new Map(), boxes: [], crossings: [] };

/** A cell that only touches a box is not in it. */
const OVERLAP = 0.5 - 1e-6;

/** The places in a box. On a map of cells, each cell that it overlaps, and on a roadmap those too near it. */
export function placesIn({ poses = new Float64Array(), grid, roadmap }: Model, box: Box): number[] {
  const [left, bottom, right, top] = widened(box, roadmap?.floor.robotRadius ?? OVERLAP * (grid?.cellSize ?? 0));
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

/** Closures in a model's numbers. */
interface ClosedParts {
  readonly inside: Set<number>;
  /** Per place: the places that it may not go to. */
  readonly edges: Map<number, number[]>;
  /** The boxes that a move may cross without ending in them, and the places in each. */
  readonly boxes: { readonly box: Box; readonly places: Set<number> }[];
  readonly actions: Map<number, string[]>;
}

function append<T>(lists: Map<number, T[]>, place: number, items: readonly T[]): void {
  lists.set(place, [...new Set([...(lists.get(place) ?? []), ...items])]);
}

function groundOf(model: Model, finder: PlaceFinder, closures: readonly Closure[]): ClosedParts {
  const ground: ClosedParts = { inside: new Set(), edges: new Map(), boxes: [], actions: new Map() };
  for (const closure of closures) {
    if ('action' in closure) {
      if (finder.place(closure.at) >= 0) append(ground.actions, finder.place(closure.at), [closure.action]);
    } else if ('from' in closure) {
      const [one, other] = [finder.places(closure.from), finder.places(closure.to)];
      for (const place of one) append(ground.edges, place, other);
      for (const place of other) append(ground.edges, place, one);
    } else {
      const places = 'box' in closure ? placesIn(model, closure.box) : finder.places(closure.place);
      for (const place of places) ground.inside.add(place);
      if (!('box' in closure) || model.grid) continue;
      ground.boxes.push({ box: widened(closure.box, model.roadmap?.floor.robotRadius ?? 0), places: new Set(places) });
    }
  }
  return ground;
}

/** The states whose actions may be closed. On a large map they are few. */
function statesNear({ mdp, states }: Model, { inside, edges, boxes }: ClosedParts): Iterable<number> {
  const { stateCount, choiceStart, outcomeStart, outcomeState } = mdp;
  if (boxes.length > 0) return range(stateCount);
  const isMarked = new Uint8Array(stateCount);
  for (const state of statesAt(states, [...inside, ...edges.keys()])) isMarked[state] = 1;
  const near: number[] = [];
  for (let state = 0, outcome = 0; state < stateCount; state++) {
    let isNear = isMarked[state];
    for (const end = outcomeStart[choiceStart[state + 1]]; outcome < end; outcome++)
      isNear |= isMarked[outcomeState[outcome]];
    if (isNear) near.push(state);
  }
  return near;
}

/** `model` is a model of places. An action is closed if any of its outcomes is, as under `avoid`. */
export function barriersOf(model: Model, finder: PlaceFinder, closures: readonly Closure[]): Barriers {
  const { mdp, states, choiceKind, roadmap } = model;
  const ground = groundOf(model, finder, closures);
  const { inside, edges, boxes, actions } = ground;
  const crossings: Crossing[] = [];
  for (const state of statesNear(model, ground)) {
    const from = placeOf(states, state);
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      const [kind, action] = [choiceKind?.[choice] ?? CHOICE_KIND.move, actionName(model, choice)];
      if (kind === CHOICE_KIND.rescue || actions.get(from)?.includes(action)) continue;
      const to = placeOf(states, intendedState(model, state, choice));
      const others = outcomesOf(mdp, choice).filter((next) => placeOf(states, next) !== from);
      const isShut = (place: number): boolean =>
        (inside.has(place) && !inside.has(from)) || !!edges.get(from)?.includes(place);
      const isClosed = (inside.has(from) && to === from) || others.some((next) => isShut(placeOf(states, next)));
      const passes = ({ box, places }: ClosedParts['boxes'][number]): boolean =>
        !places.has(from) && others.some((next) => crosses(model, state, next, box));
      if (!isClosed && !boxes.some(passes)) continue;
      append(actions, from, [action]);
      if (!isClosed && roadmap) crossings.push({ from, to, action });
    }
  }
  return { inside, actions, boxes: roadmap ? boxes.map(({ box }) => box) : [], crossings };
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
  for (const state of statesAt(states, [...new Set([...inside, ...actions.keys()])])) {
    const place = placeOf(states, state);
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if (isBarred(barriers, model, state, choice)) access[choice] = ACCESS.closed;
      else if (inside.has(place)) access[choice] = ACCESS.passing;
    }
  }
  return { ...model, mdp: { ...mdp, access } };
}
