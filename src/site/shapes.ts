// The areas that labels and zones cover. All lengths are in metres, in the model's frame.
import { fromWorld, toWorld } from '../model/grid.js';
import type { Point } from '../util/geometry.js';

/** A region of the plane, with its border. */
export interface Shape {
  /** The least x and y, then the greatest. */
  readonly bounds: readonly number[];
  /** With `reach`, whether it meets the square that extends so far from the point. It may err towards yes. */
  contains: (x: number, y: number, reach?: number) => boolean;
  /** Shares of the way along a segment, in any order. Between two neighbours the segment does not cross the border. */
  crossings: (from: Point, to: Point) => number[];
}

/** An image that lies in the plane, with its rows from the origin up. */
export interface PlacedImage {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  /** x, y and yaw of the outer corner of pixel 0,0. */
  readonly origin: readonly [number, number, number];
  readonly pixels: Uint8Array;
}

/** A point this close to a border is on it. */
export const ON_BORDER = 1e-9;
const MOST_BANDS = 256;

export function boundsOf(corners: readonly (readonly number[])[]): number[] {
  return [Math.min, Math.max].flatMap((pick) => {
    return [0, 1].map((axis) => corners.reduce((best, corner) => pick(best, corner[axis]), corners[0][axis]));
  });
}

/** The bounds of those places that have a pose. */
export function boundsOfPoses(poses: Float64Array): number[] {
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  for (let slot = 0; slot < poses.length; slot++) {
    const axis = slot % 3;
    if (axis < 2 && poses[slot] < bounds[axis]) bounds[axis] = poses[slot];
    if (axis < 2 && poses[slot] > bounds[axis + 2]) bounds[axis + 2] = poses[slot];
  }
  return bounds;
}

export function circleShape(centreX: number, centreY: number, radius: number): Shape {
  return {
    bounds: [centreX - radius, centreY - radius, centreX + radius, centreY + radius],
    contains(x, y, reach = 0) {
      const [across, up] = [Math.max(0, Math.abs(x - centreX) - reach), Math.max(0, Math.abs(y - centreY) - reach)];
      return across ** 2 + up ** 2 <= (radius + ON_BORDER) ** 2;
    },
    crossings(from, to) {
      const [dx, dy, x, y] = [to.x - from.x, to.y - from.y, from.x - centreX, from.y - centreY];
      const squared = dx * dx + dy * dy;
      const nearest = -(x * dx + y * dy) / squared;
      const half = Math.sqrt(nearest ** 2 - (x * x + y * y - radius ** 2) / squared);
      return half > 0 ? [nearest - half, nearest + half] : [];
    },
  };
}

export function boxShape(corners: readonly number[][]): Shape {
  const bounds = boundsOf(corners);
  const [left, bottom, right, top] = bounds;
  return {
    bounds,
    contains: (x, y, reach = 0) => Math.max(left - x, x - right, bottom - y, y - top) <= reach + ON_BORDER,
    crossings: (from, to) =>
      bounds.map((bound, slot) => (slot % 2 ? (bound - from.y) / (to.y - from.y) : (bound - from.x) / (to.x - from.x))),
  };
}

/** Whether a side, given as x, y, x, y, comes within `reach` of a point. */
function isNearSide(side: readonly number[], x: number, y: number, reach: number): boolean {
  const [startX, startY] = [side[0], side[1]];
  const [dx, dy] = [side[2] - startX, side[3] - startY];
  const share = Math.max(0, Math.min(1, ((x - startX) * dx + (y - startY) * dy) / (dx * dx + dy * dy) || 0));
  return (startX + share * dx - x) ** 2 + (startY + share * dy - y) ** 2 <= reach ** 2;
}

/** By the even-odd rule. `sides` holds at least those that reach the height y. */
function inPolygon(sides: readonly number[][], x: number, y: number): boolean {
  let inside = false;
  for (const side of sides) {
    const [startX, startY, endX, endY] = [side[0], side[1], side[2], side[3]];
    if (startY > y !== endY > y && x < startX + ((endX - startX) * (y - startY)) / (endY - startY)) inside = !inside;
  }
  return inside;
}

