// The MDP that a route graph stands for, whatever its format.
import { LabelCollector, TransitionBuilder } from '../../model/builder.js';
import { listedGenerator } from '../../model/explorer.js';
import { checkModelSize } from '../../model/limits.js';
import { placesAlone } from '../../model/states.js';
import { unitsOfTravel, unitsWithTimes } from '../../site/site.js';
import { shared, sharedCopy } from '../../util/arrays.js';
import type { SourceText } from '../../util/source.js';
import { quote } from '../../util/text.js';
import { StateLookup } from '../mission/state-lookup.js';
import { readExpression } from '../mission/variables/expressions.js';
import { NOT_NEGATIVE, POSITIVE, PROBABILITY } from '../numbers.js';
import type { ModelFile, World } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import type { RouteEdge, RouteGraph } from './graph.js';
import { warnOfLosses } from './losses.js';

export const GRAPH_KEYS = ['success', 'cost', 'speed', 'edges'];
export const EDGE_KEYS = ['from', 'to', 'both_ways', 'cost', 'time', 'success', 'if'];

interface Traversal {
  readonly cost: number;
  readonly time?: number;
  readonly success: number;
  /** All must hold for the edge to be offered. */
  readonly conditions: readonly SourceText[];
}

/** The robot's speed if cost is time. A speed alone asks for time, since it has no other use. */
function readSpeed(settings: Fields): number | undefined {
  const cost = settings.get('cost')?.word(['length', 'time']);
  if (cost === 'length') return undefined;
  return (cost === 'time' ? settings.need('speed', '0.5') : settings.get('speed'))?.number(POSITIVE);
}

function costOf(edge: RouteEdge, { nodes }: RouteGraph, speed: number | undefined): number {
  const length = Math.hypot(nodes[edge.to].x - nodes[edge.from].x, nodes[edge.to].y - nodes[edge.from].y);
  if (speed === undefined) return edge.cost ?? length;
  return edge.seconds ?? edge.cost ?? length / Math.min(speed * (edge.speedShare ?? 1), edge.speedLimit ?? Infinity);
}

/** What the mission's `edges` say, by `from * nodes + to`. */
function readOverrides(list: Value | undefined, graph: RouteGraph): Map<number, Partial<Traversal>> {
  const overrides = new Map<number, Partial<Traversal>>();
  if (!list) return overrides;
  const names = graph.nodes.map(({ name }) => name);
  const lookup = new StateLookup({ states: placesAlone({ generated: 0, listed: names }), aliases: graph.aliases });
  const keyOf = (from: number, to: number): number => from * names.length + to;
  const existing = new Set(graph.edges.map(({ from, to }) => keyOf(from, to)));
  for (const item of list.items()) {
    const fields = item.called('edge').fields(EDGE_KEYS);
    const [from, to] = ['from', 'to'].map((end) => lookup.named(fields.need(end, '<node>')));
    const cost = fields.get('cost')?.number(NOT_NEGATIVE);
    const success = fields.get('success')?.number(PROBABILITY);
    const time = fields.get('time')?.number(NOT_NEGATIVE);
    const condition = readExpression(fields.get('if'));
    if (from === undefined || to === undefined) continue;
    for (const [start, end] of fields.get('both_ways')?.flag()
      ? [
          [from, to],
          [to, from],
        ]
      : [[from, to]]) {
      const key = keyOf(start, end);
      if (!existing.has(key)) {
        const ends = `from ${quote(names[start])} to ${quote(names[end])}`;
        fields.owner.error(`the graph has no edge ${ends}. Edges are directed: name one that the file has.`);
      }
      const earlier = overrides.get(key);
      overrides.set(key, {
        cost: cost ?? earlier?.cost,
        time: time ?? earlier?.time,
        success: success ?? earlier?.success,
        conditions: [...(earlier?.conditions ?? []), ...(condition ? [condition] : [])],
      });
    }
  }
  return overrides;
}

