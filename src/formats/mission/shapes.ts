import { cellAt } from '../../model/grid.js';
import { placeOfCell } from '../../model/names.js';
import { boundsOf, boxShape, circleShape, imageShape, ON_BORDER, polygonShape, type Shape } from '../../site/shapes.js';
import { OCCUPIED, readOccupancyMap, type MapOptions, type OccupancyMap } from '../maps/occupancy.js';
import { NOT_NEGATIVE } from '../numbers.js';
import { existingFile } from '../paths.js';
import type { World } from '../world.js';
import { readDocument } from '../yaml/parse.js';
import type { Value } from '../yaml/value.js';

export const AREA_KEYS = ['circle', 'box', 'polygon', 'mask'];
export const REGION_KEYS = ['point', ...AREA_KEYS, 'level'];

function readCircle(value: Value): Shape | undefined {
  const numbers = value.numbers('[x, y, radius]', 3);
  if (!numbers || value.items()[2].number(NOT_NEGATIVE) === undefined) return undefined;
  return circleShape(numbers[0], numbers[1], numbers[2]);
}

function readBox(value: Value): Shape | undefined {
  const numbers = value.numbers('[x1, y1, x2, y2]', 4);
  return numbers && boxShape([numbers.slice(0, 2), numbers.slice(2)]);
}

function readPolygon(value: Value): Shape | undefined {
  const corners = value.isList ? value.items().map((corner) => corner.numbers('[x, y]', 2)) : [];
  if (corners.length < 3) return value.error('expected at least three corners: [[x, y], [x, y], [x, y]].');
  if (!corners.every((corner) => corner !== undefined)) return undefined;
  return polygonShape(corners);
}

export function readMask(value: Value, options: MapOptions): OccupancyMap | undefined {
  const file = existingFile(value);
  return file === undefined
    ? undefined
    : readOccupancyMap(readDocument(file, value.problems), { ...options, isMask: true });
}

/** Reads the value of one of AREA_KEYS. */
export function readShape(kind: string, value: Value, options: MapOptions): Shape | undefined {
  if (kind !== 'mask') return (kind === 'circle' ? readCircle : kind === 'box' ? readBox : readPolygon)(value);
  const mask = readMask(value, options);
  return mask && imageShape({ ...mask, pixels: mask.pixels.map((pixel) => +(pixel === OCCUPIED)) });
}

/** The places of the cells round a shape, unless trying every place is quicker. */
function cellsNear(
  [left, bottom, right, top]: readonly number[],
  { grid, states: { places: names } }: World,
): number[] | undefined {
  if (!grid || !names.cells) return undefined;
  const corners = [left, right].flatMap((x) => [bottom, top].map((y) => cellAt(grid, x, y)));
  const [firstColumn, firstRow, lastColumn, lastRow] = boundsOf(corners);
  if (!((lastColumn - firstColumn + 1) * (lastRow - firstRow + 1) < names.generated / 16)) return undefined;
  const { cells } = names;
  const places: number[] = [];
  let next = 0;
  for (let row = Math.max(0, firstRow); row <= Math.min(grid.rows - 1, lastRow); row++) {
    for (let column = Math.max(0, firstColumn); column <= Math.min(grid.columns - 1, lastColumn); column++) {
      // Cells are sorted, so the one after the last needs no search.
      const place = cells[2 * next] === column && cells[2 * next + 1] === row ? next : placeOfCell(cells, column, row);
      if (place < 0) continue;
      places.push(place);
      next = place + 1;
    }
  }
  return places;
}

/** The places whose pose is in the shape. */
export function placesInside(shape: Shape, world: World, poses: Float64Array): number[] {
  const [left, bottom, right, top] = shape.bounds.map((bound, index) => bound + (index < 2 ? -ON_BORDER : ON_BORDER));
  const candidates = cellsNear(shape.bounds, world);
  const places: number[] = [];
  for (let index = 0; index < (candidates?.length ?? poses.length / 3); index++) {
    const place = candidates ? candidates[index] : index;
    const x = poses[3 * place];
    const y = poses[3 * place + 1];
    if (x >= left && x <= right && y >= bottom && y <= top && shape.contains(x, y)) places.push(place);
  }
  return places;
}
