export interface Point {
  readonly x: number;
  readonly y: number;
}

/** A pose on the floor. The yaw of a state or a goal is NaN if any heading will do. */
export interface Pose extends Point {
  readonly yaw: number;
}

export function distance(a: Point, b: Point): number {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

export function bearing(from: Point, to: Point): number {
  return Math.atan2(to.y - from.y, to.x - from.x);
}

/** The shorter turn from one heading to another, from -pi to pi. */
export function turnBetween(from: number, to: number): number {
  return Math.atan2(Math.sin(to - from), Math.cos(to - from));
}

/** How far `point` has come from `from` in the direction of `to`, in metres. */
export function progressAlong(point: Point, from: Point, to: Point): number {
  const length = distance(from, to);
  return length === 0 ? 0 : ((point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y)) / length;
}

/** The point that lies so many metres along a segment, or else its nearer end. */
export function pointAlong(from: Point, to: Point, metres: number): Point {
  const share = metres <= 0 ? 0 : Math.min(1, metres / distance(from, to));
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) };
}

export function distanceToSegment(point: Point, from: Point, to: Point): number {
  return distance(point, pointAlong(from, to, progressAlong(point, from, to)));
}
