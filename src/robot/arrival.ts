// Whether a robot is in a place, and not merely near it.
import { labelsAt, poseOf, type Model } from '../model/model.js';
import { placeOfCell } from '../model/names.js';
import { inPixels, pixelAt, surfaceAt } from '../site/roadmap/pixels.js';
import { distance, type Point } from '../util/geometry.js';

/** Nav2 stops up to this many metres from its goal. A smaller region cannot be told from a point. */
const PRECISION = 0.25;
const NEAR_POINT = 0.3;
const BEARINGS = Array.from({ length: 8 }, (_, index) => (index * Math.PI) / 4);

/** Whether a point of a map lies in all the regions that a state does. Undefined if the state is in none. */
function coverOf(model: Model, state: number): ((point: Point) => boolean) | undefined {
  const { roadmap, grid, states } = model;
  if (roadmap) {
    const regionsAt = (point: Point): bigint => {
      const pixel = inPixels(roadmap.floor, point);
      return pixelAt(roadmap.floor, pixel) < 0 ? 0n : surfaceAt(roadmap.floor, pixel).inside;
    };
    const own = regionsAt(poseOf(model, state)!);
    return own === 0n ? undefined : (point) => (regionsAt(point) & own) === own;
  }
  const own = grid && states.places.cells ? labelsAt(model, state) : [];
  if (own.length === 0) return undefined;
  return (point) => {
    const { x, y } = inPixels(grid!, point);
    const cell = placeOfCell(states.places.cells!, Math.floor(x), Math.floor(y));
    return cell >= 0 && own.every((label) => labelsAt(model, cell).includes(label));
  };
}

/** Whether a point is within `reach` of a state with a pose and no job, and on a map inside that state's regions. */
export function insideOf(model: Model, state: number, reach: number): (point: Point) => boolean {
  const centre = poseOf(model, state)!;
  const covers = coverOf(model, state);
  if (!covers) return (point) => distance(point, centre) <= reach;
  const around = BEARINGS.map((angle) => ({
    x: centre.x + PRECISION * Math.cos(angle),
    y: centre.y + PRECISION * Math.sin(angle),
  }));
  if (!around.some(covers)) return (point) => distance(point, centre) <= Math.min(reach, NEAR_POINT);
  return (point) => distance(point, centre) <= reach && covers(point);
}
