import type { Grid, Model } from '../../model/model.js';
import { withMargin } from '../../site/roadmap/pixels.js';
import { tile } from '../maps/cells.js';
import type { World } from '../world.js';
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

/** On a roadmap, a wall may swell by as much of the mission's radius as the world's robot does not need. */
function roadmapFloorPlan(pixels: Grid, robotRadius: number): FloorPlan {
  const spare = (robotRadius - ROOM_NEEDED) / pixels.cellSize - Math.SQRT2;
  const demandOf = [CLEAR, EITHER, NEEDED];
  const blocked = withMargin(pixels.blocked, pixels.columns, Math.min(1, spare)).map((mark) => demandOf[mark]);
  return { walls: { ...pixels, blocked }, clearance: robotRadius };
}

/** Undefined if the model is no map. `source` names the mission in a refusal. */
export function floorPlanOf(
  { grid, states, roadmap }: Model,
  occupancy: World['occupancy'],
  source: string,
): FloorPlan | undefined {
  const { cells } = states.places;
  if (!occupancy) return undefined;
  const pixels = tile(occupancy.map, occupancy.map.resolution, source);
  if (roadmap) return roadmapFloorPlan(pixels, occupancy.robotRadius);
  if (!grid || !cells) return undefined;
  return {
    walls: { ...pixels, blocked: wallDemands(pixels, grid, cells) },
    clearance: Math.max(occupancy.robotRadius, grid.cellSize / 2),
  };
}
