// A mission's map or graph as an SDF 1.6 world of primitive shapes, which Gazebo 11 and Gazebo Harmonic both load.
import { toWorld } from '../../model/grid.js';
import { poseOf, type Grid, type Model } from '../../model/model.js';
import { polylineOf } from '../../model/polyline.js';
import { areaOf } from '../../model/roadmap.js';
import { InputError, LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { harmonicWindow, lidar, robotSystems, worldSystems, type HarmonicOptions } from './harmonic.js';
import { coverWithRectangles, NEEDED } from './rectangles.js';
import { robotModel } from './robot.js';
import { box, collision, cylinder, solid, visual, type SdfShape } from './shapes.js';
import { element, fields, type Xml } from './xml.js';

interface WorldOptions {
  /** The obstacles. A graph has none. */
  readonly walls?: Grid;
  /** Without it, the world has no plugin and the robot no sensor. */
  readonly harmonic?: HarmonicOptions;
  colourOf: (labelIndex: number) => string;
}

/** Gazebo takes minutes to load even this many. */
const MAX_SHAPES = 100_000;
/** A step of Harmonic's takes far longer to compute, and its physics stays stable with longer ones. */
const STEP_SECONDS = { classic: 0.002, harmonic: 0.01 };
const WALL_HEIGHT = 0.5;
/** Markings lie in layers of this thickness, so that they do not flicker against each other. */
const PAINT = 0.001;
const MARGIN = 2;
/** A roadmap's regions are painted in squares of about this side. */
const PAINTED_SQUARE = 0.05;
/** More routes than this would only paint a map's whole floor grey. */
const MAX_ROADMAP_STRIPS = 2000;

function limited<T>(shapes: T[], what: string): T[] {
  if (shapes.length <= MAX_SHAPES) return shapes;
  const size = `${withCommas(shapes.length)} shapes, more than the limit of ${withCommas(MAX_SHAPES)}`;
  throw new LimitError(`The world's ${what} need ${size}. Crop the model, or clean the speckles off its map.`);
}

function staticModel(name: string, parts: Xml[]): Xml {
  return element('model', [element('static', 'true'), element('link', parts, { name: 'link' })], { name });
}

function boxesOver(
  cells: Uint8Array,
  { columns, cellSize, origin }: Omit<Grid, 'blocked'>,
  bottom: number,
  height: number,
): SdfShape[] {
  return coverWithRectangles(cells, columns).map((area) => {
    const centre = toWorld(origin, (area.column + area.width / 2) * cellSize, (area.row + area.height / 2) * cellSize);
    const geometry = box(area.width * cellSize, area.height * cellSize, height);
    return { pose: [...centre, bottom + height / 2, 0, 0, origin[2]], geometry };
  });
}

function wallModel(walls: Grid): Xml {
  const boxes = limited(boxesOver(walls.blocked, walls, 0, WALL_HEIGHT), 'walls');
  return staticModel(
    'walls',
    boxes.flatMap((shape, index) => solid(`wall_${index}`, shape, '#555b66')),
  );
}

function pointOf(model: Model, state: number): number[] | undefined {
  const pose = poseOf(model, state);
  return pose && [pose.x, pose.y];
}

function regionShapes(model: Model, label: string, layer: number): SdfShape[] {
  const { grid, roadmap } = model;
  const states = model.labels.get(label)!;
  const area = roadmap && areaOf(roadmap.floor, label, Math.ceil(PAINTED_SQUARE / roadmap.floor.cellSize));
  if (area?.values.includes(1))
    return boxesOver(
      area.values.map((value) => value * NEEDED),
      area,
      layer * PAINT,
      PAINT,
    );
  const { cells, generated } = model.states.places;
  if (grid && cells) {
    const inside = new Uint8Array(grid.columns * grid.rows);
    for (const state of states) {
      if (state < generated) inside[cells[2 * state + 1] * grid.columns + cells[2 * state]] = NEEDED;
    }
    return boxesOver(inside, grid, layer * PAINT, PAINT);
  }
  const points = new Map([...states].map((state) => pointOf(model, state)).map((point) => [String(point), point]));
  // Later labels get smaller discs, so that a node shows all that it has.
  const geometry = cylinder(0.2 + 0.3 * 0.85 ** layer, PAINT);
  return [...points.values()].flatMap((at) => (at ? { pose: [...at, (layer + 0.5) * PAINT, 0, 0, 0], geometry } : []));
}

/** One model for each label of a place. It is paint, which the robot does not feel. */
function regionModels(model: Model, { colourOf }: WorldOptions): Xml[] {
  return [...model.labels.keys()].flatMap((label, index) => {
    const shapes = model.states.jobs.includes(label) ? [] : limited(regionShapes(model, label, index + 1), 'labels');
    const parts = shapes.map((shape, part) => visual(`part_${part}`, shape, colourOf(index)));
    return parts.length > 0 ? [staticModel(`label_${index}_${label.replace(/[^\p{L}\p{N}]/gu, '_')}`, parts)] : [];
  });
}

function routeModels(model: Model): Xml[] {
  const { stateCount, choiceStart } = model.mdp;
  const strips = new Map<string, SdfShape>();
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const line = polylineOf(model, state, choice).map(({ x, y }) => [x, y]);
      for (let corner = 1; corner < line.length; corner++) {
        const [from, to] = [line[corner - 1], line[corner]];
        if (String(from) === String(to)) continue;
        const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
        const pose = [from[0] + dx / 2, from[1] + dy / 2, PAINT / 2, 0, 0, Math.atan2(dy, dx)];
        strips.set([String(from), String(to)].sort().join(' '), {
          pose,
          geometry: box(Math.hypot(dx, dy), 0.08, PAINT),
        });
      }
    }
  }
  if (model.roadmap && strips.size > MAX_ROADMAP_STRIPS) return [];
  const shapes = limited([...strips.values()], 'edges');
  return [
    staticModel(
      'routes',
      shapes.map((shape, index) => visual(`edge_${index}`, shape, '#8890a0')),
    ),
  ];
}

