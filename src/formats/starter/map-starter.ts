// The part of a starter mission that belongs to a map: a roadmap, and two points on it.
import { paintFloor } from '../../site/roadmap/raster.js';
import type { Point } from '../../util/geometry.js';
import { Problems } from '../../util/problems.js';
import { readOccupancyMap } from '../maps/occupancy.js';
import { readDocument } from '../yaml/parse.js';
import { chooseMapSites } from './map-sites.js';
import { commented } from './settings.js';

/** Settings to try in turn. The last ones ask the least of the map. */
const ATTEMPTS = [
  { robotRadius: 0.25, blocksUnexplored: true, leastArea: 1 },
  { robotRadius: 0, blocksUnexplored: true, leastArea: 0 },
  { robotRadius: 0, blocksUnexplored: false, leastArea: 0 },
];

/** The lines under `model`, and two sites as `[x, y]`, which are equal if the map has room for one only. */
export function mapStarter(file: string): { settings: string[]; home: string; far: string; warnings: string[] } {
  for (const { robotRadius, blocksUnexplored, leastArea } of ATTEMPTS) {
    const problems = new Problems();
    const turned = readOccupancyMap(readDocument(file, problems), { blocksUnexplored });
    problems.check();
    const [x, y, yaw] = turned.origin;
    const map = { ...turned, origin: [x, y, 0] as const };
    const floor = paintFloor({ map, robotRadius, regions: new Map(), zones: [] }, file);
    const sites = chooseMapSites(floor);
    if (!sites || sites.area < leastArea) continue;
    // Rounding moves a point by less than half a pixel, so it stays in its own.
    const digits = Math.max(0, Math.ceil(-Math.log10(0.9 * floor.cellSize)));
    const text = (point: Point): string => `[${+point.x.toFixed(digits)}, ${+point.y.toFixed(digits)}]`;
    const settings = [
      commented('roadmap: true', 'places, and routes at any angle between them'),
      commented(`robot_radius: ${robotRadius}`, "metres to keep between the robot's centre and any obstacle"),
      commented('# speed: 0.5', 'metres a second; with it, costs are seconds'),
      ...(blocksUnexplored
        ? [commented('unknown: blocked', 'unexplored grey is a wall, whatever free_thresh says')]
        : []),
      ...(yaw === 0 ? [] : [commented('origin_yaw: ignore', `as Nav2 does; the map's origin has a yaw of ${yaw}`)]),
      commented('# zones:', 'areas with a price, a speed or a one_way heading'),
      `#   - { circle: [${text(sites.home).slice(1, -1)}, 1], price: 4 }`,
    ];
    return { settings, home: text(sites.home), far: text(sites.far), warnings: problems.warnings };
  }
  return new Problems().stop(`${file}: no cell of the map is free. Check its negate and free_thresh.`);
}
