// What a roadmap adds to a model: the line that each move follows, and the floor that the lines were drawn on.
import type { Point } from '../util/geometry.js';

/** How much room the robot has at a pixel: none in a `wall`, and less than its radius where it is `tight`. */
export const ROOM = { clear: 0, tight: 1, wall: 2 } as const;

/** All that is known of a pixel. Many pixels share one. A set of regions has bit i for `FloorRaster.regions[i]`. */
export interface Surface {
  readonly room: number;
  /** The regions that overlap the pixel. */
  readonly inside: bigint;
  /** Those, and the regions that are nearer than the robot's radius. */
  readonly near: bigint;
  /** The zones with `if` or `risk` that overlap the pixel, a bit for each. */
  readonly hazards: bigint;
  /** Whether the map shows it as unexplored, and yet calls it free. */
  readonly isUnexplored: boolean;
  /** How many times as long as usual a metre takes here. */
  readonly slowdown: number;
  /** How many times as much as its time a metre costs here. */
  readonly price: number;
  /** The headings that the robot may not move against, measured from the raster's own x axis. */
  readonly oneWay: readonly number[];
}

/** A map's pixels, with the mission's regions and zones on them. The pixels of a coarse map are subdivided. */
export interface FloorRaster {
  readonly columns: number;
  readonly rows: number;
  readonly cellSize: number;
  /** x, y and yaw of the outer corner of pixel 0,0. */
  readonly origin: readonly [number, number, number];
  /** Per pixel, at row * columns + column: an index into `surfaces`. */
  readonly surfaceOf: Uint16Array;
  readonly surfaces: readonly Surface[];
  /** The metres a second that a surface's `slowdown` refers to. */
  readonly speed: number;
  /** The metres that routes keep from walls and regions. */
  readonly robotRadius: number;
  /** The labels that have an area. */
  readonly regions: readonly string[];
}

/** Polylines between places, in compressed rows. At most one leads from one place to another. */
export interface Routes {
  /** The routes from place p are routeStart[p] up to routeStart[p + 1]. */
  readonly routeStart: Uint32Array;
  /** Per route: the place where it ends. */
  readonly routeEnd: Uint32Array;
  /** The corners of route r, with both its ends, are cornerStart[r] up to cornerStart[r + 1]. */
  readonly cornerStart: Uint32Array;
  /** Two slots per corner: x and y in the model's frame. */
  readonly corners: Float64Array;
}

export interface Roadmap extends Routes {
  readonly floor: FloorRaster;
  /** Per route: 1 if it crosses unexplored space. */
  readonly routeUnexplored: Uint8Array;
  /** The places from this one on only mark where routes pass through regions, or between them. */
  readonly firstPassage: number;
}

/** The number of the route from one place to another, or -1. */
export function routeBetween({ routeStart, routeEnd }: Routes, from: number, to: number): number {
  for (let route = routeStart[from]; route < routeStart[from + 1]; route++) if (routeEnd[route] === to) return route;
  return -1;
}

export function cornersOf({ cornerStart, corners }: Routes, route: number): Point[] {
  const points: Point[] = [];
  for (let corner = cornerStart[route]; corner < cornerStart[route + 1]; corner++) {
    points.push({ x: corners[2 * corner], y: corners[2 * corner + 1] });
  }
  return points;
}

/** A floor in squares of `stride` by `stride` pixels. Each has what `valueOf` says of the surface in its middle. */
export function coarsened(
  floor: FloorRaster,
  stride: number,
  valueOf: (surface: Surface) => number,
): Pick<FloorRaster, 'columns' | 'rows' | 'cellSize' | 'origin'> & { values: Uint8Array } {
  const [columns, rows] = [Math.ceil(floor.columns / stride), Math.ceil(floor.rows / stride)];
  const known = Uint8Array.from(floor.surfaces, valueOf);
  const values = new Uint8Array(columns * rows);
  for (let row = 0; row < rows; row++) {
    const first = Math.min(floor.rows - 1, row * stride + (stride >> 1)) * floor.columns;
    for (let column = 0; column < columns; column++) {
      values[row * columns + column] =
        known[floor.surfaceOf[first + Math.min(floor.columns - 1, column * stride + (stride >> 1))]];
    }
  }
  return { columns, rows, cellSize: stride * floor.cellSize, origin: floor.origin, values };
}

/** The squares that a label's areas cover, as 1. Undefined if the label has only points. */
export function areaOf(floor: FloorRaster, label: string, stride: number): ReturnType<typeof coarsened> | undefined {
  const region = floor.regions.indexOf(label);
  return region < 0 ? undefined : coarsened(floor, stride, ({ inside }) => Number((inside >> BigInt(region)) & 1n));
}