/** The corners of the smallest rectangle of pixels that holds every wall. */
function cornersOfWalls({ blocked, columns, rows, cellSize, origin }: Grid): number[][] {
  let [left, right, bottom, top] = [columns, 0, rows, 0];
  for (let pixel = blocked.indexOf(NEEDED); pixel >= 0; pixel = blocked.indexOf(NEEDED, pixel + 1)) {
    const [column, row] = [pixel % columns, Math.floor(pixel / columns)];
    [left, right] = [Math.min(left, column), Math.max(right, column + 1)];
    [bottom, top] = [Math.min(bottom, row), row + 1];
  }
  if (left > right) return [];
  return [left, right].flatMap((x) => [bottom, top].map((y) => toWorld(origin, x * cellSize, y * cellSize)));
}

/** The centre and size of a floor under all the states, routes and walls. */
function floorOf({ poses, roadmap }: Model, walls?: Grid): { centre: number[]; size: number[] } {
  const [low, high] = [
    [Infinity, Infinity],
    [-Infinity, -Infinity],
  ];
  const cover = (value: number, axis: number): void => {
    if (axis === 2 || Number.isNaN(value)) return;
    low[axis] = Math.min(low[axis], value - MARGIN);
    high[axis] = Math.max(high[axis], value + MARGIN);
  };
  poses!.forEach((value, slot) => cover(value, slot % 3));
  roadmap?.corners.forEach((value, slot) => cover(value, slot % 2));
  if (walls) cornersOfWalls(walls).forEach((corner) => corner.forEach(cover));
  return {
    centre: low.map((value, axis) => (value + high[axis]) / 2),
    size: low.map((value, axis) => high[axis] - value),
  };
}

function scenery(model: Model, { walls, harmonic }: WorldOptions): Xml[] {
  const { centre, size } = floorOf(model, walls);
  const floor = { pose: [...centre, 0, 0, 0, 0], geometry: element('plane', fields({ normal: [0, 0, 1], size })) };
  const sun = fields({ cast_shadows: 'false', diffuse: [0.8, 0.8, 0.8, 1], direction: [-0.3, 0.2, -0.9] });
  const span = Math.max(...size);
  const view = [centre[0], centre[1] - 0.55 * span, 0.8 * span, 0, 1, Math.PI / 2];
  const step = harmonic ? STEP_SECONDS.harmonic : STEP_SECONDS.classic;
  const physics = fields({ max_step_size: step, real_time_factor: 1, real_time_update_rate: 1 / step });
  return [
    element('physics', physics, { type: 'ode' }),
    ...(harmonic ? worldSystems(harmonic) : []),
    element('light', sun, { name: 'sun', type: 'directional' }),
    element(
      'gui',
      harmonic ? harmonicWindow(centre, size) : [element('camera', fields({ pose: view }), { name: 'overview' })],
    ),
    staticModel('ground', [collision('floor', floor, 1), visual('floor_visual', floor, '#e8e8e4')]),
  ];
}

/** The world's coordinates are those of the model's frame, and the robot stands in the initial state. */
export function sdfWorld(model: Model, options: WorldOptions): string {
  const start = poseOf(model, model.initial);
  if (!start) throw new InputError('A world needs poses, and the initial state has none. Give the states a "pose".');
  const { harmonic } = options;
  const parts = [
    ...scenery(model, options),
    ...(options.walls ? [wallModel(options.walls)] : []),
    ...(options.walls && !model.roadmap ? [] : routeModels(model)),
    ...regionModels(model, options),
    robotModel(
      [start.x, start.y, start.yaw || 0],
      harmonic && robotSystems(model.frame, harmonic),
      harmonic && [lidar()],
    ),
  ];
  const root = element('sdf', [element('world', parts, { name: 'rondo' })], { version: '1.6' });
  return `<?xml version="1.0"?>\n${root.join('\n')}\n`;
}