/** Sorts the sides into horizontal bands, so that a traced outline of many corners costs little per cell. */
export function polygonShape(corners: readonly number[][]): Shape {
  const bounds = boundsOf(corners);
  const bands = Array.from({ length: Math.min(corners.length, MOST_BANDS) }, (): number[][] => []);
  const bandOf = (y: number): number => {
    const band = Math.floor((bands.length * (y - bounds[1])) / (bounds[3] - bounds[1]));
    return Math.max(0, Math.min(bands.length - 1, band || 0));
  };
  const sides = corners.map((corner, index) => [...corners.at(index - 1)!, ...corner]);
  for (const side of sides) {
    const last = bandOf(Math.max(side[1], side[3]));
    for (let band = bandOf(Math.min(side[1], side[3])); band <= last; band++) bands[band].push(side);
  }
  return {
    bounds,
    contains(x, y, reach = 0) {
      if (inPolygon(bands[bandOf(y)], x, y)) return true;
      const radius = Math.SQRT2 * reach + ON_BORDER;
      for (let band = bandOf(y - radius); band <= bandOf(y + radius); band++) {
        for (const side of bands[band]) if (isNearSide(side, x, y, radius)) return true;
      }
      return false;
    },
    crossings: (from, to) =>
      bands
        .slice(bandOf(Math.min(from.y, to.y)), bandOf(Math.max(from.y, to.y)) + 1)
        .flat()
        .map(([x, y, endX, endY]) => {
          const [dx, dy] = [endX - x, endY - y];
          return ((x - from.x) * dy - (y - from.y) * dx) / ((to.x - from.x) * dy - (to.y - from.y) * dx);
        }),
  };
}

/** The pixel under a point, or 0 off the image. */
export function pixelUnder({ width, height, resolution, origin, pixels }: PlacedImage, x: number, y: number): number {
  const [along, across] = fromWorld(origin, x, y);
  const [column, row] = [Math.floor(along / resolution + ON_BORDER), Math.floor(across / resolution + ON_BORDER)];
  return column >= 0 && column < width && row >= 0 && row < height ? pixels[row * width + column] : 0;
}

/** The least and the greatest column and row of the corners of the pixels that are not 0. */
function markedBounds({ width, height, pixels }: PlacedImage): number[] {
  let [left, bottom, right, top] = [width, height, 0, 0];
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    if (pixels[pixel] === 0) continue;
    left = Math.min(left, pixel % width);
    right = Math.max(right, (pixel % width) + 1);
    top = Math.floor(pixel / width) + 1;
    bottom = Math.min(bottom, top - 1);
  }
  return right > 0 ? [left, bottom, right, top] : [0, 0, 0, 0];
}

/** The pixels of an image that are not 0. Its crossings are those of every pixel's border. */
export function imageShape(image: PlacedImage): Shape {
  const { width, height, resolution, origin, pixels } = image;
  const marked = markedBounds(image);
  const corners = [0, 2].flatMap((x) =>
    [1, 3].map((y) => toWorld(origin, marked[x] * resolution, marked[y] * resolution)),
  );
  const [cos, sin] = [Math.cos(origin[2]) / resolution, Math.sin(origin[2]) / resolution];
  return {
    bounds: boundsOf(corners),
    contains(x, y, reach = 0) {
      const along = (x - origin[0]) * cos + (y - origin[1]) * sin + ON_BORDER;
      const across = (y - origin[1]) * cos - (x - origin[0]) * sin + ON_BORDER;
      const half = reach * (Math.abs(cos) + Math.abs(sin));
      const [left, right] = [Math.max(0, Math.floor(along - half)), Math.min(width - 1, along + half)];
      for (let row = Math.max(0, Math.floor(across - half)); row < height && row <= across + half; row++) {
        for (let column = left; column <= right; column++) if (pixels[row * width + column] !== 0) return true;
      }
      return false;
    },
    crossings(from, to) {
      const [start, end] = [from, to].map(({ x, y }) => fromWorld(origin, x, y).map((metres) => metres / resolution));
      const shares: number[] = [];
      for (const axis of [0, 1]) {
        const first = Math.max(marked[axis], Math.ceil(Math.min(start[axis], end[axis])));
        const last = Math.min(marked[axis + 2], Math.max(start[axis], end[axis]));
        for (let line = first; line <= last; line++) shares.push((line - start[axis]) / (end[axis] - start[axis]));
      }
      return shares;
    },
  };
}
