// The contents of mission/markers. rclnodejs takes 20 microseconds for each point, so every list of points is bounded.
import { choiceAt, stepTo, type Position } from '../../execution/route.js';
import { actionName, intendedState, poseOf, type Grid, type Model } from '../../model/model.js';
import { polylineBetween, polylineOf } from '../../model/polyline.js';
import { areaOf, type FloorRaster } from '../../model/roadmap.js';
import type { Plan } from '../../planner/plan.js';
import { labelColour } from '../../report/palette.js';
import { positions, range } from '../../util/arrays.js';

interface MarkerPoint {
  x: number;
  y: number;
  z: number;
}

/** The fields of visualization_msgs/Marker that Rondo sets. Its stamp stays 0, so RViz takes the latest frame. */
export interface Marker {
  header: { frame_id: string };
  ns: string;
  id: number;
  type: number;
  action: number;
  pose: { position: MarkerPoint; orientation: MarkerPoint & { w: number } };
  scale: MarkerPoint;
  color: { r: number; g: number; b: number; a: number };
  points: MarkerPoint[];
  text: string;
}

const SHAPE = { arrow: 0, lineStrip: 4, lineList: 5, cubeList: 6, sphereList: 7, text: 9 };
const ADD = 0;
const DELETE_ALL = 3;

const MAX_REGIONS = 32;
const MAX_REGION_POINTS = 640;
const LEAST_TILE = 0.1;
const MAX_EDGES = 200;
const MAX_ROUTE_STEPS = 2000;
const MAX_ROUTE_POINTS = 100;
const MAX_ROUTE_CORNERS = 300;
const ORIGIN: MarkerPoint = { x: 0, y: 0, z: 0 };

function poseAt(position: MarkerPoint, yaw = 0): Marker['pose'] {
  return { position, orientation: { x: 0, y: 0, z: Math.sin(yaw / 2), w: Math.cos(yaw / 2) } };
}

function rgba(hex: string, a = 1): Marker['color'] {
  const [r, g, b] = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16) / 255);
  return { r, g, b, a };
}

function marker(model: Model, ns: string, fields: Partial<Marker>): Marker {
  const header = { frame_id: model.frame };
  const look = { pose: poseAt(ORIGIN), scale: ORIGIN, color: rgba('#ffffff'), points: [], text: '' };
  return { header, ns, id: 0, type: SHAPE.arrow, action: ADD, ...look, ...fields };
}

function caption(model: Model, ns: string, id: number, text: string, at: MarkerPoint, colour: string): Marker {
  const look = { pose: poseAt(at), scale: { x: 0, y: 0, z: 0.4 }, color: rgba(colour) };
  return marker(model, ns, { id, type: SHAPE.text, text: text.slice(0, 80), ...look });
}

/** The positions of those states that have one. */
function pointsOf(model: Model, states: readonly number[], z: number): MarkerPoint[] {
  return states.flatMap((state) => poseOf(model, state) ?? []).map(({ x, y }) => ({ x, y, z }));
}

/** At most `count` items, evenly spaced, with the first and the last. */
function thinned(items: ArrayLike<number>, count: number): number[] {
  if (items.length <= count) return Array.from(items);
  return Array.from({ length: count }, (_, index) => items[Math.round((index * (items.length - 1)) / (count - 1))]);
}

/** A region of a map as square tiles, which double in size until at most `budget` of them cover it. */
function tiles(grid: Omit<Grid, 'blocked'>, cells: Uint32Array, states: Uint32Array, budget: number): Partial<Marker> {
  for (let span = 1; ; span *= 2) {
    const covered = new Set<number>();
    for (let at = 0; at < states.length && 2 * states[at] < cells.length && covered.size <= budget; at++) {
      const [column, row] = [cells[2 * states[at]], cells[2 * states[at] + 1]];
      covered.add(Math.floor(row / span) * grid.columns + Math.floor(column / span));
    }
    if (covered.size > budget) continue;
    const side = span * grid.cellSize;
    const [x, y, yaw] = grid.origin;
    const points = [...covered].map((tile) => ({
      x: ((tile % grid.columns) + 0.5) * side,
      y: (Math.floor(tile / grid.columns) + 0.5) * side,
      z: 0.01,
    }));
    return { type: SHAPE.cubeList, pose: poseAt({ x, y, z: 0 }, yaw), scale: { x: side, y: side, z: 0.01 }, points };
  }
}

/** A region of a roadmap as tiles. Undefined if the label has no area, or one too small to show. */
function areaTiles(floor: FloorRaster, label: string, budget: number): Partial<Marker> | undefined {
  const area = areaOf(floor, label, Math.ceil(LEAST_TILE / floor.cellSize));
  const covered = area ? positions(area.values) : [];
  if (!area || covered.length === 0) return undefined;
  const cells = Uint32Array.from(
    [...covered].flatMap((cell) => [cell % area.columns, Math.floor(cell / area.columns)]),
  );
  return tiles(area, cells, range(covered.length), budget);
}

