// Passes over a raster, each in linear time. All lengths are in pixels, and a pixel's centre is at a half.
import { fromWorld, toWorld } from '../../model/grid.js';
import type { FloorRaster, Surface } from '../../model/roadmap.js';
import type { Point } from '../../util/geometry.js';

const FAR = 0xffff;
/** A point is kept this far inside its pixel, so that rounding cannot put it in another. */
const INSET = 1e-6;

export function centreOf({ columns }: FloorRaster, pixel: number): Point {
  return { x: (pixel % columns) + 0.5, y: Math.floor(pixel / columns) + 0.5 };
}

/** The pixel that holds a point, or -1 off the raster. */
export function pixelAt({ columns, rows }: FloorRaster, { x, y }: Point): number {
  return x >= 0 && x < columns && y >= 0 && y < rows ? Math.floor(y) * columns + Math.floor(x) : -1;
}

/** The surface under a point of the raster. */
export function surfaceAt(floor: FloorRaster, point: Point): Surface {
  return floor.surfaces[floor.surfaceOf[pixelAt(floor, point)]];
}

export function inPixels({ origin, cellSize }: Pick<FloorRaster, 'origin' | 'cellSize'>, point: Point): Point {
  const [x, y] = fromWorld(origin, point.x, point.y).map((metres) => {
    const whole = Math.floor(metres / cellSize + INSET);
    return Math.max(whole + INSET, metres / cellSize);
  });
  return { x, y };
}

export function inMetres({ origin, cellSize }: FloorRaster, point: Point): Point {
  const [x, y] = toWorld(origin, point.x * cellSize, point.y * cellSize);
  return { x, y };
}

/** The pixel beside another on side 0 to 3, or -1 off the raster. Side `s ^ 1` is opposite to `s`. */
export function neighbourOf({ columns, surfaceOf }: FloorRaster, pixel: number, side: number): number {
  if (side === 0) return pixel % columns > 0 ? pixel - 1 : -1;
  if (side === 1) return (pixel + 1) % columns > 0 ? pixel + 1 : -1;
  const next = side === 2 ? pixel - columns : pixel + columns;
  return next >= 0 && next < surfaceOf.length ? next : -1;
}

/** Per pixel: how many rows away the nearest marked pixel of its column is. */
function rowsToMark(marks: Uint8Array, columns: number): Uint16Array {
  const rise = new Uint16Array(marks.length);
  for (let pixel = 0; pixel < marks.length; pixel++) {
    if (!marks[pixel]) rise[pixel] = pixel < columns ? FAR : Math.min(FAR, rise[pixel - columns] + 1);
  }
  for (let pixel = marks.length - columns - 1; pixel >= 0; pixel--) {
    if (rise[pixel + columns] < rise[pixel]) rise[pixel] = rise[pixel + columns] + 1;
  }
  return rise;
}

/** Per pixel: 2 if it is marked, 1 if any point of it is nearer than `radius` to any point of one that is, else 0. */
export function withMargin(marks: Uint8Array, columns: number, radius: number): Uint8Array {
  const result = new Uint8Array(marks.length);
  const reach = Math.min(radius - INSET, FAR - 2);
  // Per rise: how many pixels of a row, from its own column on, a marked pixel covers.
  const widths = Int32Array.from({ length: reach > 0 ? Math.ceil(reach) + 1 : 0 }, (_, rise) => {
    return Math.ceil(Math.sqrt(reach ** 2 - Math.max(0, rise - 1) ** 2)) + 1;
  });
  const rise = rowsToMark(marks, columns);
  for (let first = 0; first < marks.length; first += columns) {
    for (let step = 1; step >= -1; step -= 2) {
      let pixel = step > 0 ? first : first + columns - 1;
      for (let count = 0, left = 0; count < columns; count++, pixel += step, left--) {
        if (rise[pixel] < widths.length) left = Math.max(left, widths[rise[pixel]]);
        if (marks[pixel]) result[pixel] = 2;
        else if (left > 0) result[pixel] = 1;
      }
    }
  }
  return result;
}

/**
 * Per pixel: its chamfer distance from the rim of its group, where the rim itself has 0. `groupOf` is per surface, and
 * `straight` and `diagonal` are the lengths of the two kinds of step.
 */
export function depthsOf(floor: FloorRaster, groupOf: Int32Array, straight: number, diagonal: number): Uint16Array {
  const { columns, rows, surfaceOf } = floor;
  const depth = new Uint16Array(surfaceOf.length);
  for (const step of [1, -1]) {
    const back = step * columns;
    for (let row = step > 0 ? 1 : rows - 2; row > 0 && row < rows - 1; row += step) {
      let pixel = row * columns + (step > 0 ? 1 : columns - 2);
      for (let count = 2; count < columns; count++, pixel += step) {
        const group = groupOf[surfaceOf[pixel]];
        const behind = pixel - back;
        const isWithin =
          groupOf[surfaceOf[pixel - step]] === group &&
          groupOf[surfaceOf[behind - 1]] === group &&
          groupOf[surfaceOf[behind]] === group &&
          groupOf[surfaceOf[behind + 1]] === group;
        const before = step > 0 ? FAR : depth[pixel];
        const byStraight = Math.min(depth[pixel - step], depth[behind]) + straight;
        const byDiagonal = Math.min(depth[behind - 1], depth[behind + 1]) + diagonal;
        depth[pixel] = isWithin ? Math.min(before, byStraight, byDiagonal) : 0;
      }
    }
  }
  return depth;
}

/** Per surface: a number that it shares with those of the same key, or -1 if it has no key. */
export function groupsOf({ surfaces }: FloorRaster, keyOf: (surface: Surface) => string | undefined): Int32Array {
  const numbers = new Map<string, number>();
  return Int32Array.from(surfaces, (surface) => {
    const key = keyOf(surface);
    if (key === undefined) return -1;
    if (!numbers.has(key)) numbers.set(key, numbers.size);
    return numbers.get(key)!;
  });
}
