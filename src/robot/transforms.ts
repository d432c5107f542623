import type { Pose } from '../util/geometry.js';

type Vector = readonly [x: number, y: number, z: number];
type Quaternion = readonly [x: number, y: number, z: number, w: number];

/** Where one frame lies in another. */
export interface Transform {
  readonly translation: Vector;
  readonly rotation: Quaternion;
}

/** One edge of tf's tree: where the frame `child` lies in the frame `parent`. */
export interface Link extends Transform {
  readonly parent: string;
  readonly child: string;
  /** Seconds, by the sender's clock. */
  readonly time: number;
  readonly isStatic: boolean;
}

const IDENTITY: Transform = { translation: [0, 0, 0], rotation: [0, 0, 0, 1] };
/** A detector that makes up a frame for each thing that it sees must not fill the memory. */
const FRAMES_KEPT = 10_000;

/** ROS 1 wrote frames with a leading slash, and some drivers still do. */
export function bareFrame(frame: string): string {
  return frame.replace(/^\//, '');
}

function multiply([ax, ay, az, aw]: Quaternion, [bx, by, bz, bw]: Quaternion): Quaternion {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

function conjugate([x, y, z, w]: Quaternion): Quaternion {
  return [-x, -y, -z, w];
}

function rotate(rotation: Quaternion, vector: Vector): Vector {
  const [x, y, z] = multiply(multiply(rotation, [...vector, 0]), conjugate(rotation));
  return [x, y, z];
}

function compose(outer: Transform, inner: Transform): Transform {
  const [x, y, z] = rotate(outer.rotation, inner.translation);
  const [dx, dy, dz] = outer.translation;
  return { translation: [x + dx, y + dy, z + dz], rotation: multiply(outer.rotation, inner.rotation) };
}

function inverse({ translation: [x, y, z], rotation }: Transform): Transform {
  return { translation: rotate(conjugate(rotation), [-x, -y, -z]), rotation: conjugate(rotation) };
}

/** The pose on the floor of one frame, given the pose in another and where that other lies. */
export function transformed(transform: Transform, pose: Pose = { x: 0, y: 0, yaw: 0 }): Pose {
  const turn: Quaternion = [0, 0, Math.sin(pose.yaw / 2), Math.cos(pose.yaw / 2)];
  const { translation, rotation } = compose(transform, { translation: [pose.x, pose.y, 0], rotation: turn });
  const [forwardX, forwardY] = rotate(rotation, [1, 0, 0]);
  return { x: translation[0], y: translation[1], yaw: Math.atan2(forwardY, forwardX) };
}

/**
 * The newest of each of tf's links. They are combined whatever their stamps: a localiser's correction changes slowly,
 * and waiting for its next one would only make the pose older.
 */
export class TransformTree {
  /** By the child's name. */
  private readonly links = new Map<string, Link>();

  /** Returns the link as it is kept, or nothing if it is no transform. */
  add(given: Link): Link | undefined {
    const [parent, child] = [bareFrame(given.parent), bareFrame(given.child)];
    const length = Math.hypot(...given.rotation);
    const isSound = length > 0 && Number.isFinite(length + Math.hypot(...given.translation));
    if (!isSound || !parent || !child || parent === child) return undefined;
    const [x, y, z, w] = given.rotation.map((part) => part / length);
    const link: Link = { ...given, parent, child, rotation: [x, y, z, w] };
    this.links.delete(child);
    this.links.set(child, link);
    if (this.links.size > FRAMES_KEPT) this.forgetOldest();
    return link;
  }

  clear(): void {
    this.links.clear();
  }

  get isEmpty(): boolean {
    return this.links.size === 0;
  }

  has(frame: string): boolean {
    const name = bareFrame(frame);
    return this.links.has(name) || [...this.links.values()].some(({ parent }) => parent === name);
  }

  /** The links from a frame up to its root. A loop is followed once. */
  linksAbove(frame: string): Link[] {
    const chain = new Set<Link>();
    let link = this.links.get(bareFrame(frame));
    for (; link && !chain.has(link); link = this.links.get(link.parent)) chain.add(link);
    return [...chain];
  }

  rootOf(frame: string): string {
    return this.linksAbove(frame).at(-1)?.parent ?? bareFrame(frame);
  }

  /** Where the frame `inner` lies in the frame `outer`, if the tree joins them. */
  lookUp(outer: string, inner: string): Transform | undefined {
    if (this.rootOf(outer) !== this.rootOf(inner)) return undefined;
    const inRoot = (frame: string): Transform =>
      this.linksAbove(frame).reduce<Transform>((below, link) => compose(link, below), IDENTITY);
    return compose(inverse(inRoot(outer)), inRoot(inner));
  }

  private forgetOldest(): void {
    for (const [child, { isStatic }] of this.links) if (!isStatic) return void this.links.delete(child);
    this.links.delete(this.links.keys().next().value!);
  }
}
