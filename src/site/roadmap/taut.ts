// Straightens a polyline until no small change makes it cheaper. All lengths are in pixels.
import { distance, pointAlong, type Point } from '../../util/geometry.js';
import { pixelAt } from './pixels.js';
import type { Tracer } from './tracer.js';

/** A corner is added only if it saves this much, so that a bend round a wall has few. */
const WORTH_A_CORNER = 0.3;
const WORTH_A_MOVE = 0.02;
const ROUNDING = 1e-7;
const MOST_ROUNDS = 6;
const DIRECTIONS = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => ({ x, y }))).filter(({ x, y }) => x || y);

/** Drops corners: from each one that is kept, the line goes as far along as `canJoin` allows without a break. */
export function pulled(points: readonly Point[], canJoin: (first: number, last: number) => boolean): Point[] {
  const kept = [points[0]];
  for (let first = 0; first < points.length - 1;) {
    let last = first + 1;
    for (let leap = 1; leap >= 1;) {
      const isJoined = last + leap < points.length && canJoin(first, last + leap);
      if (isJoined) last += leap;
      leap = isJoined ? 2 * leap : leap >> 1;
    }
    kept.push(points[last]);
    first = last;
  }
  return kept;
}

function centred({ x, y }: Point): Point {
  return { x: Math.floor(x) + 0.5, y: Math.floor(y) + 0.5 };
}

class Tightening {
  constructor(
    private readonly tracer: Tracer,
    private readonly allowed: bigint,
  ) {}

  /** The cost of a polyline, or Infinity if that is not below `limit`. */
  cost(points: readonly Point[], limit = Infinity): number {
    const { tracer } = this;
    let total = 0;
    for (let index = 1; index < points.length; index++) {
      total += tracer.leastWeight * distance(points[index - 1], points[index]);
    }
    for (let index = 1; index < points.length && total < limit; index++) {
      const [from, to] = [points[index - 1], points[index]];
      total += tracer.costWithin(from, to, this.allowed) - tracer.leastWeight * distance(from, to);
    }
    return total < limit ? total : Infinity;
  }

  shortcut(points: readonly Point[]): Point[] {
    const sums = [0];
    points.slice(1).forEach((point, index) => sums.push(sums[index] + this.cost([points[index], point])));
    const canJoin = (first: number, last: number): boolean =>
      this.cost([points[first], points[last]], sums[last] - sums[first] + ROUNDING) < Infinity;
    return canJoin(0, points.length - 1) ? [points[0], points.at(-1)!] : pulled(points, canJoin);
  }

  /** A better place for a corner, by a compass search from steps of `stride` down. */
  slide(before: Point, corner: Point, after: Point, stride: number): Point {
    let best = corner;
    let least = this.cost([before, corner, after]);
    for (let step = stride; step >= 1;) {
      const centre = best;
      for (const { x, y } of DIRECTIONS) {
        const moved = { x: centre.x + step * x, y: centre.y + step * y };
        if (pixelAt(this.tracer.floor, moved) < 0) continue;
        const cost = this.cost([before, moved, after], least - WORTH_A_MOVE);
        if (cost < least) [best, least] = [moved, cost];
      }
      if (best === centre) step >>= 1;
    }
    return best;
  }

  /** A corner, or two that cut it off. Each may lie near it or far from it. */
  cut(before: Point, corner: Point, after: Point): Point[] {
    const along = (end: Point): Point[] => {
      const points = [];
      for (let reach = 2; reach < distance(corner, end); reach *= 3)
        points.push(centred(pointAlong(corner, end, reach)));
      return points;
    };
    let best = [corner];
    let least = this.cost([before, corner, after]) - WORTH_A_CORNER;
    const seconds = along(after);
    for (const first of along(before)) {
      for (const second of seconds) {
        const cost = this.cost([before, first, second, after], least);
        if (cost < least) [best, least] = [[first, second], cost];
      }
    }
    return best;
  }
}

/** A polyline with the same ends that costs no more, and has only contacts that are `allowed`. */
export function tightened(tracer: Tracer, path: readonly Point[], allowed: bigint, stride: number): Point[] {
  const tightening = new Tightening(tracer, allowed);
  let points = tightening.shortcut(path);
  for (let round = 0, before = Infinity; round < MOST_ROUNDS && points.length > 2; round++) {
    const next = [points[0]];
    for (let index = 1; index < points.length - 1; index++) {
      const [last, after] = [next.at(-1)!, points[index + 1]];
      next.push(...tightening.cut(last, tightening.slide(last, points[index], after, stride), after));
    }
    points = tightening.shortcut([...next, points.at(-1)!]);
    const cost = tightening.cost(points);
    if (before - cost < Math.max(WORTH_A_CORNER, cost / 2000)) break;
    before = cost;
  }
  return points;
}
