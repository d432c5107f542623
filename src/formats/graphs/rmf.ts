// Open-RMF's nav graphs, after rmf_fleet_adapter/src/rmf_fleet_adapter/agv/parse_graph.cpp.
import { distance, type Point } from '../../util/geometry.js';
import { quote } from '../../util/text.js';
import { COUNT, NOT_NEGATIVE, PROBABILITY } from '../numbers.js';
import { DEFAULT_FRAME } from '../world.js';
import type { Value } from '../yaml/value.js';
import type { RouteEdge, RouteGraph, RouteNode } from './graph.js';
import { GRAPH_KEYS, optionalLimit } from './route-graph.js';

export const RMF_KEYS = [...GRAPH_KEYS, 'lift_cost'];

/** Each is a label for the vertices with the option `is_<label>`. */
const KINDS_OF_VERTEX = ['charger', 'parking_spot', 'holding_point', 'passthrough_point'];

/** The options of a lane that make it slower in RMF. */
const IGNORED_OPTIONS = {
  door_name: 'doors',
  dock_name: 'docks',
  orientation_constraint: 'orientation constraints',
  mutex: 'mutex groups',
  demo_mock_lift_name: 'mock lifts',
};

/** RMF refuses a lift whose vertices are farther apart than this, in metres. */
const LIFT_ALIGNMENT = 0.1;

interface Vertex extends Omit<RouteNode, 'name'> {
  readonly name?: string;
  readonly lift?: string;
  readonly value: Value;
}

/** The two numbers and the options of a vertex or a lane. */
function partsOf(value: Value, form: string): Value[] {
  const parts = value.isList ? value.items() : [];
  if (parts.length > 3) {
    const cure = 'If this is a traffic-editor building, make its nav graph with "building_map_generator nav".';
    value.problems.stop(value.message(`expected ${form}, but found ${parts.length} items. ${cure}`));
  }
  if (parts.length < 2) value.error(`expected ${form}.`);
  return parts;
}

function readVertex(value: Value, levelLabels: readonly string[]): Vertex {
  const [x, y, rest] = partsOf(value, '[x, y, { options }]');
  const options = rest?.fields();
  const [name, lift] = ['name', 'lift'].map((key) => options?.getName(key)?.name());
  const kinds = KINDS_OF_VERTEX.filter((kind) => options?.get(`is_${kind}`)?.flag());
  const labels = [...kinds, ...(lift ? ['lift'] : []), ...levelLabels];
  return { x: x?.number() ?? 0, y: y?.number() ?? 0, name, lift, labels, value };
}

/** Its ends count from the level's `first` vertex. */
function readLane(value: Value, first: number, count: number): RouteEdge[] {
  const parts = partsOf(value, '[from, to, { options }]');
  const [from, to] = parts.slice(0, 2).map((end) => {
    const index = end.number(COUNT);
    if (index === undefined || index < count) return index;
    return end.error(`there is no vertex ${index}: the level has ${count}, counted from 0. Correct the lane.`);
  });
  const options = parts[2]?.fields();
  const cost = options?.get('cost')?.number(NOT_NEGATIVE);
  const success = options?.get('success')?.number(PROBABILITY);
  const speedLimit = optionalLimit(options?.get('speed_limit'));
  const ignored = Object.entries(IGNORED_OPTIONS).flatMap(([key, noun]) => (options?.getName(key) ? noun : []));
  return from === undefined || to === undefined
    ? []
    : [{ from: first + from, to: first + to, cost, success, speedLimit, ignored }];
}

/** Moves the vertices of each lift to their centre, so that a ride has no length. */
function withLiftsCentred(vertices: readonly Vertex[]): Vertex[] {
  const stopsOf = new Map<string | undefined, Vertex[]>();
  for (const vertex of vertices.filter(({ lift }) => lift !== undefined)) {
    if (!stopsOf.has(vertex.lift)) stopsOf.set(vertex.lift, []);
    stopsOf.get(vertex.lift)!.push(vertex);
  }
  const centres = new Map<string | undefined, Point>();
  for (const [lift, stops] of stopsOf) {
    const mean = (axis: 'x' | 'y'): number =>
      stops[0][axis] + stops.reduce((sum, stop) => sum + stop[axis] - stops[0][axis], 0) / stops.length;
    const astray = stops.find((stop) => distance(stop, stops[0]) > LIFT_ALIGNMENT);
    if (!astray) centres.set(lift, { x: mean('x'), y: mean('y') });
    astray?.value.warn(
      `it is over ${LIFT_ALIGNMENT} m from the first vertex of lift ${quote(lift!)}, which RMF refuses. Align them.`,
    );
  }
  return vertices.map((vertex) => ({ ...vertex, ...centres.get(vertex.lift) }));
}

/** A lift joins each of its vertices with the next one in the file, both ways. */
function liftEdges(vertices: readonly Vertex[]): RouteEdge[] {
  const lastStop = new Map<string, number>();
  return vertices.flatMap(({ lift }, stop) => {
    if (lift === undefined) return [];
    const before = lastStop.get(lift);
    lastStop.set(lift, stop);
    if (before === undefined) return [];
    return [
      { from: before, to: stop, isLift: true },
      { from: stop, to: before, isLift: true },
    ];
  });
}

/** A vertex without a name goes by its index among all the file's vertices. */
function nodesOf(vertices: readonly Vertex[]): RouteNode[] {
  const named = new Map<string, Vertex>();
  for (const vertex of vertices) {
    if (vertex.name === undefined) continue;
    const twin = named.get(vertex.name)?.value;
    if (twin) vertex.value.error(`${quote(vertex.name)} is defined twice, first on line ${twin.line}. Rename one.`);
    else named.set(vertex.name, vertex);
  }
  return vertices.map(({ name, x, y, labels, level }, index) => {
    let generated = String(index);
    while (named.has(generated)) generated += '_';
    return { name: name ?? generated, x, y, labels, level };
  });
}

export function parseRmf(root: Value): RouteGraph {
  const vertices: Vertex[] = [];
  const lanes: RouteEdge[] = [];
  const levels = root.peek('levels')!.entries('level');
  for (const [floor, [name, level]] of [...levels].entries()) {
    const fields = level.fields();
    const first = vertices.length;
    for (const item of fields.need('vertices', '[]')?.items() ?? []) {
      const vertex = item.called(`vertex ${vertices.length - first} of ${level.subject}`);
      vertices.push({ ...readVertex(vertex, levels.size > 1 ? [name] : []), level: floor });
    }
    for (const item of fields.need('lanes', '[]')?.items() ?? []) {
      lanes.push(...readLane(item.called(`a lane of ${level.subject}`), first, vertices.length - first));
    }
  }
  return {
    nodes: nodesOf(withLiftsCentred(vertices)),
    levels: [...levels.keys()],
    edges: lanes.concat(liftEdges(vertices)),
    frame: DEFAULT_FRAME,
    labels: ['charger', 'parking_spot'],
    aliases: new Map(vertices.map((_, index) => [String(index), index])),
  };
}
