// A map as a roadmap. Its places come from the mission's start and labels, so they are read here.
import { toWorld } from '../../model/grid.js';
import { ROOM, type FloorRaster } from '../../model/roadmap.js';
import { inPixels, pixelAt, surfaceAt } from '../../site/roadmap/pixels.js';
import { paintFloor } from '../../site/roadmap/raster.js';
import {
  buildRoadmap,
  checkAnchorCount,
  fitsAt,
  nearestFit,
  regionsIn,
  type GivenPlace,
} from '../../site/roadmap/roadmap.js';
import { boundsOf, type Shape } from '../../site/shapes.js';
import { unitsOfTravel } from '../../site/site.js';
import { unitsWithZones } from '../../site/zones.js';
import type { TaskSpec } from '../../task/spec.js';
import { distance, type Point } from '../../util/geometry.js';
import { quote } from '../../util/text.js';
import { readLevels } from '../mission/levels.js';
import { readShape, REGION_KEYS } from '../mission/shapes.js';
import { isConditional } from '../mission/variables/expressions.js';
import { readZones } from '../mission/zones.js';
import { DEFAULT_FRAME, type World } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import { maskOptions, readMapSettings } from './settings.js';

/** The name of the start, unless a point lies there too. */
const START = 'start';
/** Margins are rounded up to whole pixels, so a point may be moved by this many to where the robot fits. */
const NUDGE = 2;
/** Points that are nearer than this, in metres, are one place. */
const SAME_PLACE = 1e-3;

/** A point of the mission. The start's has no label. */
interface WrittenPoint {
  readonly value: Value;
  readonly label?: string;
}

function readGeometry(settings: Fields): { points: WrittenPoint[]; regions: Map<string, Shape[]> } {
  const points: WrittenPoint[] = [];
  const regions = new Map<string, Shape[]>();
  for (const [label, entry] of settings.get('labels')?.entries('label') ?? []) {
    if (isConditional(entry)) continue;
    for (const fields of entry.oneOrMore().flatMap((item) => (item.isMap ? item.fields(REGION_KEYS) : []))) {
      readLevels(fields.get('level'), undefined);
      for (const kind of fields.keys.filter((key) => key !== 'level')) {
        const value = fields.need(kind)!;
        const shape = kind === 'point' ? undefined : readShape(kind, value, maskOptions(settings));
        if (kind === 'point') points.push({ value, label });
        else if (shape) regions.set(label, [...(regions.get(label) ?? []), shape]);
      }
    }
  }
  const start = settings.get('initial');
  const initial = start?.peek('point') ? start.fields(['point']).need('point') : start;
  return { points: initial?.isList ? [...points, { value: initial }] : points, regions };
}

/** Where the robot stands for a point of the mission. */
function standingPoint(floor: FloorRaster, value: Value, point: Point): Point | undefined {
  if (fitsAt(floor, point)) return point;
  const nearest = nearestFit(floor, point);
  if (!nearest) {
    const cure = 'Lower robot_radius, or check negate and free_thresh in its file.';
    return value.problems.stop(value.message(`the robot fits nowhere on the map. ${cure}`));
  }
  const inRaster = inPixels(floor, point);
  const room = pixelAt(floor, inRaster) < 0 ? undefined : surfaceAt(floor, inRaster).room;
  if (room === ROOM.tight && distance(point, nearest) <= NUDGE * floor.cellSize) return nearest;
  const cause =
    room === undefined
      ? 'outside the map'
      : `${room === ROOM.wall ? 'in' : 'within robot_radius of'} a wall or unknown space`;
  const cure = `The nearest point where the robot fits is [${+nearest.x.toFixed(4)}, ${+nearest.y.toFixed(4)}].`;
  return value.error(`[${point.x}, ${point.y}] is ${cause}. ${cure}`);
}

function warnIfCramped(floor: FloorRaster, value: Value, point: Point): void {
  const { near, inside } = surfaceAt(floor, inPixels(floor, point));
  const [region] = regionsIn(floor, near & ~inside);
  if (region === undefined) return;
  value.warn(
    `it is within robot_radius of ${quote(region)}, so every route to or from it enters that region. Move it away.`,
  );
}

/** One place for each distinct point, and which of them is the start. */
function readPlaces(floor: FloorRaster, points: readonly WrittenPoint[]): { places: GivenPlace[]; starts: number[] } {
  const places: GivenPlace[] = [];
  const starts: number[] = [];
  for (const { value, label } of points) {
    const [x, y, yaw = NaN] = value.numbers('[x, y] or [x, y, yaw]', 2, 3) ?? [];
    const point = x === undefined ? undefined : standingPoint(floor, value, { x, y });
    if (!point) continue;
    let index = places.findIndex((place) => distance(place, point) < SAME_PLACE);
    if (index < 0) {
      index = places.push({ ...point, yaw, name: label ?? START, labels: [] }) - 1;
      warnIfCramped(floor, value, point);
    }
    const place = places[index];
    if (label === undefined) starts.push(index);
    else {
      if (Math.abs(place.yaw - yaw) > 0)
        value.warn(`its yaw has no effect, since ${quote(place.name)} gives this place another.`);
      places[index] = { ...place, yaw: Number.isNaN(place.yaw) ? yaw : place.yaw, labels: [...place.labels, label] };
    }
  }
  return { places, starts };
}

/** A route may pass over a point without visiting it, so a task that plainly forbids one does not do what it says. */
function warnOfAvoidedPoints(points: readonly WrittenPoint[], task: TaskSpec | undefined): void {
  const bans = [
    ...(task?.formula ?? '').matchAll(/\bavoid\s*\(([^)]*)\)|(?:\bG|\[\])[\s(]*!\s*(\([^)]*\)|[^\s&|)]+)/g),
  ];
  const avoided = new Set(bans.flatMap((ban) => (ban[1] ?? ban[2]).split(/[\s,|()"]+/)));
  for (const { value, label } of points) {
    if (label === undefined || !avoided.delete(label)) continue;
    value.warn(
      'the task avoids it, but a point has no area, so routes may pass over it. Write circle: [x, y, radius].',
    );
  }
}

export function readRoadmapWorld(root: Value, settings: Fields, task?: TaskSpec): World {
  const { problems, place: source } = settings.owner;
  for (const key of ['cell_size', 'slip']) settings.get(key)?.warn('it has no effect on a roadmap. Remove it.');
  if (!settings.getName('initial')) settings.need('initial', '[x, y]');
  const { map, robotRadius, speed } = readMapSettings(root, settings);
  const { points, regions } = readGeometry(settings);
  checkAnchorCount(points.filter(({ label }) => label !== undefined).length + regions.size, source);
  warnOfAvoidedPoints(points, task);
  const corners = [0, map.width].flatMap((x) =>
    [0, map.height].map((y) => toWorld(map.origin, x * map.resolution, y * map.resolution)),
  );
  const zones = readZones(settings, speed, boundsOf(corners));
  const floor = paintFloor({ map, robotRadius, speed, regions, zones }, source);
  const { places, starts } = readPlaces(floor, points);
  problems.check();
  return {
    ...buildRoadmap(floor, places, { speed, robotRadius }, source),
    units: unitsWithZones(unitsOfTravel(speed), zones),
    frame: DEFAULT_FRAME,
    occupancy: { map, robotRadius },
    starts,
    zones,
  };
}
