import type { Model } from '../../../model/model.js';
import { coarsened, ROOM, type FloorRaster, type Surface } from '../../../model/roadmap.js';
import type { Point } from '../../../util/geometry.js';
import { TERRAIN, type Backdrop, type PagePoint, type Tint } from '../data.js';
import { Catalogue, pack } from '../pack.js';
import { labelOrder } from './scene.js';

const MOST_PIXELS = 3_000_000;
const MOST_TINTS = 256;

/** To the millimetre, which keeps the page small. */
export function pagePoints(points: readonly Point[]): PagePoint[] {
  return points.map(({ x, y }) => [Number(x.toFixed(3)), Number(y.toFixed(3))]);
}

/** The picture of a roadmap's floor. */
export function backdropOf(model: Model, floor: FloorRaster): Backdrop {
  const labels = labelOrder(model);
  const tints = new Catalogue<string, Tint>();
  const plain = Object.values(TERRAIN).map((terrain) => ({ terrain, label: -1, isZone: false, isUnexplored: false }));
  for (const tint of plain) tints.indexOf(JSON.stringify(tint), () => tint);
  const tintOf = ({ room, inside, slowdown, price, oneWay, hazards, isUnexplored }: Surface): number => {
    const terrain = room === ROOM.wall ? TERRAIN.wall : room === ROOM.tight ? TERRAIN.margin : TERRAIN.free;
    const label = inside ? labels.indexOf(floor.regions[inside.toString(2).length - 1]) : -1;
    const tint = {
      terrain,
      label,
      isZone: slowdown !== 1 || price !== 1 || oneWay.length > 0 || hazards !== 0n,
      isUnexplored,
    };
    const index = tints.indexOf(JSON.stringify(tint), () => tint);
    return index < MOST_TINTS ? index : terrain;
  };
  const { values, ...layout } = coarsened(floor, Math.ceil(Math.sqrt(floor.surfaceOf.length / MOST_PIXELS)), tintOf);
  return { ...layout, tints: tints.values.slice(0, MOST_TINTS), tintOf: pack(values) };
}
