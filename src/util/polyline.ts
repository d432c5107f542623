// Lines of straight segments, each given by its corners with both ends.
import { bearing, distance, distanceToSegment, pointAlong, progressAlong, type Point, type Pose } from './geometry.js';

export function lengthOf(line: readonly Point[]): number {
  return line.slice(1).reduce((sum, corner, index) => sum + distance(line[index], corner), 0);
}

/** What is left of a line from its point that is nearest to `point`. It has at least two corners. */
export function remainderFrom(point: Point, line: readonly Point[]): Point[] {
  let [nearest, least] = [line[0], Infinity];
  let next = line.length - 1;
  for (let corner = 1; corner < line.length; corner++) {
    const [from, to] = [line[corner - 1], line[corner]];
    const foot = pointAlong(from, to, progressAlong(point, from, to));
    if (distance(point, foot) < least) [nearest, least, next] = [foot, distance(point, foot), corner];
  }
  return [nearest, ...line.slice(next)];
}

export function distanceToLine(point: Point, line: readonly Point[]): number {
  return distance(point, remainderFrom(point, line)[0]);
}

/** Some of a line's corners, such that the others lie within `tolerance` of the new line (Douglas and Peucker). */
export function simplified(line: readonly Point[], tolerance: number): Point[] {
  const [first, last] = [line[0], line.at(-1)!];
  const gaps = line.map((corner) => distanceToSegment(corner, first, last));
  const widest = gaps.indexOf(Math.max(...gaps));
  if (gaps[widest] <= tolerance) return [first, last];
  return [...simplified(line.slice(0, widest + 1), tolerance), ...simplified(line.slice(widest), tolerance).slice(1)];
}

/** Points along a line, with both its ends and all its corners, and no more than `spacing` apart. */
export function densified(line: readonly Point[], spacing: number): Point[] {
  const between = (from: Point, to: Point): Point[] => {
    const count = Math.ceil(distance(from, to) / spacing);
    return Array.from({ length: count }, (_, index) =>
      pointAlong(from, to, (distance(from, to) * (index + 1)) / count),
    );
  };
  return [line[0], ...line.slice(1).flatMap((corner, index) => between(line[index], corner))];
}

/** The first so many metres of a line. */
export function truncated(line: readonly Point[], metres: number): Point[] {
  let left = metres;
  for (let corner = 1; corner < line.length; corner++) {
    const length = distance(line[corner - 1], line[corner]);
    if (length >= left) return [...line.slice(0, corner), pointAlong(line[corner - 1], line[corner], left)];
    left -= length;
  }
  return [...line];
}

/** How many metres along a line its nearest point to `point` lies. */
export function metresAlong(point: Point, line: readonly Point[]): number {
  return lengthOf(line) - lengthOf(remainderFrom(point, line));
}

/** Each corner of a line, facing the next. The last faces on, as the line came. */
export function withHeadings(line: readonly Point[]): Pose[] {
  return line.map(({ x, y }, index) => {
    const from = Math.max(0, Math.min(index, line.length - 2));
    return { x, y, yaw: bearing(line[from], line[from + 1] ?? line[from]) };
  });
}
