// Lines of straight segments, each given by its corners with both ends.
import { distance, distanceToSegment, pointAlong, progressAlong, type Point } from './geometry.js';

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