/** Per node and target: its traversals. Of parallel edges that are equally sure, only the cheapest matters. */
function traversalsOf(graph: RouteGraph, settings: Fields, speed: number | undefined): Map<number, Traversal[]>[] {
  const usualSuccess = settings.get('success')?.number(PROBABILITY) ?? 1;
  const liftCost = settings.get('lift_cost')?.number(NOT_NEGATIVE);
  const overrides = readOverrides(settings.get('edges'), graph);
  warnOfLosses(graph, settings, speed, ({ from, to }) => overrides.get(from * graph.nodes.length + to));
  const traversals = graph.nodes.map(() => new Map<number, Traversal[]>());
  for (const edge of graph.edges) {
    const override = overrides.get(edge.from * graph.nodes.length + edge.to);
    const time = override?.time;
    // With a speed, an edge costs its time.
    const given = override?.cost ?? (speed === undefined ? undefined : time);
    const cost = given ?? (edge.isLift ? liftCost : undefined) ?? costOf(edge, graph, speed);
    const success = override?.success ?? edge.success ?? usualSuccess;
    if (!Number.isFinite(cost)) {
      const ends = `from ${quote(graph.nodes[edge.from].name)} to ${quote(graph.nodes[edge.to].name)}`;
      settings.owner.error(`the edge ${ends} has no finite cost. Check the nodes' coordinates and the speed.`);
    }
    const traversal = { cost, time, success, conditions: override?.conditions ?? [] };
    const parallel = traversals[edge.from].get(edge.to) ?? [];
    const twin = parallel.findIndex((other) => other.success === success);
    if (twin < 0) parallel.push(traversal);
    else if (cost < parallel[twin].cost) parallel[twin] = traversal;
    traversals[edge.from].set(edge.to, parallel);
  }
  return traversals;
}

/** Costs are metres unless the file gives costs of its own, which may be anything. */
function unitsOf(graph: RouteGraph, traversals: Map<number, Traversal[]>[], speed: number | undefined): World['units'] {
  if (speed === undefined && graph.edges.some(({ cost }) => cost !== undefined)) return undefined;
  const hasTimes = traversals.some((targets) => [...targets.values()].flat().some(({ time }) => time !== undefined));
  return hasTimes ? unitsWithTimes(unitsOfTravel(speed)) : unitsOfTravel(speed);
}

function graphWorld(graph: RouteGraph, settings: Fields): World {
  const { nodes, levels = [] } = graph;
  checkModelSize({ states: nodes.length, actions: graph.edges.length }, settings.owner.place);
  const transitions = new TransitionBuilder();
  const labels = new LabelCollector();
  const poses = shared<Float64Array>(Float64Array, 3 * nodes.length);
  const intended: number[] = [];
  graph.labels?.forEach((label) => labels.declare(label));
  const speed = readSpeed(settings);
  const traversals = traversalsOf(graph, settings, speed);
  traversals.forEach((targets, state) => {
    const { x, y, yaw = NaN } = nodes[state];
    poses.set([x, y, yaw], 3 * state);
    nodes[state].labels?.forEach((label) => labels.add(label, state));
    transitions.addState();
    for (const [target, parallel] of targets) {
      for (const { cost, time, success } of parallel) {
        transitions.addAction(`goto_${nodes[target].name}`, cost, time);
        transitions.addOutcome(target, success);
        transitions.addOutcome(state, 1 - success);
        intended.push(target);
      }
    }
  });
  return {
    moves: listedGenerator({ ...transitions.finish(), choiceIntended: sharedCopy<Uint32Array>(Uint32Array, intended) }),
    states: placesAlone({ generated: 0, listed: nodes.map(({ name }) => name) }),
    floors:
      levels.length > 1 ? { names: levels, ofPlace: Uint32Array.from(nodes, ({ level = 0 }) => level) } : undefined,
    labels: labels.finish(),
    poses,
    frame: graph.frame,
    units: unitsOf(graph, traversals, speed),
    speed,
    conditions: traversals.flatMap((targets, from) =>
      [...targets].flatMap(([move, [{ conditions }]]) => conditions.map((condition) => ({ from, move, condition }))),
    ),
    starts: [],
    aliases: graph.aliases,
  };
}

/** A route graph format, given its parser. */
export function graphFile(
  format: string,
  root: Value,
  parse: (root: Value, settings: Fields) => RouteGraph,
  keys = GRAPH_KEYS,
): ModelFile {
  return {
    format,
    keys,
    read(settings) {
      const graph = parse(root, settings);
      if (graph.edges.length === 0) {
        root.problems.stop(root.message('the graph has no edges. Check that the file is complete.'));
      }
      return graphWorld(graph, settings);
    },
  };
}

/** A limit that the file gives. These formats write 0 for "none". */
export function optionalLimit(value: Value | undefined): number | undefined {
  const limit = value?.number();
  return limit !== undefined && limit > 0 ? limit : undefined;
}
