// Small maps for roadmaps, described by their obstacles.
import { join } from 'node:path';
import { planMission } from '../../dist/index.js';
import { folderWith } from './cli.js';
import { mapYaml, pgm } from './images.js';
import { distanceToShape } from './pixel-paths.js';

/** The files of a map of `size` metres. Each of the `walls` and of the `unexplored` areas is a box or a circle. */
export function floorFiles({ size = [10, 6], resolution = 0.1, walls = [], unexplored = [], yaml = {} } = {}) {
  const [width, height] = size.map((metres) => Math.round(metres / resolution));
  const rows = Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, column) => {
      const covers = (shape) =>
        distanceToShape(shape, (column + 0.5) * resolution, (height - row - 0.5) * resolution) < 0;
      return walls.some(covers) ? 0 : unexplored.some(covers) ? 205 : 254;
    }),
  );
  return { 'map.pgm': pgm(rows), 'map.yaml': mapYaml('map.pgm', { resolution, free_thresh: 0.25, ...yaml }) };
}

/** The files of a roadmap that starts at `a`, 8 m west of `b`, unless `model` says otherwise. */
export function roadmapFiles(floor, model = {}, formula = 'patrol(a, b)') {
  const labels = { a: { point: [1, 3] }, b: { point: [9, 3] }, ...model.labels };
  const mission = { task: { formula }, model: { file: 'map.yaml', roadmap: true, initial: [1, 3], ...model, labels } };
  return { ...floorFiles(floor), 'mission.yaml': JSON.stringify(mission) };
}

/** The path of a mission whose only route bends round the top of a wall, at y = 4.3, and past a region. */
export function bentMission() {
  const model = { robot_radius: 0.3, labels: { wet: { box: [7, 0, 8, 1] } } };
  return join(folderWith(roadmapFiles({ walls: [{ box: [4, 0, 6, 4] }] }, model)), 'mission.yaml');
}

export function planOf(files) {
  return planMission(join(folderWith(files), 'mission.yaml')).result;
}
