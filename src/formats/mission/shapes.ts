import { cellAt } from '../../model/grid.js';
import { placeOfCell } from '../../model/names.js';
import { NOT_NEGATIVE } from '../numbers.js';
import type { World } from '../world.js';
import type { Value } from '../yaml/value.js';

/** A region of the plane, with its border. */
interface Shape {
  /** The least x and y, then the greatest. */
  readonly bounds: readonly number[];
  contains: (x: number, y: number) => boolean;
}

/** A centre this close to a border, in metres, is on it. */
const ROUNDING = 1e-9;
const MOST_BANDS = 256;

export function readCircle(value: Value): Shape | undefined {
  const numbers = value.numbers('[x, y, radius]', 3);
  if (!numbers || value.items()[2].number(NOT_NEGATIVE) === undefined) return undefined;
  const [centreX, centreY, radius] = numbers;
  return {
    bounds: [centreX - radius, centreY - radius, centreX + radius, centreY + radius],
    contains: (x, y) => (x - centreX) ** 2 + (y - centreY) ** 2 <= (radius + ROUNDING) ** 2,
  };
}

function boundsOf(corners: readonly number[][]): number[] {
  return [Math.min, Math.max].flatMap((pick) => {
    return [0, 1].map((axis) => corners.reduce((best, corner) => pick(best, corner[axis]), corners[0][axis]));
  });
}

export function readBox(value: Value): Shape | undefined {
  const numbers = value.numbers('[x1, y1, x2, y2]', 4);
  return numbers && { bounds: boundsOf([numbers.slice(0, 2), numbers.slice(2)]), contains: () => true };
}

/** By the even-odd rule. `sides` holds at least those that reach the height y, each as x, y, x, y. */
function inPolygon(sides: readonly number[][], x: number, y: number): boolean {
  let inside = false;
  for (const side of sides) {
    const [startX, startY, endY] = [side[0], side[1], side[3]];
    const [dx, dy] = [side[2] - startX, endY - startY];
    const share = Math.max(0, Math.min(1, ((x - startX) * dx + (y - startY) * dy) / (dx * dx + dy * dy) || 0));
    if ((startX + share * dx - x) ** 2 + (startY + share * dy - y) ** 2 <= ROUNDING ** 2) return true;
    if (startY > y !== endY > y && x < startX + (dx * (y - startY)) / dy) inside = !inside;
  }
  return inside;
}

/** Sorts the sides into horizontal bands, so that a traced outline of many corners costs little per cell. */
function polygon(corners: readonly number[][]): Shape {
  const bounds = boundsOf(corners);
  const bands = Array.from({ length: Math.min(corners.length, MOST_BANDS) }, (): number[][] => []);
  const bandOf = (y: number): number => {
    const band = Math.floor((bands.length * (y - bounds[1])) / (bounds[3] - bounds[1]));
    return Math.max(0, Math.min(bands.length - 1, band || 0));
  };
  corners.forEach((corner, index) => {
    const side = [...corners.at(index - 1)!, ...corner];
    const last = bandOf(Math.max(side[1], side[3]) + ROUNDING);
    for (let band = bandOf(Math.min(side[1], side[3]) - ROUNDING); band <= last; band++) bands[band].push(side);
  });
  return { bounds, contains: (x, y) => inPolygon(bands[bandOf(y)], x, y) };
}

export function readPolygon(value: Value): Shape | undefined {
  const corners = value.isList ? value.items().map((corner) => corner.numbers('[x, y]', 2)) : [];
  if (corners.length < 3) return value.error('expected at least three corners: [[x, y], [x, y], [x, y]].');
  if (!corners.every((corner) => corner !== undefined)) return undefined;
  return polygon(corners);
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
  const places: number[] = [];
  for (let row = Math.max(0, firstRow); row <= Math.min(grid.rows - 1, lastRow); row++) {
    for (let column = Math.max(0, firstColumn); column <= Math.min(grid.columns - 1, lastColumn); column++) {
      const place = placeOfCell(names.cells, column, row);
      if (place >= 0) places.push(place);
    }
  }
  return places;
}

/** The places whose pose is in the shape. */
export function placesInside(shape: Shape, world: World, poses: Float64Array): number[] {
  const [left, bottom, right, top] = shape.bounds.map((bound, index) => bound + (index < 2 ? -ROUNDING : ROUNDING));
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
