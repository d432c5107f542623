// Missions on a square map without walls, in which a cell is a metre.
import { mapYaml } from './images.js';

/** The files of a mission that starts at `home`, in the corner. `model` has more keys, and more labels. */
export function floorMission(side, task, { labels, ...model } = {}) {
  const home = [0.5, 0.5];
  const settings = { file: 'map.yaml', initial: home, labels: { home: { point: home }, ...labels }, ...model };
  const lines = Object.entries(settings).map(([key, value]) => `  ${key}: ${JSON.stringify(value)}\n`);
  return {
    'mission.yaml': `task: ${JSON.stringify(task)}\nmodel:\n${lines.join('')}`,
    'map.yaml': mapYaml('map.pgm'),
    'map.pgm': Buffer.concat([Buffer.from(`P5 ${side} ${side} 255\n`), Buffer.alloc(side * side, 254)]),
  };
}

/** `count` entries, named `<prefix>0` and so on. */
export function numbered(prefix, count, valueOf) {
  return Object.fromEntries(Array.from({ length: count }, (_, index) => [`${prefix}${index}`, valueOf(index)]));
}
