// Chooses where a starter mission takes place on a map: on explored floor, inside the building, with room to spare.
import { ROOM, type FloorRaster } from '../../model/roadmap.js';
import { facesOf } from '../../site/roadmap/faces.js';
import { centreOf, depthsOf, groupsOf, inMetres, neighbourOf, pixelAt } from '../../site/roadmap/pixels.js';
import type { Point } from '../../util/geometry.js';

/** In metres, beyond the robot's radius. A laser ray that went through a window leaves a narrower strip. */
const ROOM_WANTED = 0.4;
/** Floor that reaches the image's edge is the outdoors, if walls enclose a part of at least this share of its size. */
const ENCLOSED_SHARE = 0.2;

export interface MapSites {
  readonly home: Point;
  readonly far: Point;
  /** Of the floor that they are on, in square metres. */
  readonly area: number;
}

/** The pixels that the robot can reach from one, the nearest first. */
export function reachedFrom(floor: FloorRaster, start: number): number[] {
  const seen = new Uint8Array(floor.surfaceOf.length);
  const queue = [start];
  seen[start] = 1;
  for (const pixel of queue) {
    for (let side = 0; side < 4; side++) {
      const next = neighbourOf(floor, pixel, side);
      if (next < 0 || seen[next] || floor.surfaces[floor.surfaceOf[next]].room !== ROOM.clear) continue;
      seen[next] = 1;
      queue.push(next);
    }
  }
  return queue;
}

/** The roomiest point of the largest floor, and a roomy one far from it. Undefined if the robot fits nowhere. */
export function chooseMapSites(floor: FloorRaster): MapSites | undefined {
  const faces = facesOf(floor, []);
  if (faces.length === 0) return undefined;
  const { core, area } =
    faces.find((face) => !face.isAtEdge && face.area >= ENCLOSED_SHARE * faces[0].area) ?? faces[0];
  const depth = depthsOf(
    floor,
    groupsOf(floor, ({ room }) => String(room)),
    1,
    1,
  );
  const home = pixelAt(floor, core);
  const wanted = Math.min(ROOM_WANTED / floor.cellSize, depth[home] / 2);
  const far = reachedFrom(floor, home).findLast((pixel) => depth[pixel] >= wanted)!;
  return { home: inMetres(floor, core), far: inMetres(floor, centreOf(floor, far)), area };
}
