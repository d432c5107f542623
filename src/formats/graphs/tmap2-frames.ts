// The frames of a tmap2. Its `transformation` places the map's own frame in a parent, and each node may name either.
import { quote } from '../../util/text.js';
import { DEFAULT_FRAME, yawOfQuaternion } from '../world.js';
import type { Fields, Value } from '../yaml/value.js';
import type { RouteNode } from './graph.js';

/** Where a frame lies in another. */
interface FrameOffset {
  readonly x: number;
  readonly y: number;
  readonly yaw: number;
}

/** tf2 ignores a leading slash. */
const frameNamed = (value: Value | undefined): string | undefined =>
  (!value?.isNull && value?.scalar?.replace(/^\//, '')) || undefined;

function readOffset(transformation: Value | undefined): FrameOffset {
  const partsOf = (key: string, parts: string): number[] =>
    [...parts].map((part) => transformation?.peek(key)?.peek(part)?.number() ?? 0);
  const [[x, y], rotation] = [partsOf('translation', 'xy'), partsOf('rotation', 'xyzw')];
  if (Math.hypot(rotation[0], rotation[1]) > 0.01 * Math.hypot(...rotation)) {
    transformation?.peek('rotation')?.warn('it tilts the map, but Rondo applies only its turn about the vertical.');
  }
  return { x, y, yaw: yawOfQuaternion(rotation) ?? 0 };
}

function moved(node: RouteNode, { x, y, yaw }: FrameOffset): RouteNode {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  const heading =
    node.yaw === undefined || yaw === 0 ? node.yaw : Math.atan2(Math.sin(node.yaw + yaw), Math.cos(node.yaw + yaw));
  return { ...node, x: x + cos * node.x - sin * node.y, y: y + sin * node.x + cos * node.y, yaw: heading };
}

function inverse({ x, y, yaw }: FrameOffset): FrameOffset {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return { x: -cos * x - sin * y, y: sin * x - cos * y, yaw: -yaw };
}

/** The nodes in one frame: the transformation's parent, or the map's own if that is `wanted`. */
export function inOneFrame(
  nodes: readonly RouteNode[],
  fields: readonly Fields[],
  transformation: Value | undefined,
  wanted: string | undefined,
): { nodes: RouteNode[]; frame: string } {
  const [parent = DEFAULT_FRAME, topological, child] = ['parent', 'topo_frame_id', 'child'].map((key) =>
    frameNamed(transformation?.peek(key)),
  );
  const own = [topological, child].filter((frame) => frame !== undefined && frame !== parent);
  const written = fields.map((node) => {
    const frame = frameNamed(node.get('nav_frame')) ?? frameNamed(node.get('parent_frame'));
    const key = /^\$\{transformation\.(\w+)\}$/.exec(frame ?? '')?.[1];
    return (key ? frameNamed(transformation?.peek(key)) : frame) ?? topological;
  });
  const outer = written.map((frame) => (own.includes(frame) ? parent : frame));
  const frame = outer.find(Boolean) ?? parent;
  const stray = outer.findIndex((other) => other !== undefined && other !== frame);
  fields[stray]?.owner.error(
    `its frame ${quote(outer[stray]!)} differs from ${quote(frame)}, and the file does not say how the two lie. ` +
      'Put all nodes in one frame.',
  );
  const offset = readOffset(transformation);
  if (frame === parent && own.includes(wanted)) {
    const back = inverse(offset);
    return {
      nodes: nodes.map((node, index) => (own.includes(written[index]) ? node : moved(node, back))),
      frame: wanted!,
    };
  }
  if (Object.values(offset).some(Boolean) && !written.some((name) => own.includes(name))) {
    transformation?.warn(`it has no effect, since the nodes are in the frame ${quote(frame)} already.`);
  }
  return { nodes: nodes.map((node, index) => (own.includes(written[index]) ? moved(node, offset) : node)), frame };
}