function regions(model: Model): Marker[] {
  const { grid, roadmap } = model;
  const { cells } = model.states.places;
  const labels = [...model.labels].filter(([label]) => !model.states.jobs.includes(label)).slice(0, MAX_REGIONS);
  const budget = Math.floor(MAX_REGION_POINTS / labels.length);
  return labels.flatMap(([label, states], id) => {
    const points = pointsOf(model, thinned(states, budget), 0);
    if (points.length === 0) return [];
    const shape =
      grid && cells
        ? tiles(grid, cells, states, budget)
        : ((roadmap && areaTiles(roadmap.floor, label, budget)) ?? {
            type: SHAPE.sphereList,
            scale: { x: 0.4, y: 0.4, z: 0.4 },
            points,
          });
    return [
      marker(model, 'regions', { id, color: rgba(labelColour(id), 0.6), ...shape }),
      caption(model, 'names', id, label, { ...points[roadmap ? 0 : points.length >> 1], z: 0.6 }, labelColour(id)),
    ];
  });
}

/** The edges of a small graph, or the routes of a small roadmap. A map has RViz's own display. */
function edges(model: Model): Marker[] {
  const { stateCount, choiceStart } = model.mdp;
  const ends = new Map<string, MarkerPoint[]>();
  for (let state = 0; state < stateCount; state++) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const line = polylineOf(model, state, choice).map(({ x, y }) => ({ x, y, z: 0 }));
      for (let corner = 1; corner < line.length; corner++) {
        const points = line.slice(corner - 1, corner + 1);
        const names = new Set(points.map(({ x, y }) => `${x} ${y}`));
        if (names.size === 2) ends.set([...names].sort().join(), points);
      }
      if (ends.size > MAX_EDGES) return [];
    }
  }
  const look = { scale: { x: 0.02, y: 0, z: 0 }, color: rgba('#8892a0'), points: [...ends.values()].flat() };
  return ends.size > 0 ? [marker(model, 'graph', { type: SHAPE.lineList, ...look })] : [];
}

/** What changes only with the model. It starts by deleting all older markers, so it goes first in every array. */
export function sceneMarkers(whole: Model): Marker[] {
  const model = whole.origin?.base ?? whole;
  const clear = marker(model, '', { action: DELETE_ALL });
  return model.poses ? [clear, ...(model.grid ? [] : edges(model)), ...regions(model)] : [clear];
}

/** The states ahead if every action does what it aims for, until the route repeats itself. */
function routeAhead(model: Model, plan: Plan, position: Position): number[] {
  const states = [plan.productStates.modelState[position.productState]];
  const seen = new Set<number>();
  while (states.length < MAX_ROUTE_STEPS && position.productState >= 0) {
    const key = position.productState + (position.memory.leg + 1) * plan.productStates.modelState.length;
    const choice = choiceAt(model, plan, position);
    if (choice < 0 || seen.has(key)) break;
    seen.add(key);
    const next = intendedState(model, states[states.length - 1], choice);
    states.push(next);
    position = stepTo(plan, position, choice, next).to;
  }
  return states;
}

/** The line through some states. A roadmap's is cut short, not thinned, since it would then cross walls. */
function lineThrough(model: Model, states: readonly number[], z: number): MarkerPoint[] {
  if (!model.roadmap) return pointsOf(model, thinned(states, MAX_ROUTE_POINTS), z);
  const line = pointsOf(model, [states[0]], z);
  for (let step = 1; step < states.length && line.length < MAX_ROUTE_CORNERS; step++) {
    for (const { x, y } of polylineBetween(model, states[step - 1], states[step]).slice(1)) line.push({ x, y, z });
  }
  return line.slice(0, MAX_ROUTE_CORNERS);
}

/** The route ahead and the current action. An `Executor` serves as the position. */
export function progressMarkers(model: Model, plan: Plan, position: Position): Marker[] {
  const choice = position.productState < 0 ? -1 : choiceAt(model, plan, position);
  if (choice < 0) return [];
  const states = routeAhead(model, plan, position);
  const route = lineThrough(model, states, 0.05);
  const [here = ORIGIN] = pointsOf(model, [states[0]], 0.1);
  const [from, to] = lineThrough(model, states.slice(0, 2), 0.1);
  const markers = [caption(model, 'action', 0, actionName(model, choice), { ...here, z: 1 }, '#ee7733')];
  if (route.length > 1) {
    const look = { scale: { x: 0.05, y: 0, z: 0 }, color: rgba('#3377ee'), points: route };
    markers.push(marker(model, 'route', { type: SHAPE.lineStrip, ...look }));
  }
  const length = to ? Math.hypot(to.x - from.x, to.y - from.y) : 0;
  if (length > 0) {
    // One cell of a fine map would be too short an arrow to see.
    const stretch = Math.max(1, 0.5 / length);
    const tip = { x: from.x + stretch * (to.x - from.x), y: from.y + stretch * (to.y - from.y), z: to.z };
    const look = { scale: { x: 0.08, y: 0.2, z: 0.2 }, color: rgba('#ee7733'), points: [from, tip] };
    markers.push(marker(model, 'action', { id: 1, type: SHAPE.arrow, ...look }));
  }
  return markers;
}
