// Topological maps of LCAS's topological_navigation.
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, PROBABILITY } from '../numbers.js';
import { yawOfQuaternion } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import type { RouteEdge, RouteGraph, RouteNode } from './graph.js';
import { optionalLimit } from './route-graph.js';
import { inOneFrame } from './tmap2-frames.js';

const SPEED_PARAMETERS = ['top_vel', 'max_vel_x'];

function readPose(node: Fields): Pick<RouteNode, 'x' | 'y' | 'yaw'> {
  const pose = node.need('pose', '{ position: { x: 0, y: 0 } }')?.fields();
  const position = pose?.need('position', '{ x: 0, y: 0 }')?.fields();
  const [x, y] = ['x', 'y'].map((axis) => position?.need(axis, '0')?.number() ?? 0);
  const orientation = pose?.get('orientation')?.fields();
  return { x, y, yaw: yawOfQuaternion(['x', 'y', 'z', 'w'].map((part) => orientation?.get(part)?.number() ?? 0)) };
}

/** `config` is a map of settings in early files, and a list of parameters to reconfigure in later ones. */
function speedLimitOf(edge: Fields): number | undefined {
  const config = edge.get('config');
  const parameters = config?.isList ? config.items() : [];
  const parameter = parameters.find((item) => SPEED_PARAMETERS.includes(item.peek('name')?.scalar ?? ''));
  return optionalLimit(edge.get('top_vel') ?? config?.peek('top_vel') ?? parameter?.peek('value'));
}

/** A restriction says which robots may use a node or an edge. `True` allows all. */
function isRestricted(fields: Fields): boolean {
  return ['restrictions', 'restrictions_planning'].some((key) => !/^(true|)$/i.test(fields.get(key)?.scalar ?? ''));
}

export function parseTmap2(root: Value, settings: Fields): RouteGraph {
  const nodes: RouteNode[] = [];
  const nodeFields: Fields[] = [];
  const numberOf = new Map<string, number>();
  for (const item of (root.peek('nodes') ?? root).items()) {
    const entry = item.called('').fields();
    const value = entry.need('node', '{ name: ... }');
    const fields = value?.called(`node ${quote(value.peek('name')?.scalar ?? '')}`).fields();
    const named = fields?.need('name', '<name>');
    const name = named?.name();
    if (!fields || !named || name === undefined) continue;
    if (numberOf.has(name)) {
      const first = nodeFields[numberOf.get(name)!].need('name')!.line;
      named.called(fields.owner.subject).error(`it is defined twice, first on line ${first}. Remove or rename one.`);
      continue;
    }
    const tags = entry.get('meta')?.peek('tag')?.oneOrMore() ?? [];
    numberOf.set(name, nodes.length);
    nodes.push({
      name,
      ...readPose(fields),
      labels: tags.flatMap((tag) => (tag.scalar === '' ? [] : (tag.name() ?? []))),
    });
    nodeFields.push(fields);
  }

  const edges: RouteEdge[] = [];
  nodeFields.forEach((fields, from) => {
    for (const item of fields.get('edges')?.items() ?? []) {
      const edge = item.called(`an edge of ${fields.owner.subject}`).fields();
      const target = edge.need('node', '<name>');
      const name = target?.name();
      if (!target || name === undefined) continue;
      const to =
        numberOf.get(name) ??
        target.error(`there is no node ${quote(name)}. ${suggestion(name, [...numberOf.keys()])}`);
      const cost = edge.get('cost')?.number(NOT_NEGATIVE);
      const success = edge.get('success')?.number(PROBABILITY);
      const ignored = isRestricted(edge) || (to !== undefined && isRestricted(nodeFields[to])) ? ['restrictions'] : [];
      if (to !== undefined) edges.push({ from, to, cost, success, speedLimit: speedLimitOf(edge), ignored });
    }
  });
  return { ...inOneFrame(nodes, nodeFields, root.peek('transformation'), settings.get('frame')?.scalar), edges };
}
