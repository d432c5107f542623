// Chooses the points of a floor that searches run on: a lattice, and the corners that routes bend round.
import { ROOM } from '../../model/roadmap.js';
import type { Point } from '../../util/geometry.js';
import { centreOf, groupsOf } from './pixels.js';
import type { Tracer } from './tracer.js';

/** The lattice has about this many points, however many pixels there are. */
const LATTICE_POINTS = 7000;
const LEAST_SPACING = 4;

export interface Waypoints {
  /** Of the lattice, in pixels. */
  readonly spacing: number;
  /** Per surface: a number that it shares with those that a search treats alike, or -1 if the robot does not fit. */
  readonly kindOf: Int32Array;
  readonly lattice: readonly Point[];
  readonly corners: readonly Point[];
}

/** In each square of the lattice, the pixel of each kind that is nearest to its middle. */
function latticeOf({ floor, depth }: Tracer, kindOf: Int32Array, spacing: number): Point[] {
  const { columns, rows, surfaceOf } = floor;
  const points: Point[] = [];
  for (let bottom = 0; bottom < rows; bottom += spacing) {
    for (let left = 0; left < columns; left += spacing) {
      const [right, top] = [Math.min(columns, left + spacing), Math.min(rows, bottom + spacing)];
      const [x, y] = [(left + right) >> 1, (bottom + top) >> 1];
      if (2 * depth[y * columns + x] >= spacing) {
        if (kindOf[surfaceOf[y * columns + x]] >= 0) points.push(centreOf(floor, y * columns + x));
        continue;
      }
      const nearest: { pixel: number; away: number }[] = [];
      for (let row = bottom; row < top; row++) {
        for (let column = left; column < right; column++) {
          const pixel = row * columns + column;
          const kind = kindOf[surfaceOf[pixel]];
          const away = (column - x) ** 2 + (row - y) ** 2;
          if (kind >= 0 && away < (nearest[kind]?.away ?? Infinity)) nearest[kind] = { pixel, away };
        }
      }
      nearest.forEach(({ pixel }) => points.push(centreOf(floor, pixel)));
    }
  }
  return points;
}

/** The pixels that face a convex corner of another kind: one of each kind in each square of side `spacing`. */
function convexCorners({ floor, depth }: Tracer, kindOf: Int32Array, spacing: number): Point[] {
  const { columns, rows, surfaceOf } = floor;
  const taken = new Set<number>();
  const points: Point[] = [];
  const faces = (pixel: number, across: number, up: number): boolean => {
    const other = kindOf[surfaceOf[pixel + across + up]];
    return (
      other !== kindOf[surfaceOf[pixel]] &&
      other !== kindOf[surfaceOf[pixel + across]] &&
      other !== kindOf[surfaceOf[pixel + up]]
    );
  };
  for (let row = 1; row < rows - 1; row++) {
    for (let column = 1, pixel = row * columns + 1; column < columns - 1; column++, pixel++) {
      if (depth[pixel] > 0 || kindOf[surfaceOf[pixel]] < 0) continue;
      if (!(
        faces(pixel, 1, columns) ||
        faces(pixel, -1, columns) ||
        faces(pixel, 1, -columns) ||
        faces(pixel, -1, -columns)
      ))
        continue;
      const square = Math.floor(row / spacing) * columns + Math.floor(column / spacing);
      const key = square * kindOf.length + kindOf[surfaceOf[pixel]];
      if (!taken.has(key)) points.push(centreOf(floor, pixel));
      taken.add(key);
    }
  }
  return points;
}

export function waypointsOf(tracer: Tracer): Waypoints {
  const { surfaceOf } = tracer.floor;
  // A mask may have a hundred speeds, so weights within a half of each other count as one.
  const kindOf = groupsOf(tracer.floor, ({ room, inside, near, hazards, slowdown, price, oneWay }) => {
    return room === ROOM.clear
      ? [inside, near, hazards, Math.round(2 * Math.log2(slowdown * price)), ...oneWay].join()
      : undefined;
  });
  let clear = 0;
  for (let pixel = 0; pixel < surfaceOf.length; pixel++) if (kindOf[surfaceOf[pixel]] >= 0) clear++;
  const spacing = Math.max(LEAST_SPACING, Math.ceil(Math.sqrt(clear / LATTICE_POINTS)));
  return {
    spacing,
    kindOf,
    lattice: latticeOf(tracer, kindOf, spacing),
    corners: convexCorners(tracer, kindOf, spacing >> 1),
  };
}
