// The way back for a robot that is found away from every route.
import type { Model } from '../../model/model.js';
import { ROOM, type FloorRaster, type Surface } from '../../model/roadmap.js';
import { GrowingArray } from '../../util/arrays.js';
import type { Point } from '../../util/geometry.js';
import { isAllowedOn } from '../zones.js';
import { centreOf, inMetres, inPixels, neighbourOf, pixelAt, surfaceAt } from './pixels.js';
import { pulled } from './taut.js';
import { isSubset, Tracer } from './tracer.js';

/** Whether the robot may pass from one surface to the next. */
type StepRule = (from: Surface, to: Surface) => boolean;

/** Out of a wall's margin, by any pixels that are no wall and in no new region. */
const ESCAPING: StepRule = (from, to) => to.room !== ROOM.wall && isSubset(to.inside, from.inside);
const DRIVING: StepRule = (from, to) =>
  to.room === ROOM.clear &&
  isSubset(to.inside, from.inside) &&
  isSubset(to.near, from.near) &&
  isSubset(to.hazards, from.hazards);
const STEPS = [
  [-1, 0],
  [1, 0],
  [0, -1],
  [0, 1],
];

/** The centres of the pixels on a way of the fewest steps to a goal, by breadth-first search. */
function pixelsToGoal(
  floor: FloorRaster,
  start: number,
  rule: StepRule,
  isGoal: (pixel: number) => boolean,
): Point[] | undefined {
  const { surfaceOf, surfaces } = floor;
  const cameFrom = new Uint8Array(surfaceOf.length);
  const queue = new GrowingArray<Int32Array>(Int32Array);
  queue.push(start);
  cameFrom[start] = 1;
  for (let at = 0; at < queue.length; at++) {
    let pixel = queue.values[at];
    if (isGoal(pixel)) {
      const way = [centreOf(floor, pixel)];
      while (pixel !== start) way.push(centreOf(floor, (pixel = neighbourOf(floor, pixel, cameFrom[pixel] - 1))));
      return way.reverse();
    }
    for (let side = 0; side < 4; side++) {
      const next = neighbourOf(floor, pixel, side);
      if (next < 0 || cameFrom[next]) continue;
      const [here, there] = [surfaces[surfaceOf[pixel]], surfaces[surfaceOf[next]]];
      if (here !== there && !rule(here, there)) continue;
      if (rule === DRIVING && !isAllowedOn(there, STEPS[side][0], STEPS[side][1])) continue;
      cameFrom[next] = 1 + (side ^ 1);
      queue.push(next);
    }
  }
  return undefined;
}

function straightened(tracer: Tracer, path: readonly Point[], rule: StepRule): Point[] {
  const pull = (points: readonly Point[]): Point[] =>
    pulled(points, (first, last) => {
      const [from, to] = [points[first], points[last]];
      let before = surfaceAt(tracer.floor, from);
      return tracer.walk(from, to, (surface) => {
        const isAllowed =
          rule(before, surface) && (rule !== DRIVING || isAllowedOn(surface, to.x - from.x, to.y - from.y));
        before = surface;
        return isAllowed;
      });
    });
  return pull(pull(path));
}

/**
 * A polyline from a point to the nearest place of a roadmap that the robot can reach without entering a labelled
 * region, or a zone with `if` or `risk`. It may leave those that it is in. From too near a wall, it first goes to where
 * the robot fits. Undefined if the point is in a wall, off the map or shut in, or if the model is no roadmap.
 */
export function wayToPlace({ roadmap, poses }: Model, from: Point): { place: number; polyline: Point[] } | undefined {
  if (!roadmap || !poses) return undefined;
  const { floor, firstPassage } = roadmap;
  const start = inPixels(floor, from);
  if (pixelAt(floor, start) < 0 || surfaceAt(floor, start).room === ROOM.wall) return undefined;
  const positionOf = (place: number): Point => ({ x: poses[3 * place], y: poses[3 * place + 1] });
  const placeAt = new Map<number, number>();
  for (let place = firstPassage - 1; place >= 0; place--)
    placeAt.set(pixelAt(floor, inPixels(floor, positionOf(place))), place);

  const fits = (pixel: number): boolean => floor.surfaces[floor.surfaceOf[pixel]].room === ROOM.clear;
  const escape = pixelsToGoal(floor, pixelAt(floor, start), ESCAPING, fits);
  const drive = escape && pixelsToGoal(floor, pixelAt(floor, escape.at(-1)!), DRIVING, (pixel) => placeAt.has(pixel));
  if (!escape || !drive) return undefined;
  const place = placeAt.get(pixelAt(floor, drive.at(-1)!))!;
  const tracer = new Tracer(floor);
  const out = escape.length > 1 ? straightened(tracer, [start, ...escape], ESCAPING) : [start];
  const onward = straightened(tracer, [out.at(-1)!, ...drive, inPixels(floor, positionOf(place))], DRIVING);
  const corners = [...out, ...onward.slice(1)].slice(1, -1).map((point) => inMetres(floor, point));
  return { place, polyline: [{ x: from.x, y: from.y }, ...corners, positionOf(place)] };
}
