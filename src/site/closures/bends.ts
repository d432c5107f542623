// A roadmap has one route between two places. Where a closed box lies on it, the route is drawn anew round the box.
import { forEachCellIn } from '../../model/grid.js';
import { actionName, durationOf, poseOf, type Model } from '../../model/model.js';
import { cornersOf, ROOM, routeBetween, type FloorRaster, type Roadmap } from '../../model/roadmap.js';
import { placeOf } from '../../model/states.js';
import { sharedCopy } from '../../util/arrays.js';
import type { Box, Point } from '../../util/geometry.js';
import { inMetres, inPixels } from '../roadmap/pixels.js';
import { fitsAt, priceOf } from '../roadmap/roadmap.js';
import { Tracer, trailOf } from '../roadmap/tracer.js';
import { TrailFinder } from '../roadmap/trails.js';
import type { Barriers, Crossing } from './barriers.js';

export interface Bend extends Crossing {
  readonly corners: readonly Point[];
  readonly cost: number;
  readonly time: number;
}

/** The floor with a wall on each box. */
export function withBoxes(floor: FloorRaster, boxes: readonly Box[]): FloorRaster {
  const surfaceOf = floor.surfaceOf.slice();
  // The first surfaces of a floor are numbered by their room.
  for (const box of boxes) forEachCellIn(floor, box, (pixel) => (surfaceOf[pixel] = ROOM.wall));
  return { ...floor, surfaceOf };
}

/** The ways round the boxes. Each meets no region or zone that its old route did not, so the task reads the same. */
export function bendsFor(model: Model, { boxes, crossings }: Barriers): Bend[] {
  const { roadmap } = model;
  if (!roadmap || crossings.length === 0) return [];
  const places = model.origin?.base ?? model;
  const floor = withBoxes(roadmap.floor, boxes);
  const ends = [...new Set(crossings.flatMap(({ from, to }) => [from, to]))];
  const anchors = ends.filter((place) => fitsAt(floor, poseOf(places, place)!));
  if (anchors.length === 0) return [];
  const points = anchors.map((place) => inPixels(floor, poseOf(places, place)!));
  const [before, finder] = [new Tracer(roadmap.floor), new TrailFinder(new Tracer(floor), points)];
  return crossings.flatMap((crossing) => {
    const [from, to] = [anchors.indexOf(crossing.from), anchors.indexOf(crossing.to)];
    if (from < 0 || to < 0) return [];
    const old = cornersOf(roadmap, routeBetween(roadmap, crossing.from, crossing.to));
    const { contacts } = trailOf(
      before,
      old.map((corner) => inPixels(floor, corner)),
    );
    const trail = finder.trailWithin(from, to, contacts);
    if (!trail) return [];
    const corners = [old[0], ...trail.points.slice(1, -1).map((point) => inMetres(floor, point)), old.at(-1)!];
    return [{ ...crossing, corners, ...priceOf(trail, corners, floor.speed) }];
  });
}

function redrawn(roadmap: Roadmap, bends: readonly Bend[]): Roadmap {
  const lines: (readonly Point[])[] = Array.from(roadmap.routeEnd, (_, route) => cornersOf(roadmap, route));
  for (const { from, to, corners } of bends) lines[routeBetween(roadmap, from, to)] = corners;
  let count = 0;
  return {
    ...roadmap,
    cornerStart: sharedCopy<Uint32Array>(Uint32Array, [0, ...lines.map(({ length }) => (count += length))]),
    corners: sharedCopy<Float64Array>(
      Float64Array,
      lines.flat().flatMap(({ x, y }) => [x, y]),
    ),
  };
}

/** A model without variables, with other lines and costs for these routes. */
export function withBends(model: Model, bends: readonly Bend[]): Model {
  if (bends.length === 0) return model;
  const { mdp, states } = model;
  const choiceCost = sharedCopy<Float64Array>(Float64Array, mdp.choiceCost);
  const choiceDuration = sharedCopy<Float64Array>(
    Float64Array,
    choiceCost.map((_, choice) => durationOf(model, choice)),
  );
  const byMove = new Map(bends.map((bend) => [`${bend.from} ${bend.action}`, bend]));
  for (let state = 0; state < mdp.stateCount; state++) {
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      const bend = byMove.get(`${placeOf(states, state)} ${actionName(model, choice)}`);
      if (bend) [choiceCost[choice], choiceDuration[choice]] = [bend.cost, bend.time];
    }
  }
  return { ...model, mdp: { ...mdp, choiceCost }, choiceDuration, roadmap: redrawn(model.roadmap!, bends) };
}

/** The barriers without those that these ways round have lifted. */
export function withoutBent(barriers: Barriers, bends: readonly Bend[]): Barriers {
  if (bends.length === 0) return barriers;
  const actions = new Map(barriers.actions);
  for (const { from, action } of barriers.crossings) {
    if (!bends.some((bend) => bend.from === from && bend.action === action)) continue;
    actions.set(
      from,
      actions.get(from)!.filter((name) => name !== action),
    );
  }
  return { ...barriers, actions };
}
