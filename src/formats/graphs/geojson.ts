// Nav2's route graphs, after nav2_route/src/plugins/graph_file_loaders/geojson_graph_file_loader.cpp.
import { distance } from '../../util/geometry.js';
import { quote } from '../../util/text.js';
import { figure } from '../../util/words.js';
import { NOT_NEGATIVE, parseNumber, PROBABILITY } from '../numbers.js';
import { DEFAULT_FRAME } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import type { RouteEdge, RouteGraph, RouteNode } from './graph.js';
import { optionalLimit } from './route-graph.js';

interface GeoJsonPoint {
  readonly id: string;
  readonly name?: string;
  readonly frame?: string;
  readonly position: readonly number[];
  readonly value: Value;
}

/** Ids are numbers, so the 3.0 that a GIS program may write is node 3. */
function idKey(id: string): string {
  const number = parseNumber(id);
  return Number.isSafeInteger(number) && id.includes('.') ? String(number) : id.trim();
}

function readPoint(properties: Fields, geometry: Fields): GeoJsonPoint | undefined {
  const id = properties.need('id', '0')?.name();
  const position = geometry.need('coordinates', '[x, y]')?.numbers('[x, y]', 2, 4) ?? [0, 0];
  if (id === undefined) return undefined;
  const named = [properties.get('name'), properties.get('metadata')?.peek('name')];
  const name = named.find((value) => value?.scalar && !value.isNull)?.name();
  const value = properties.owner.called(`node ${quote(id)}`);
  return { id: idKey(id), name, frame: properties.get('frame')?.text(), position, value };
}

function hasOperations(value: Value | undefined): boolean {
  return value?.isMap ? value.fields().keys.length > 0 : value?.isList === true && value.items().length > 0;
}

/** Nav2 takes an edge as overridable unless it says otherwise. */
function isOverridable(properties: Fields): boolean {
  return properties.get('overridable')?.flag() ?? true;
}

function readEdge(properties: Fields, nodeOfId: Map<string, number>): RouteEdge | undefined {
  const [from, to] = ['startid', 'endid'].map((key) => {
    const value = properties.need(key, '<node id>');
    const id = value?.name();
    if (!value || id === undefined) return undefined;
    return nodeOfId.get(idKey(id)) ?? value.error(`there is no node ${quote(id)}. Add it, or remove the edge.`);
  });
  const metadata = properties.get('metadata')?.fields();
  const percent = optionalLimit(metadata?.get('speed_limit'));
  const cost = properties.get('cost')?.number(NOT_NEGATIVE);
  const settings = {
    // Nav2's graph saver writes an overridable cost of 0 for each edge that has none.
    cost: cost === 0 && isOverridable(properties) ? undefined : cost,
    success: (properties.get('success') ?? metadata?.get('success'))?.number(PROBABILITY),
    seconds: optionalLimit(metadata?.get('abs_time_taken')),
    speedLimit: optionalLimit(metadata?.get('abs_speed_limit')),
    speedShare: percent && Math.min(1, percent / 100),
    ignored: [
      ...(hasOperations(properties.get('operations')) ? ['operations'] : []),
      ...(parseNumber(metadata?.get('penalty')?.scalar ?? '0') ? ['penalties'] : []),
    ],
  };
  return from === undefined || to === undefined ? undefined : { from, to, ...settings };
}

/** Each node goes by its name. Nav2 itself reads only ids, so a name that is not unique gives way to the id. */
function nodesOf(points: readonly GeoJsonPoint[]): RouteNode[] {
  const uses = new Map<string, number>();
  for (const { id, name = id } of points) uses.set(name, (uses.get(name) ?? 0) + 1);
  const clashing = points.filter(({ name }) => name !== undefined && uses.get(name)! > 1);
  clashing[0]?.value.warn(`its name ${quote(clashing[0].name!)} is not unique, so such nodes are called <name>#<id>.`);
  return points.map(({ id, name, position: [x, y] }) => {
    return { name: name === undefined ? id : uses.get(name)! > 1 ? `${name}#${id}` : name, x, y };
  });
}

function frameOf(points: readonly GeoJsonPoint[]): string {
  const frame = points.find((point) => point.frame)?.frame ?? DEFAULT_FRAME;
  const other = points.find((point) => point.frame && point.frame !== frame);
  other?.value.error(`its frame ${quote(other.frame!)} differs from ${quote(frame)}. Put all nodes in one frame.`);
  return frame;
}

/** Warns of the first edge whose cost Nav2 would not use, and of the first whose limit looks like a share. */
function warnOfDoubts(
  lines: readonly Fields[],
  edges: readonly RouteEdge[],
  nodes: readonly RouteNode[],
  hasSpeed: boolean,
): void {
  const overridden = edges.findIndex(({ from, to, cost }, index) => {
    return (
      cost !== undefined &&
      isOverridable(lines[index]) &&
      Math.abs(cost - distance(nodes[from], nodes[to])) > cost / 100
    );
  });
  const cure = 'Set "overridable" to false on such edges to make Nav2 agree, or remove their costs.';
  lines[overridden]?.get('cost')?.warn(`Rondo uses it, but Nav2 prices an overridable edge by its length. ${cure}`);
  const slow = hasSpeed ? edges.findIndex(({ speedShare = 1 }) => speedShare <= 0.01) : -1;
  const limit = lines[slow]?.get('metadata')?.peek('speed_limit');
  const share = limit?.number() ?? 0;
  limit?.warn(
    `Nav2 and Rondo read it as a percentage, so the robot crawls at ${share}% of its speed. ` +
      `If you mean a share, write ${figure(100 * share)}. For metres a second, use abs_speed_limit.`,
  );
}

export function parseGeoJson(root: Value, settings: Fields): RouteGraph {
  const points: GeoJsonPoint[] = [];
  const lines: Fields[] = [];
  const nodeOfId = new Map<string, number>();
  for (const item of root.fields().need('features', '[...]')?.items() ?? []) {
    const feature = item.called('feature').fields();
    const geometry = feature.get('geometry')?.fields();
    const type = geometry?.need('type', 'Point')?.text();
    const isEdge = type ? type.endsWith('LineString') : feature.get('properties')?.peek('startid') !== undefined;
    if (!isEdge && type !== 'Point') continue;
    const value = feature.need('properties', '{...}');
    const id = value?.peek('id')?.scalar;
    const properties = value?.called(`${isEdge ? 'edge' : 'node'}${id ? ` ${quote(id)}` : ''}`).fields();
    if (properties && isEdge) lines.push(properties);
    const point = properties && !isEdge && readPoint(properties, geometry!);
    if (!point) continue;
    const twin = nodeOfId.get(point.id);
    if (twin === undefined) nodeOfId.set(point.id, points.push(point) - 1);
    else point.value.error(`it is defined twice, first on line ${points[twin].value.line}. Give each node its own id.`);
  }
  const edges = lines.flatMap((properties) => readEdge(properties, nodeOfId) ?? []);
  const nodes = nodesOf(points);
  if (edges.length === lines.length) warnOfDoubts(lines, edges, nodes, settings.get('speed') !== undefined);
  return { nodes, edges, frame: frameOf(points), aliases: nodeOfId };
}
