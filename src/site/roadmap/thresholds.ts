// Thresholds: the places just outside a zone with `if` or `risk`. A move's condition is read when it starts, so the
// robot drives up to a door, waits or turns away there, and passes it in a short move.
import { distance, pointAlong, type Point } from '../../util/geometry.js';
import { isSubset, type Tracer, type Trail } from './tracer.js';

/** In metres: the room between a robot that stands at a threshold and the zone. */
const CLEARANCE = 0.3;
/** In metres: routes that meet a zone within this distance of a place share that place. */
const SHARED_WITHIN = 1;

/** A trail between two anchors. */
export interface AnchoredTrail {
  readonly from: number;
  readonly to: number;
  readonly trail: Trail;
  /** Whether it stands for the way back too. */
  readonly bothWays: boolean;
}

function pointAt(points: readonly Point[], along: number): Point {
  let rest = along;
  for (let corner = 1; corner < points.length; corner++) {
    const length = distance(points[corner - 1], points[corner]);
    if (rest < length) return pointAlong(points[corner - 1], points[corner], rest);
    rest -= length;
  }
  return points.at(-1)!;
}

/** The points of a trail that lie `setback` before it enters a hazard, or after it leaves one. */
function approachesOf({ points, spans }: Trail, setback: number): Point[] {
  let along = 0;
  return spans.slice(1).flatMap(({ surface }, index) => {
    const [before, after] = [spans[index].surface.hazards, surface.hazards];
    along += spans[index].length;
    const sides = [...(isSubset(after, before) ? [] : [-1]), ...(isSubset(before, after) ? [] : [1])];
    return sides.map((side) => pointAt(points, along + side * setback));
  });
}

/** As few points as serve all the trails that cross the border of a hazard, beside the `anchors`. All are in pixels. */
export function thresholdsOf(
  tracer: Tracer,
  anchors: readonly Point[],
  found: readonly AnchoredTrail[],
  robotRadius: number,
): Point[] {
  const { cellSize } = tracer.floor;
  const serves = (place: Point, point: Point): boolean =>
    distance(place, point) * cellSize <= SHARED_WITHIN &&
    tracer.contactsAt(place) === tracer.contactsAt(point) &&
    tracer.costWithin(place, point, tracer.contactsAt(point)) < Infinity;
  const approaches = found.flatMap(({ trail }) => approachesOf(trail, (robotRadius + CLEARANCE) / cellSize));
  // One for each square of a hand's width is enough to choose from.
  const squareOf = (point: Point): string =>
    [Math.floor(10 * cellSize * point.x), Math.floor(10 * cellSize * point.y), tracer.contactsAt(point)].join();
  let open = [...new Map(approaches.map((point) => [squareOf(point), point])).values()].filter(
    (point) => !anchors.some((anchor) => serves(anchor, point)),
  );
  const served = new Map(
    open.map((place) => [place, new Set(open.filter((point) => point === place || serves(place, point)))]),
  );
  const thresholds: Point[] = [];
  while (open.length > 0) {
    const rest = new Set(open);
    const counts = open.map((place) => [...served.get(place)!].filter((point) => rest.has(point)).length);
    const best = open[counts.indexOf(Math.max(...counts))];
    thresholds.push(best);
    open = open.filter((point) => !served.get(best)!.has(point));
  }
  return thresholds;
}

/**
 * Leaves out each trail through a hazard that two shorter ones replace, by way of an anchor near it. A way round
 * from one threshold to another is of no use either. The anchors from `firstThreshold` on are thresholds.
 */
export function withoutLongCrossings(
  { floor }: Tracer,
  found: readonly AnchoredTrail[],
  firstThreshold: number,
): AnchoredTrail[] {
  const between: Trail[][][] = [];
  for (const { from, to, trail, bothWays } of found) {
    ((between[from] ??= [])[to] ??= []).push(trail);
    if (bothWays) ((between[to] ??= [])[from] ??= []).push(trail);
  }
  const isReplaced = ({ from, to, trail: { cost, contacts, spans } }: AnchoredTrail): boolean => {
    const weight = spans.reduce((most, { surface }) => Math.max(most, surface.slowdown * surface.price), 0);
    const limit = cost + (2 * SHARED_WITHIN * weight) / floor.cellSize;
    const isPart = (part: Trail): boolean => part.cost < cost && isSubset(part.contacts, contacts);
    const fit = (first: Trail, second: Trail): boolean =>
      first.cost + second.cost <= limit && (first.hazards & second.hazards) === 0n;
    return between[from].some((firsts, via) =>
      firsts.some((first) => isPart(first) && between[via]?.[to]?.some((next) => isPart(next) && fit(first, next))),
    );
  };
  const kept = new Set(found.filter((way) => way.trail.hazards === 0n || !isReplaced(way)));
  const crossed = new Set([...kept].flatMap(({ from, to, trail }) => (trail.hazards === 0n ? [] : `${from} ${to}`)));
  return [...kept].filter(
    ({ from, to, trail }) =>
      trail.hazards !== 0n || Math.min(from, to) < firstThreshold || !crossed.has(`${from} ${to}`),
  );
}
