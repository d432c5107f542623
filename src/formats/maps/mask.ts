import { fromWorld } from '../../model/grid.js';
import type { World } from '../world.js';
import { pixelSpan } from './cells.js';
import { OCCUPIED, type OccupancyMap } from './occupancy.js';

/**
 * The places that a keep-out mask marks: nodes on an occupied pixel, and cells that overlap one. A thin line so
 * closes coarse cells too. Where the mask is turned against the cells, a cell counts with its bounding box.
 */
export function placesUnderMask(mask: OccupancyMap, world: World, poses: Float64Array): number[] {
  const { width, height, resolution, pixels } = mask;
  const turn = (world.grid?.origin[2] ?? 0) - mask.origin[2];
  const half = ((world.grid?.cellSize ?? 0) * (Math.abs(Math.cos(turn)) + Math.abs(Math.sin(turn)))) / 2;
  const places: number[] = [];
  for (let place = 0; place < poses.length / 3; place++) {
    const [along, across] = fromWorld(mask.origin, poses[3 * place], poses[3 * place + 1]);
    const [left, right] = pixelSpan((along - half) / resolution, (along + half) / resolution);
    const [bottom, top] = pixelSpan((across - half) / resolution, (across + half) / resolution);
    let marked = false;
    for (let y = Math.max(0, bottom); y < Math.min(height, top) && !marked; y++) {
      for (let x = Math.max(0, left); x < Math.min(width, right); x++) marked ||= pixels[y * width + x] === OCCUPIED;
    }
    if (marked) places.push(place);
  }
  return places;
}
