// Reduces a floor to a few places and the routes between them.
import { DistinctNames, LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { listedGenerator } from '../../model/explorer.js';
import { ROOM, type FloorRaster, type Roadmap } from '../../model/roadmap.js';
import { placesAlone } from '../../model/states.js';
import { sharedCopy } from '../../util/arrays.js';
import { InputError, LimitError } from '../../util/errors.js';
import { distance, type Point, type Pose } from '../../util/geometry.js';
import type { Site } from '../site.js';
import { facesOf } from './faces.js';
import { PlaceNetwork } from './passages.js';
import { centreOf, inMetres, inPixels, pixelAt, surfaceAt } from './pixels.js';
import type { FloorSpec } from './raster.js';
import { thresholdsOf, withoutLongCrossings, type AnchoredTrail } from './thresholds.js';
import { Tracer, type Trail } from './tracer.js';
import { TrailFinder } from './trails.js';

/** Every two of the start, the points and the regions are joined, so the work grows with the square of this. */
const MOST_ANCHORS = 250;
/** A speckled mask has thousands of parts. The largest get a place, and routes may still pass through the others. */
const MOST_CORES_OF_A_KIND = 24;
/** In square metres. Floor without a label gets a place for a lost robot to drive to, if there is this much. */
const LEAST_PLAIN_AREA = 1;
/** A point stands for its region if it lies at least this share as deep in it as any. */
const WELL_INSIDE = 0.5;

/** A place that the mission gives, in metres. The robot must fit there. */
export interface GivenPlace extends Pose {
  readonly name: string;
  readonly labels: readonly string[];
}

export function checkAnchorCount(count: number, source: string): void {
  if (count <= MOST_ANCHORS) return;
  const size = `${count} points and parts of regions are more than a roadmap's limit of ${MOST_ANCHORS}`;
  throw new LimitError(`${source}: ${size}. Use fewer, or cells.`);
}

export function fitsAt(floor: FloorRaster, point: Point): boolean {
  const inRaster = inPixels(floor, point);
  return pixelAt(floor, inRaster) >= 0 && surfaceAt(floor, inRaster).room === ROOM.clear;
}

/** The nearest centre of a pixel where the robot fits, in metres, if there is one. */
export function nearestFit(floor: FloorRaster, point: Point): Point | undefined {
  const { surfaceOf, surfaces, columns } = floor;
  const { x, y } = inPixels(floor, point);
  let [nearest, least] = [-1, Infinity];
  for (let pixel = 0; pixel < surfaceOf.length; pixel++) {
    if (surfaces[surfaceOf[pixel]].room !== ROOM.clear) continue;
    const squared = ((pixel % columns) + 0.5 - x) ** 2 + (Math.floor(pixel / columns) + 0.5 - y) ** 2;
    if (squared < least || nearest < 0) [nearest, least] = [pixel, squared];
  }
  return nearest < 0 ? undefined : inMetres(floor, centreOf(floor, nearest));
}

export function regionsIn({ regions }: FloorRaster, set: bigint): string[] {
  return regions.filter((_, region) => (set >> BigInt(region)) & 1n);
}

/** A point well inside each face that the given points do not serve. */
function coresOf(floor: FloorRaster, given: readonly Point[]): Point[] {
  if (floor.regions.length === 0) return [];
  const counts = new Map<bigint, number>();
  return facesOf(floor, given).flatMap(({ inside, area, core, isCramped, pointDepth }) => {
    const count = counts.get(inside) ?? 0;
    counts.set(inside, count + 1);
    if (count >= MOST_CORES_OF_A_KIND || (isCramped && count > 0)) return [];
    const isNeeded = inside ? pointDepth < WELL_INSIDE : pointDepth < 0 && area >= LEAST_PLAIN_AREA && !isCramped;
    return isNeeded ? [core] : [];
  });
}

/** The anchors are the given points, then the cores, then the thresholds. */
function trailsBetween(tracer: Tracer, anchors: readonly Point[], cores: readonly Point[]): AnchoredTrail[] {
  const { floor } = tracer;
  const finder = new TrailFinder(tracer, anchors);
  const isReversible = floor.surfaces.every(({ oneWay }) => oneWay.length === 0);
  // The cores of plain floor are for a lost robot to leave from. Only if there is no other plain place is one a goal.
  const isPlain = anchors.map((point) => surfaceAt(floor, point).inside === 0n);
  const isGoal = anchors.map(
    (point, anchor) => !cores.includes(point) || !isPlain[anchor] || anchor === isPlain.indexOf(true),
  );
  const goals = [...anchors.keys()].filter((anchor) => isGoal[anchor]);
  return anchors.flatMap((_, from) => {
    const bothWays = isReversible && isGoal[from];
    const targets = goals.filter((to) => (bothWays ? to > from : to !== from));
    return finder
      .trails(from, targets)
      .flatMap((trails, index) => trails.map((trail) => ({ from, to: targets[index], trail, bothWays })));
  });
}

function connect(
  floor: FloorRaster,
  given: readonly Point[],
  robotRadius: number,
  source: string,
): { network: PlaceNetwork; firstThreshold: number; anchorCount: number } {
  const cores = coresOf(floor, given);
  const anchors = [...given, ...cores];
  checkAnchorCount(anchors.length, source);
  if (anchors.length === 0) throw new InputError(`${source}: the roadmap has no places. Give "initial" as [x, y].`);
  const tracer = new Tracer(floor);
  let found = trailsBetween(tracer, anchors, cores);
  const thresholds = thresholdsOf(tracer, given, found, robotRadius);
  const anchorCount = anchors.length + thresholds.length;
  checkAnchorCount(anchorCount, source);
  if (thresholds.length > 0) found = trailsBetween(tracer, [...anchors, ...thresholds], cores);
  const network = new PlaceNetwork(tracer);
  given.forEach((point) => network.addPlace(point));
  cores.forEach((point) => network.addCore(point));
  thresholds.forEach((point) => network.addPlace(point));
  // Short trails go first, since long ones can afford to bend through their places.
  const ways = withoutLongCrossings(tracer, found, anchors.length).sort((a, b) => a.trail.cost - b.trail.cost);
  for (const { from, to, trail, bothWays } of ways) network.addTrail(from, to, trail, bothWays);
  return { network, firstThreshold: anchors.length, anchorCount };
}

/** A move between two of the places that are kept. Its corners are in metres. */
interface RoadmapMove {
  readonly to: number;
  readonly trail: Trail;
  readonly corners: readonly Point[];
}

function roadmapOf(floor: FloorRaster, moves: readonly RoadmapMove[][], firstPassage: number): Roadmap {
  const all = moves.flat();
  const starts = (counts: number[]): Uint32Array => {
    let sum = 0;
    return sharedCopy<Uint32Array>(Uint32Array, [0, ...counts.map((count) => (sum += count))]);
  };
  const isUnexplored = ({ trail }: RoadmapMove): number => +trail.spans.some(({ surface }) => surface.isUnexplored);
  return {
    floor,
    firstPassage,
    routeStart: starts(moves.map(({ length }) => length)),
    routeEnd: sharedCopy<Uint32Array>(
      Uint32Array,
      all.map(({ to }) => to),
    ),
    cornerStart: starts(all.map(({ corners }) => corners.length)),
    corners: sharedCopy<Float64Array>(
      Float64Array,
      all.flatMap(({ corners }) => corners.flatMap(({ x, y }) => [x, y])),
    ),
    routeUnexplored: sharedCopy<Uint8Array>(Uint8Array, all.map(isUnexplored)),
  };
}

/** What a move along a trail costs and takes. Its `corners` are in metres. */
export function priceOf(trail: Trail, corners: readonly Point[], speed: number): { cost: number; time: number } {
  const plain = corners.slice(1).reduce((sum, corner, index) => sum + distance(corners[index], corner), 0) / speed;
  const total = (weigh: (slowdown: number, price: number) => number): number =>
    trail.spans.reduce((sum, { length, surface }) => sum + length * weigh(surface.slowdown, surface.price), 0);
  const length = total(() => 1);
  const [cost, time] = [total((slowdown, price) => slowdown * price), total((slowdown) => slowdown)];
  return { cost: plain * (cost / length || 1), time: plain * (time / length || 1) };
}

function generatorOf(moves: readonly RoadmapMove[][], names: readonly string[], speed: number): Site['moves'] {
  const transitions = new TransitionBuilder();
  for (const ofPlace of moves) {
    transitions.addState();
    for (const { to, trail, corners } of ofPlace) {
      const { cost, time } = priceOf(trail, corners, speed);
      transitions.addAction(`goto_${names[to]}`, cost, time);
      transitions.addOutcome(to, 1);
    }
  }
  return listedGenerator(transitions.finish());
}

/**
 * The roadmap of a floor. Its first places are the `given` ones, in their order. Then come the cores of regions, named
 * after them, and last the thresholds and the places where routes pass, such as `wet@4.2,1.5`. `source` names the model
 * in a refusal.
 */
export function buildRoadmap(
  floor: FloorRaster,
  given: readonly GivenPlace[],
  { speed, robotRadius }: Pick<FloorSpec, 'speed' | 'robotRadius'>,
  source: string,
): Pick<Site, 'moves' | 'states' | 'labels' | 'poses' | 'roadmap'> {
  const points = given.map((place) => inPixels(floor, place));
  const { network, firstThreshold, anchorCount } = connect(floor, points, robotRadius, source);
  const ends = new Set(network.moves.flatMap((moves) => [...moves.keys()]));
  const kept = [...network.places.keys()].filter(
    (place) => place < given.length || ends.has(place) || network.moves[place].size > 0,
  );
  const numberOf = new Map(kept.map((place, number) => [place, number]));

  const labels = new LabelCollector();
  const distinct = new DistinctNames();
  floor.regions.forEach((region) => labels.declare(region));
  const poses = kept.map((place): Pose => given[place] ?? { ...inMetres(floor, network.places[place]), yaw: NaN });
  const names = kept.map((place, number) => {
    const regions = regionsIn(floor, surfaceAt(floor, network.places[place]).inside);
    for (const label of [...(given[place]?.labels ?? []), ...regions]) labels.add(label, number);
    const where =
      place < firstThreshold && regions.length > 0
        ? ''
        : `@${[poses[number].x, poses[number].y].map((metres) => +metres.toFixed(1)).join()}`;
    return distinct.next(given[place]?.name ?? (regions.join('+') || 'via') + where);
  });
  const moves = kept.map((place, from) =>
    [...network.moves[place]]
      .sort(([a], [b]) => a - b)
      .map(([end, trail]): RoadmapMove => {
        const to = numberOf.get(end)!;
        return {
          to,
          trail,
          corners: [poses[from], ...trail.points.slice(1, -1).map((point) => inMetres(floor, point)), poses[to]],
        };
      }),
  );
  return {
    moves: generatorOf(moves, names, speed ?? 1),
    states: placesAlone({ generated: 0, listed: names }),
    labels: labels.finish(),
    poses: sharedCopy<Float64Array>(
      Float64Array,
      poses.flatMap(({ x, y, yaw }) => [x, y, yaw]),
    ),
    roadmap: roadmapOf(floor, moves, kept.filter((place) => place < anchorCount).length),
  };
}
