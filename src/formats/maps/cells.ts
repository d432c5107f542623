// Cuts a map into cells. All lengths here are in pixels.
import type { Grid } from '../../model/model.js';
import { shared } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { MAX_PIXELS } from './image.js';
import { FREE, type MapExtent, type OccupancyMap } from './occupancy.js';

/** An overlap or an excess of less than this share of a pixel is rounding error. */
const ROUNDING = 1e-6;

/** The first pixel that a stretch overlaps, and the one after its last. */
export function pixelSpan(from: number, to: number): [number, number] {
  const first = Math.floor(from + ROUNDING);
  return [first, Math.max(first + 1, Math.ceil(to - ROUNDING))];
}

/** How many columns and rows of cells lie wholly on a map. Throws a LimitError if they are too many. */
export function tiling(map: MapExtent, cellSize: number, place: string): { columns: number; rows: number } {
  const { width, height } = map;
  const side = cellSize / map.resolution;
  const [columns, rows] = [width, height].map((length) => Math.floor((length + ROUNDING) / side));
  if (columns * rows > MAX_PIXELS) {
    const size = `${columns} by ${rows} cells are more than the limit of ${withCommas(MAX_PIXELS)}`;
    throw new LimitError(`${place}: ${size}. Set a larger cell_size.`);
  }
  return { columns, rows };
}

/** Tiles the map with cells, and marks those that overlap a pixel that is not free. */
export function tile(map: OccupancyMap, cellSize: number, place: string): Grid {
  const grid = { ...tiling(map, cellSize, place), cellSize, origin: map.origin };
  const unexplored = map.unexplored && cellsOverlapping(map.unexplored, map, grid);
  return { ...grid, blocked: cellsOverlapping(map.pixels, map, grid), ...(unexplored && { unexplored }) };
}

/** Per cell: 1 if it overlaps a pixel that is not 0. */
function cellsOverlapping(pixels: Uint8Array, map: OccupancyMap, grid: Omit<Grid, 'blocked'>): Uint8Array {
  const { width, height } = map;
  const { columns, rows } = grid;
  const side = grid.cellSize / map.resolution;
  const blocked = shared<Uint8Array>(Uint8Array, columns * rows);
  if (side === 1) {
    for (let cell = 0; cell < blocked.length; cell++) if (pixels[cell] !== FREE) blocked[cell] = 1;
    return blocked;
  }
  const spans = new Uint32Array(2 * columns);
  for (let column = 0; column < columns; column++) spans.set(pixelSpan(column * side, (column + 1) * side), 2 * column);
  for (let row = 0; row < rows; row++) {
    const [bottom, top] = pixelSpan(row * side, (row + 1) * side);
    for (let y = bottom; y < Math.min(top, height); y++) {
      markRow(pixels.subarray(y * width, (y + 1) * width), spans, blocked.subarray(row * columns, (row + 1) * columns));
    }
  }
  return blocked;
}

function markRow(pixels: Uint8Array, spans: Uint32Array, blocked: Uint8Array): void {
  for (let column = 0; column < blocked.length; column++) {
    const end = Math.min(spans[2 * column + 1], pixels.length);
    for (let x = spans[2 * column]; x < end; x++) if (pixels[x] !== FREE) blocked[column] = 1;
  }
}

/**
 * The blocked cells, and those whose centre is within `robotRadius` of the centre of a pixel that is not free.
 * For one row of cells, only the nearest such pixel of each pixel column matters, and it covers an interval of the
 * row. So the time is linear, whatever the radius.
 */
export function inflate(map: OccupancyMap, grid: Grid, robotRadius: number): Uint8Array {
  const { width, height, pixels } = map;
  const { columns, rows } = grid;
  const side = grid.cellSize / map.resolution;
  const radius = robotRadius / map.resolution + ROUNDING;
  const closed = grid.blocked.slice();
  // Per pixel column: the nearest obstacle's row on each side of the current centre line.
  const below = new Float64Array(width).fill(-Infinity);
  const above = new Float64Array(width).fill(-Infinity);
  // Per cell column: the end of the longest interval that starts there.
  const coveredTo = new Uint32Array(columns);
  for (let row = 0; row < rows; row++) {
    const y = (row + 0.5) * side - 0.5;
    coveredTo.fill(0);
    for (let x = 0; x < width; x++) {
      while (above[x] < y) {
        below[x] = above[x];
        let next = Math.max(0, above[x] + 1);
        while (next < height && pixels[next * width + x] === FREE) next++;
        above[x] = next < height ? next : Infinity;
      }
      const rise = Math.min(y - below[x], above[x] - y);
      if (rise > radius || rise === Infinity) continue;
      const reach = Math.sqrt(radius * radius - rise * rise);
      const first = Math.max(0, Math.ceil((x + 0.5 - reach) / side - 0.5));
      const end = Math.min(columns, Math.floor((x + 0.5 + reach) / side - 0.5) + 1);
      if (first < end && end > coveredTo[first]) coveredTo[first] = end;
    }
    for (let column = 0, end = 0; column < columns; column++) {
      end = Math.max(end, coveredTo[column]);
      if (column < end) closed[row * columns + column] = 1;
    }
  }
  return closed;
}
