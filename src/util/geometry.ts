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

/** The least x and y, then the greatest. */
export type Box = readonly [number, number, number, number];

export function widened([left, bottom, right, top]: Box, margin: number): Box {
  return [left - margin, bottom - margin, right + margin, top + margin];
}

/** Whether any point of a segment lies in a box or on its border. */
export function meetsBox(from: Point, to: Point, box: Box): boolean {
  let [enters, leaves] = [0, 1];
  for (const [start, end, low, high] of [
    [from.x, to.x, box[0], box[2]],
    [from.y, to.y, box[1], box[3]],
  ]) {
    if (Math.max(start, end) < low || Math.min(start, end) > high) return false;
    if (start === end) continue;
    const shares = [(low - start) / (end - start), (high - start) / (end - start)];
    [enters, leaves] = [Math.max(enters, Math.min(...shares)), Math.min(leaves, Math.max(...shares))];
  }
  return enters <= leaves;
}
