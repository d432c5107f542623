import { widened, type Box } from '../util/geometry.js';
import type { Grid } from './model.js';

type Origin = Grid['origin'];

/** A point of the world, measured along the turned axes of a map from its origin. */
export function fromWorld([originX, originY, yaw]: Origin, x: number, y: number): [number, number] {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return [(x - originX) * cos + (y - originY) * sin, (y - originY) * cos - (x - originX) * sin];
}

export function toWorld([originX, originY, yaw]: Origin, along: number, across: number): [number, number] {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  return [originX + along * cos - across * sin, originY + along * sin + across * cos];
}

/** The column and row that hold a point. They may lie off the grid. A point on a border belongs to the higher cell. */
export function cellAt(grid: Grid, x: number, y: number): [number, number] {
  const [along, across] = fromWorld(grid.origin, x, y);
  return [Math.floor(along / grid.cellSize + 1e-9), Math.floor(across / grid.cellSize + 1e-9)];
}

/** Calls `visit` with the number of each cell of a raster that a box overlaps, or very nearly. */
export function forEachCellIn(
  { columns, rows, cellSize, origin }: Pick<Grid, 'columns' | 'rows' | 'cellSize' | 'origin'>,
  box: Box,
  visit: (cell: number) => void,
): void {
  const [cos, sin] = [Math.cos(origin[2]), Math.sin(origin[2])];
  const [left, bottom, right, top] = widened(box, (0.5 - 1e-6) * cellSize * (Math.abs(cos) + Math.abs(sin)));
  const corners = [left, right].flatMap((x) => [bottom, top].map((y) => fromWorld(origin, x, y)));
  const [[firstColumn, endColumn], [firstRow, endRow]] = [columns, rows].map((count, axis) => {
    const lines = corners.map((corner) => corner[axis] / cellSize);
    return [Math.max(0, Math.floor(Math.min(...lines))), Math.min(count, Math.ceil(Math.max(...lines)))];
  });
  for (let row = firstRow; row < endRow; row++) {
    for (let column = firstColumn; column < endColumn; column++) {
      const x = origin[0] + cellSize * ((column + 0.5) * cos - (row + 0.5) * sin);
      const y = origin[1] + cellSize * ((column + 0.5) * sin + (row + 0.5) * cos);
      if (x >= left && x <= right && y >= bottom && y <= top) visit(row * columns + column);
    }
  }
}
