// Zones: areas where moves are slower, dearer, risky, or allowed only one way or on a condition.
import type { ChoiceSink, StateGenerator } from '../model/explorer.js';
import { poseOf, type Floors, type Model } from '../model/model.js';
import type { Surface } from '../model/roadmap.js';
import { distance, pointAlong, type Point } from '../util/geometry.js';
import type { SourceText } from '../util/source.js';
import { ON_BORDER, type Shape } from './shapes.js';

export interface Zone {
  /** It covers them all, and counts once where they overlap. */
  readonly shapes: readonly Shape[];
  /** The floors that it lies on, if the model has several. */
  readonly floors?: readonly number[];
  /** What a move's cost is multiplied by. */
  readonly price: number;
  /** The heading that the robot may not move against. */
  readonly oneWay?: number;
  /** What must hold for a move to have a part in it. */
  readonly condition?: SourceText;
  /** The chance of being stranded, each time that the robot enters it. */
  readonly risk: number;
  /** The highest speed at a point of the zone, in metres a second. */
  speedLimitAt: (x: number, y: number) => number;
}

/** The zones that a move between two places can meet: those on the floors of both. */
export function zonesBetween(
  zones: readonly Zone[],
  floors: Floors | undefined,
  from: number,
  to: number,
): readonly Zone[] {
  if (!floors) return zones;
  return zones.filter((zone) => [from, to].every((place) => zone.floors?.includes(floors.ofPlace[place])));
}

export function isHazard({ condition, risk }: Zone): boolean {
  return condition !== undefined || risk > 0;
}

/** A move at right angles to a one-way heading is allowed, and this much rounding error beyond. */
const AT_RIGHT_ANGLES = 1e-6;

function goesAgainst(heading: number, dx: number, dy: number): boolean {
  return dx * Math.cos(heading) + dy * Math.sin(heading) < -AT_RIGHT_ANGLES * Math.hypot(dx, dy);
}

export function isAllowedOn({ oneWay }: Surface, dx: number, dy: number): boolean {
  return oneWay.length === 0 || !oneWay.some((heading) => goesAgainst(heading, dx, dy));
}

/** With a price in it, a cost is no longer plain metres or seconds. */
export function unitsWithZones(units: Model['units'], zones: readonly Zone[]): Model['units'] {
  return units?.cost && zones.some(({ price }) => price !== 1) ? { ...units, cost: `weighted ${units.cost}` } : units;
}

function mayMeet({ bounds }: Shape, from: Point, to: Point): boolean {
  const isBeside = Math.max(from.x, to.x) < bounds[0] - ON_BORDER || Math.min(from.x, to.x) > bounds[2] + ON_BORDER;
  return (
    !isBeside && Math.max(from.y, to.y) >= bounds[1] - ON_BORDER && Math.min(from.y, to.y) <= bounds[3] + ON_BORDER
  );
}

/** What zones multiply by: a move's `time`, a cost that is not its time (`price`), and one that is (`both`). */
interface ZoneFactors {
  readonly time: number;
  readonly price: number;
  readonly both: number;
}

/** The parts into which the zones' borders cut a straight line: the share of each, and its middle. */
function stretchesOf(zones: readonly Zone[], from: Point, to: Point): (Point & { share: number })[] {
  const length = distance(from, to);
  const crossings = zones.flatMap(({ shapes }) => shapes.flatMap((shape) => shape.crossings(from, to)));
  const cuts = [0, ...crossings.filter((share) => share > 0 && share < 1).sort((a, b) => a - b), 1];
  return cuts.slice(1).flatMap((end, cut) => {
    const share = end - cuts[cut];
    return share < ON_BORDER
      ? []
      : { ...(length > 0 ? pointAlong(from, to, length * (end - share / 2)) : from), share };
  });
}

function covers({ shapes }: Zone, { x, y }: Point): boolean {
  return shapes.some((shape) => shape.contains(x, y));
}

/** How often a polyline enters a zone, and whether any stretch of it lies inside. */
export function passageThrough(zone: Zone, line: readonly Point[]): { entries: number; isInside: boolean } {
  if (!line.some((to, index) => index > 0 && zone.shapes.some((shape) => mayMeet(shape, line[index - 1], to)))) {
    return { entries: 0, isInside: false };
  }
  const stretches = line.slice(1).flatMap((to, index) => stretchesOf([zone], line[index], to));
  const inside = [line[0], ...stretches, line.at(-1)!].map((point) => covers(zone, point));
  return {
    entries: inside.filter((isIn, index) => isIn && inside[index - 1] === false).length,
    isInside: inside.slice(1, -1).includes(true),
  };
}

/** For a straight move that would otherwise be made at `speed`. Undefined if a one-way zone forbids it. */
function factorsOf(zones: readonly Zone[], from: Point, to: Point, speed: number): ZoneFactors | undefined {
  const factors = { time: 1, price: 1, both: 1 };
  for (const { x, y, share } of stretchesOf(zones, from, to)) {
    let [slowdown, price] = [1, 1];
    for (const zone of zones) {
      if (!covers(zone, { x, y })) continue;
      if (zone.oneWay !== undefined && goesAgainst(zone.oneWay, to.x - from.x, to.y - from.y)) return undefined;
      slowdown = Math.max(slowdown, speed / zone.speedLimitAt(x, y));
      price *= zone.price;
    }
    factors.time += share * (slowdown - 1);
    factors.price += share * (price - 1);
    factors.both += share * (slowdown * price - 1);
  }
  return factors;
}

/** A model's moves, and what zones need to know of them. */
interface ZonedSite extends Pick<Model, 'states' | 'poses' | 'grid' | 'floors'> {
  readonly moves: StateGenerator;
  /** The robot's full speed, if moves take their time in seconds. */
  readonly speed?: number;
}

/**
 * The moves of cells or of a graph under zones. Each is the straight line to where it aims, and pays a zone by the
 * share of its length that lies inside. A cell's blocked move pays for its own cell.
 */
export function withZones(site: ZonedSite, zones: readonly Zone[]): StateGenerator {
  const { moves, grid, speed } = site;
  const { denseCount, starts, bounds, actions } = moves;
  function expand(state: number, sink: ChoiceSink): void {
    const from = poseOf(site, state);
    let isOffered = true;
    moves.expand(state, {
      addChoice(action, cost, intended, kind, duration = cost) {
        const to = poseOf(site, intended);
        const near = zonesBetween(zones, site.floors, state, intended);
        const met = from && to ? near.filter(({ shapes }) => shapes.some((shape) => mayMeet(shape, from, to))) : [];
        const length = from && to && met.length > 0 ? (grid?.cellSize ?? distance(from, to)) : 0;
        isOffered = true;
        if (!from || !to || length === 0) return sink.addChoice(action, cost, intended, kind, duration);
        const factors = factorsOf(met, from, to, speed === undefined || duration === 0 ? 0 : length / duration);
        isOffered = factors !== undefined;
        if (!factors) return;
        const paid = cost * (cost === duration ? factors.both : factors.price);
        sink.addChoice(action, paid, intended, kind, duration * factors.time);
      },
      addOutcome(next, probability) {
        if (isOffered) sink.addOutcome(next, probability);
      },
    });
  }
  return { denseCount, starts, bounds, actions, expand };
}
