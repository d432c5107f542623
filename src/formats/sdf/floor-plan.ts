import type { Grid, Model } from '../../model/model.js';
import { Problems } from '../../util/problems.js';
import { tile } from '../maps/cells.js';
import { readOccupancyMap } from '../maps/occupancy.js';
import { NOT_NEGATIVE } from '../numbers.js';
import { existingFile } from '../paths.js';
import { readText, Source } from '../text.js';
import { parseDocument } from '../yaml/parse.js';
import type { Value } from '../yaml/value.js';
import { CLEAR, EITHER, NEEDED } from './rectangles.js';
import { ROBOT } from './robot.js';

/** The robot's own radius, and room for the error of its steering. */
export const ROOM_NEEDED = ROBOT.radius + 0.1;

/** What the model of a map no longer has, and a simulator needs. */
interface FloorPlan {
  /** The map's pixels, with `blocked` as `coverWithRectangles` takes it. */
  readonly walls: Grid;
  /** How far the centres of the states are from the obstacles, at least. */
  readonly clearance: number;
}

/**
 * Walls follow the map's pixels, because whole cells would stand in the way of a robot that fits. Yet exact outlines
 * take thousands of boxes, so a wall may swell within the cells that it blocks, wherever the robot needs no room.
 */
function wallDemands(pixels: Grid, grid: Grid, cells: Uint32Array): Uint8Array {
  const { columns, rows } = pixels;
  const side = grid.cellSize / pixels.cellSize;
  if (side <= 1) return pixels.blocked;
  const demands = new Uint8Array(columns * rows);
  const cellOf = (pixel: number, count: number): number => Math.min(count - 1, Math.floor((pixel + 0.5) / side));
  for (let y = 0; y < rows; y++) {
    const cellRow = grid.blocked.subarray(cellOf(y, grid.rows) * grid.columns);
    for (let x = 0; x < columns; x++) if (cellRow[cellOf(x, grid.columns)]) demands[y * columns + x] = EITHER;
  }
  const reach = Math.max(side / 2, ROOM_NEEDED / pixels.cellSize);
  const span = (cell: number, count: number): number[] => [
    Math.max(0, Math.floor((cell + 0.5) * side - reach)),
    Math.min(count, Math.ceil((cell + 0.5) * side + reach)),
  ];
  for (let slot = 0; slot < cells.length; slot += 2) {
    const [[left, right], [bottom, top]] = [span(cells[slot], columns), span(cells[slot + 1], rows)];
    for (let y = bottom; y < top; y++) demands.fill(CLEAR, y * columns + left, y * columns + right);
  }
  return demands.map((demand, pixel) => (pixels.blocked[pixel] ? NEEDED : demand));
}

/** The model must be the one that was read from this file. Undefined if it is no map. */
export function readFloorPlan(missionFile: string, { grid, stateNames }: Model): FloorPlan | undefined {
  if (!grid || !stateNames.cells) return undefined;
  const open = (file: string): Value => parseDocument(new Source(file, readText(file)), new Problems());
  const settings = open(missionFile).fields().get('model')!.fields();
  const map = readOccupancyMap(open(existingFile(settings.get('file')!)!));
  const pixels = tile(map, map.resolution, missionFile);
  return {
    walls: { ...pixels, blocked: wallDemands(pixels, grid, stateNames.cells) },
    clearance: Math.max(settings.get('robot_radius')?.number(NOT_NEGATIVE) ?? 0, grid.cellSize / 2),
  };
}
