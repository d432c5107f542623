// The contents of mission/keepout_mask.
import { forEachCellIn } from '../../model/grid.js';
import type { Grid, Model } from '../../model/model.js';
import { placeOf } from '../../model/states.js';
import type { Box } from '../../util/geometry.js';
import { poseMessage, type OccupancyGrid } from './standard.js';

export const MASK_TOPIC = 'mission/keepout_mask';

const KEEP_OUT = 100;

type Raster = Pick<Grid, 'columns' | 'rows' | 'cellSize' | 'origin'> & { readonly data: Int8Array };

function rasterOf({ roadmap, grid, labels, states }: Model, forbidden: readonly string[]): Raster | undefined {
  if (roadmap) {
    const { regions, surfaces, surfaceOf } = roadmap.floor;
    const bits = regions.reduce((set, name, bit) => (forbidden.includes(name) ? set | (1n << BigInt(bit)) : set), 0n);
    const values = Int8Array.from(surfaces, ({ inside }) => ((inside & bits) === 0n ? 0 : KEEP_OUT));
    return { ...roadmap.floor, data: new Int8Array(surfaceOf.length).map((_, pixel) => values[surfaceOf[pixel]]) };
  }
  const { cells } = states.places;
  if (!grid || !cells) return undefined;
  const data = new Int8Array(grid.columns * grid.rows);
  for (const label of forbidden) {
    for (const state of labels.get(label) ?? []) {
      const place = placeOf(states, state);
      if (2 * place < cells.length) data[cells[2 * place + 1] * grid.columns + cells[2 * place]] = KEEP_OUT;
    }
  }
  return { ...grid, data };
}

/** Nav2 ignores the yaw of a mask's origin, so a raster that is turned is sampled on the frame's own axes. */
function upright({ columns, rows, cellSize, origin: [x, y, yaw], data }: Raster): Raster {
  const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
  const [across, up] = [
    [0, columns * cos, -rows * sin, columns * cos - rows * sin],
    [0, columns * sin, rows * cos, columns * sin + rows * cos],
  ];
  const [left, bottom] = [Math.min(...across), Math.min(...up)];
  const [width, height] = [Math.ceil(Math.max(...across) - left), Math.ceil(Math.max(...up) - bottom)];
  const sampled = new Int8Array(width * height).map((_, pixel) => {
    const [u, v] = [left + (pixel % width) + 0.5, bottom + Math.floor(pixel / width) + 0.5];
    const [column, row] = [Math.floor(u * cos + v * sin), Math.floor(v * cos - u * sin)];
    return column >= 0 && column < columns && row >= 0 && row < rows ? data[row * columns + column] : 0;
  });
  return {
    columns: width,
    rows: height,
    cellSize,
    origin: [x + left * cellSize, y + bottom * cellSize, 0],
    data: sampled,
  };
}

/** These boxes and the areas of these labels, for Nav2's keep-out filter. Undefined unless the model is a map. */
export function maskMessage(
  model: Model,
  { labels, boxes }: { readonly labels: readonly string[]; readonly boxes: readonly Box[] },
): Omit<OccupancyGrid, 'header'> | undefined {
  const raster = rasterOf(model, labels);
  if (!raster) return undefined;
  for (const box of boxes) forEachCellIn(raster, box, (cell) => (raster.data[cell] = KEEP_OUT));
  const { columns, rows, cellSize, origin, data } = raster.origin[2] === 0 ? raster : upright(raster);
  return {
    info: { resolution: cellSize, width: columns, height: rows, origin: poseMessage(origin[0], origin[1], 0) },
    data,
  };
}
