// The settings that a map has whether it becomes cells or a roadmap.
import { NOT_NEGATIVE, POSITIVE } from '../numbers.js';
import type { Fields, Value } from '../yaml/value.js';
import { readOccupancyMap, type MapOptions, type OccupancyMap } from './occupancy.js';

export interface MapSettings {
  readonly map: OccupancyMap;
  readonly robotRadius: number;
  readonly speed?: number;
}

/** How the mission's masks are read. They lie on the map, so they turn only if it does. */
export function maskOptions(settings: Fields): MapOptions {
  return { ignoresYaw: settings.get('origin_yaw')?.word(['turn', 'ignore']) === 'ignore' };
}

export function readMapSettings(root: Value, settings: Fields, checkExtent?: MapOptions['checkExtent']): MapSettings {
  const robotRadius = settings.get('robot_radius')?.number(NOT_NEGATIVE) ?? 0;
  const speed = settings.get('speed')?.number(POSITIVE);
  const blocksUnexplored = settings.get('unknown')?.word(['blocked', 'map_server']) === 'blocked';
  const map = readOccupancyMap(root, { ...maskOptions(settings), blocksUnexplored, checkExtent });
  const yaw = map.origin[2];
  if (yaw !== 0 && !settings.get('origin_yaw')) {
    const cure = 'Under "model", write "origin_yaw: ignore" to do as Nav2 does, or "origin_yaw: turn" to keep this.';
    root.peek('origin')?.warn(`Rondo turns the map by its yaw of ${yaw}, but Nav2 ignores a map's yaw. ${cure}`);
  }
  return { map, robotRadius, speed };
}
