// Where the robot drives when it takes a choice.
import { distance, type Point } from '../util/geometry.js';
import { intendedState, poseOf, type Model } from './model.js';
import { cornersOf, routeBetween } from './roadmap.js';
import { placeOf } from './states.js';

/** The roadmap's route from the place of one state to that of another, or -1. */
function routeOf({ roadmap, states }: Model, from: number, to: number): number {
  return roadmap ? routeBetween(roadmap, placeOf(states, from), placeOf(states, to)) : -1;
}

/**
 * The line from one state to another, with both ends: a roadmap's route, and otherwise the straight line. It is a
 * single point if they share a place, and empty if one of them has no pose.
 */
export function polylineBetween(model: Model, from: number, to: number): Point[] {
  const route = routeOf(model, from, to);
  if (model.roadmap && route >= 0) return cornersOf(model.roadmap, route);
  const [start, end] = [poseOf(model, from), poseOf(model, to)];
  if (!start || !end) return [];
  const ends = placeOf(model.states, from) === placeOf(model.states, to) ? [start] : [start, end];
  return ends.map(({ x, y }) => ({ x, y }));
}

/** The line that a choice of `state` follows if it does what it aims for. */
export function polylineOf(model: Model, state: number, choice: number): Point[] {
  return polylineBetween(model, state, intendedState(model, state, choice));
}

/** Whether a choice of `state` takes the robot over pixels that the map shows as unexplored, and yet calls free. */
export function crossesUnexplored(model: Model, state: number, choice: number): boolean {
  const { roadmap, grid, states } = model;
  const target = intendedState(model, state, choice);
  if (roadmap) return roadmap.routeUnexplored[routeOf(model, state, target)] === 1;
  const { cells } = states.places;
  if (!grid?.unexplored || !cells) return false;
  const places = [placeOf(states, state), placeOf(states, target)];
  return places.some((place) => grid.unexplored![cells[2 * place + 1] * grid.columns + cells[2 * place]] === 1);
}

/** Where a model does not name its floors, the two ends of a ride in a lift may be this many metres apart. */
const SAME_SPOT = 0.01;

/** Whether wheels take the robot from one state to another: they are in different spots, on one floor. */
export function isDriven(model: Model, from: number, to: number): boolean {
  const [start, end] = [poseOf(model, from), poseOf(model, to)];
  const floorOf = (state: number): number | undefined => model.floors?.ofPlace[placeOf(model.states, state)];
  if (!start || !end || floorOf(from) !== floorOf(to)) return false;
  return distance(start, end) > (model.grid || model.roadmap ? 0 : SAME_SPOT);
}
