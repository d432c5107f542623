// Follows straight lines over a floor. All lengths are in pixels.
import { ROOM, type FloorRaster, type Surface } from '../../model/roadmap.js';
import type { Point } from '../../util/geometry.js';
import { isAllowedOn } from '../zones.js';
import { depthsOf, pixelAt } from './pixels.js';

/** Borders that a line crosses within this share of its length are crossed at once, at a pixel's corner. */
const AT_ONCE = 1e-10;

/**
 * What a straight line costs each way, and its contacts. A set of contacts has a bit for each region that the line
 * comes near, and after those a bit for each region that it is not always in. A task may forbid any of them.
 * Last come the hazards that it enters.
 */
export interface Sight {
  readonly cost: number;
  readonly costBack: number;
  readonly contacts: bigint;
}

export function isSubset(part: bigint, whole: bigint): boolean {
  return (part | whole) === whole;
}

/** Each member of a set, as a set of its own. */
export function membersOf(set: bigint): bigint[] {
  const members: bigint[] = [];
  for (let rest = set; rest > 0n; rest &= rest - 1n) members.push(rest & -rest);
  return members;
}

function contactsOf(regionCount: number, near: bigint, outside: bigint, hazards: bigint): bigint {
  const shift = BigInt(regionCount);
  return near | (BigInt.asUintN(regionCount, outside) << shift) | (hazards << (2n * shift));
}

export class Tracer {
  /** Per pixel: how many pixels in every direction have the same surface. */
  readonly depth: Uint16Array;
  /** What a pixel's length costs where it is cheapest. */
  readonly leastWeight: number;
  private readonly contacts: readonly bigint[];

  constructor(readonly floor: FloorRaster) {
    const { surfaces, regions } = floor;
    this.depth = depthsOf(floor, Int32Array.from(surfaces.keys()), 1, 1);
    this.contacts = surfaces.map(({ near, inside, hazards }) => contactsOf(regions.length, near, ~inside, hazards));
    this.leastWeight = surfaces.reduce((least, { slowdown, price }) => Math.min(least, slowdown * price), 1);
  }

  contactsAt(point: Point): bigint {
    return this.contacts[this.floor.surfaceOf[pixelAt(this.floor, point)]];
  }

  /**
   * Calls `visit` for each stretch of one surface on a line between two points of the floor, with the shares of the way
   * at which it starts and ends. A pixel that is only touched at a corner gives a stretch of no length. Returns false
   * as soon as `visit` does.
   */
  walk(
    from: Point,
    to: Point,
    visit: (surface: Surface, start: number, end: number, index: number) => boolean,
  ): boolean {
    const { columns, surfaceOf, surfaces } = this.floor;
    const { depth } = this;
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    const perPixel = 1 / Math.max(Math.abs(dx), Math.abs(dy));
    let column = Math.floor(from.x);
    let row = Math.floor(from.y);
    let current = surfaceOf[row * columns + column];
    let start = 0;
    const enter = (surface: number, share: number): boolean => {
      if (surface === current) return true;
      const goesOn = visit(surfaces[current], start, share, current);
      current = surface;
      start = share;
      return goesOn;
    };
    for (let share = 0; ;) {
      const room = depth[row * columns + column];
      if (room > 1) {
        share += (room - 0.3) * perPixel;
        if (share >= 1) break;
        column = Math.floor(from.x + share * dx);
        row = Math.floor(from.y + share * dy);
        continue;
      }
      const atColumn = dx === 0 ? Infinity : (column + (dx > 0 ? 1 : 0) - from.x) / dx;
      const atRow = dy === 0 ? Infinity : (row + (dy > 0 ? 1 : 0) - from.y) / dy;
      share = Math.min(atColumn, atRow);
      if (share >= 1 - AT_ONCE) break;
      const across = atColumn < share + AT_ONCE ? Math.sign(dx) : 0;
      const up = atRow < share + AT_ONCE ? Math.sign(dy) : 0;
      if (across !== 0 && up !== 0) {
        const pixel = row * columns + column;
        if (!enter(surfaceOf[pixel + across], share) || !enter(surfaceOf[pixel + up * columns], share)) return false;
      }
      column += across;
      row += up;
      if (!enter(surfaceOf[row * columns + column], share)) return false;
    }
    return visit(surfaces[current], start, 1, current);
  }

  /** Undefined if the robot does not fit. A way that a one-way zone forbids costs Infinity. */
  sight(from: Point, to: Point): Sight | undefined {
    const dx = to.x - from.x;
    const dy = to.y - from.y;
    let weight = 0;
    let contacts: bigint | undefined;
    let isOpen = true;
    let isOpenBack = true;
    const fits = this.walk(from, to, (surface, start, end, index) => {
      if (surface.room !== ROOM.clear) return false;
      weight += (end - start) * surface.slowdown * surface.price;
      contacts = contacts === undefined ? this.contacts[index] : contacts | this.contacts[index];
      isOpen &&= isAllowedOn(surface, dx, dy);
      isOpenBack &&= isAllowedOn(surface, -dx, -dy);
      return true;
    });
    if (!fits) return undefined;
    const cost = weight * Math.sqrt(dx * dx + dy * dy);
    return { cost: isOpen ? cost : Infinity, costBack: isOpenBack ? cost : Infinity, contacts: contacts ?? 0n };
  }

  /** The cost of a line, or Infinity if it cannot be driven or has a contact that is not `allowed`. */
  costWithin(from: Point, to: Point, allowed: bigint): number {
    const sight = this.sight(from, to);
    return sight && isSubset(sight.contacts, allowed) ? sight.cost : Infinity;
  }
}

/** A stretch of a polyline on one surface. Its ends are positions: 2.5 is halfway between corners 2 and 3. */
export interface SurfaceSpan {
  readonly surface: Surface;
  readonly start: number;
  readonly end: number;
  readonly length: number;
}

/** A polyline that the robot can drive, and what it meets. */
export interface Trail {
  readonly points: readonly Point[];
  readonly spans: readonly SurfaceSpan[];
  readonly cost: number;
  readonly contacts: bigint;
  /** The regions that it comes near. */
  readonly near: bigint;
  readonly entered: bigint;
  readonly hazards: bigint;
}

export function trailOf(tracer: Tracer, points: readonly Point[]): Trail {
  const spans: SurfaceSpan[] = [];
  let [cost, near, entered, outside, hazards] = [0, 0n, 0n, 0n, 0n];
  points.slice(1).forEach((to, corner) => {
    const from = points[corner];
    const whole = Math.hypot(to.x - from.x, to.y - from.y);
    tracer.walk(from, to, (surface, start, end) => {
      near |= surface.near;
      outside |= ~surface.inside;
      hazards |= surface.hazards;
      if (end - start < AT_ONCE) return true;
      const length = whole * (end - start);
      spans.push({ surface, start: corner + start, end: corner + end, length });
      cost += length * surface.slowdown * surface.price;
      entered |= surface.inside;
      return true;
    });
  });
  const contacts = contactsOf(tracer.floor.regions.length, near, outside, hazards);
  return { points, spans, cost, near, entered, hazards, contacts };
}
