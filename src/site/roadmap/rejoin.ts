// The way back for a robot that is found away from every route.
import type { Model } from '../../model/model.js';
import { ROOM, type FloorRaster, type Surface } from '../../model/roadmap.js';
import { GrowingArray } from '../../util/arrays.js';
import { distance, pointAlong, type Point } from '../../util/geometry.js';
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
const STAYING: StepRule = (from, to) => DRIVING(from, to) && to.inside === from.inside;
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
      if (rule !== ESCAPING && !isAllowedOn(there, STEPS[side][0], STEPS[side][1])) continue;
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
          rule(before, surface) && (rule === ESCAPING || isAllowedOn(surface, to.x - from.x, to.y - from.y));
        before = surface;
        return isAllowed;
      });
    });
  return pull(pull(path));
}

/** A tracer takes a pass over the whole floor to make. */
const tracers = new WeakMap<FloorRaster, Tracer>();

/**
 * The way to the nearest of some goals, in metres. `goals` gives each by its pixel. From too near a wall, the robot
 * first goes to where it fits.
 */
function wayToGoal(
  floor: FloorRaster,
  from: Point,
  rule: StepRule,
  goals: ReadonlyMap<number, Point>,
): Point[] | undefined {
  const start = inPixels(floor, from);
  if (pixelAt(floor, start) < 0 || surfaceAt(floor, start).room === ROOM.wall) return undefined;
  const fits = (pixel: number): boolean => floor.surfaces[floor.surfaceOf[pixel]].room === ROOM.clear;
  const escape = pixelsToGoal(floor, pixelAt(floor, start), ESCAPING, fits);
  const drive = escape && pixelsToGoal(floor, pixelAt(floor, escape.at(-1)!), rule, (pixel) => goals.has(pixel));
  if (!escape || !drive) return undefined;
  const goal = goals.get(pixelAt(floor, drive.at(-1)!))!;
  const tracer = tracers.get(floor) ?? new Tracer(floor);
  tracers.set(floor, tracer);
  const out = escape.length > 1 ? straightened(tracer, [start, ...escape], ESCAPING) : [start];
  const onward = straightened(tracer, [out.at(-1)!, ...drive, inPixels(floor, goal)], rule);
  const corners = [...out, ...onward.slice(1)].slice(1, -1).map((point) => inMetres(floor, point));
  return [{ x: from.x, y: from.y }, ...corners, goal];
}

function byPixel(floor: FloorRaster, points: readonly Point[]): Map<number, Point> {
  return new Map(points.toReversed().map((point) => [pixelAt(floor, inPixels(floor, point)), point]));
}

/**
 * A polyline from a point to the nearest place of a roadmap that the robot can reach without entering a labelled
 * region, or a zone with `if` or `risk`. It leaves a region only if that has no place, so the task gets to read where
 * the robot was found. Undefined if the point is in a wall, off the map or shut in, or if the model is no roadmap.
 */
export function wayToPlace({ roadmap, poses }: Model, from: Point): { place: number; polyline: Point[] } | undefined {
  if (!roadmap || !poses) return undefined;
  const { floor, firstPassage } = roadmap;
  const places = Array.from({ length: poses.length / 3 }, (_, place) => ({
    x: poses[3 * place],
    y: poses[3 * place + 1],
  }));
  const goals = byPixel(floor, places.slice(0, firstPassage));
  const polyline =
    wayToGoal(floor, from, STAYING, goals) ??
    // Between two doors there may be no places but those where routes pass.
    wayToGoal(floor, from, STAYING, byPixel(floor, places)) ??
    wayToGoal(floor, from, DRIVING, goals);
  return polyline && { place: places.indexOf(polyline.at(-1)!), polyline };
}

/** A polyline from a point to the nearest point of a line that it can reach without crossing a region's border. */
export function wayToLine(floor: FloorRaster, from: Point, line: readonly Point[]): Point[] | undefined {
  const points = [line[0]];
  line.slice(1).forEach((end, corner) => {
    for (let along = floor.cellSize; along < distance(line[corner], end); along += floor.cellSize) {
      points.push(pointAlong(line[corner], end, along));
    }
    points.push(end);
  });
  return wayToGoal(floor, from, STAYING, byPixel(floor, points));
}
