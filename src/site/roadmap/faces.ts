// The faces of a floor: its connected parts where the robot fits and the same regions hold.
import { ROOM, type FloorRaster } from '../../model/roadmap.js';
import { distance, type Point } from '../../util/geometry.js';
import { centreOf, depthsOf, groupsOf, neighbourOf, pixelAt } from './pixels.js';

/** The lengths of a straight and a diagonal step, whose ratio is nearly the root of 2. */
const [STRAIGHT, DIAGONAL] = [5, 7];

export interface Face {
  readonly inside: bigint;
  /** In square metres. */
  readonly area: number;
  /** The pixel's centre that lies deepest in it, and if possible away from other regions. */
  readonly core: Point;
  /** Whether the core is nearer to another region than the robot's radius. */
  readonly isCramped: boolean;
  /** Whether it reaches the edge of the map. */
  readonly isAtEdge: boolean;
  /** How deep the deepest of the given points lies, as a share of the core's depth. -1 if it holds none. */
  readonly pointDepth: number;
}

/** Of some pixels, the one nearest to their centroid. */
function middleOf(floor: FloorRaster, pixels: Int32Array): Point {
  const points = Array.from(pixels, (pixel) => centreOf(floor, pixel));
  const mean = (axis: keyof Point): number => points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  const centroid = { x: mean('x'), y: mean('y') };
  return points.reduce((best, point) => (distance(point, centroid) < distance(best, centroid) ? point : best));
}

/** The faces, the largest first. `points` are in pixels. */
export function facesOf(floor: FloorRaster, points: readonly Point[]): Face[] {
  const { surfaceOf, surfaces, cellSize } = floor;
  const groupOf = groupsOf(floor, ({ room, inside }) => (room === ROOM.clear ? String(inside) : undefined));
  const depth = depthsOf(floor, groupOf, STRAIGHT, DIAGONAL);
  const bonus = Int32Array.from(surfaces, ({ near, inside }) => (near === inside ? 0x10000 : 0));
  const merit = (pixel: number): number => bonus[surfaceOf[pixel]] + depth[pixel];
  const seen = new Uint8Array(surfaceOf.length);
  const queue = new Int32Array(surfaceOf.length);
  const faces: Face[] = [];
  let unseen = points.map((point) => pixelAt(floor, point));
  for (let seed = 0, end = 0; seed < seen.length; seed++) {
    const group = groupOf[surfaceOf[seed]];
    if (seen[seed] || group < 0) continue;
    const first = end;
    let best = 0;
    let isAtEdge = false;
    seen[(queue[end++] = seed)] = 1;
    for (let at = first; at < end; at++) {
      best = Math.max(best, merit(queue[at]));
      for (let side = 0; side < 4; side++) {
        const next = neighbourOf(floor, queue[at], side);
        if (next < 0) isAtEdge = true;
        else if (!seen[next] && groupOf[surfaceOf[next]] === group) seen[(queue[end++] = next)] = 1;
      }
    }
    const pixels = queue.subarray(first, end);
    const core = middleOf(
      floor,
      pixels.filter((pixel) => merit(pixel) === best),
    );
    const held = unseen
      .filter((pixel) => seen[pixel])
      .map((pixel) => (depth[pixel] + 1) / (depth[pixelAt(floor, core)] + 1));
    unseen = unseen.filter((pixel) => !seen[pixel]);
    const { inside } = surfaces[surfaceOf[seed]];
    const area = pixels.length * cellSize ** 2;
    faces.push({ inside, area, core, isAtEdge, isCramped: best < 0x10000, pointDepth: Math.max(-1, ...held) });
  }
  return faces.sort((a, b) => b.area - a.area);
}
