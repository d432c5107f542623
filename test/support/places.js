import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { Localiser } from '../../dist/robot/localiser.js';
import { folderWith } from './cli.js';

const DELIVERY = {
  task: { formula: 'G F pickup & G (pickup -> X (!pickup U dropoff))', optimize: 'pickup' },
  jobs: { pickup: { at: 'shelf', cost: 1, success: 0.9 }, dropoff: { at: 'bay', cost: 1 } },
};

/** A delivery on a graph. `nodes` gives each name its pose, and each of `edges`, such as 'ab', goes both ways. */
export function graphMission(nodes, edges, labels) {
  const states = Object.fromEntries(Object.entries(nodes).map(([name, pose]) => [name, { pose, actions: {} }]));
  for (const [from, to] of edges.flatMap(([a, b]) => [a + b, b + a])) {
    states[from].actions[`goto_${to}`] = { cost: 1, to: { [to]: 0.9, [from]: 0.1 } };
  }
  const model = { initial: Object.keys(nodes)[0], states, labels, jobs: DELIVERY.jobs };
  return join(folderWith({ 'mission.json': JSON.stringify({ task: DELIVERY.task, model }) }), 'mission.json');
}

/** A delivery on a map that is drawn with # for walls, top row first, one metre a pixel unless `map` says otherwise. */
export function mapMission(picture, settings, map = {}) {
  const pixels = picture.map((row) => [...row].map((pixel) => (pixel === '#' ? 0 : 255)).join(' '));
  const defaults = { resolution: 1, origin: [0, 0, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.65 };
  const model = { file: 'map.yaml', jobs: DELIVERY.jobs, ...settings };
  const folder = folderWith({
    'map.pgm': `P2\n${picture[0].length} ${picture.length}\n255\n${pixels.join('\n')}\n`,
    'map.yaml': JSON.stringify({ image: 'map.pgm', ...defaults, ...map }),
    'mission.json': JSON.stringify({ task: DELIVERY.task, model }),
  });
  return join(folder, 'mission.json');
}

/** The shelf is at b, 10 m from a, with e close beside the way there. Another aisle, d to c, runs 1.5 m off. */
export function aisles() {
  const nodes = { a: [0, 0], b: [10, 0], c: [10, 1.5, Math.PI / 2], d: [0, 1.5], e: [5, -0.8] };
  return graphMission(nodes, ['ab', 'bc', 'cd', 'da', 'ae'], { shelf: ['b'], bay: ['c'] });
}

export function room() {
  const labels = { shelf: { circle: [0.5, 0.5, 0.1] }, bay: { circle: [3.5, 0.5, 0.1] } };
  return mapMission(['....', '.#..', '....'], { initial: [0.5, 0.5], labels });
}

export function localiserFor(missionFile) {
  return new Localiser(readMission(missionFile).model, { hysteresis: 0.05, node_radius: 0.5, max_distance: 2 });
}

/** Where a differential-drive robot is after some time at a velocity. */
export function rolled({ x, y, yaw }, { linear, angular }, seconds) {
  const heading = yaw + (angular * seconds) / 2;
  const metres = linear * seconds;
  return { x: x + metres * Math.cos(heading), y: y + metres * Math.sin(heading), yaw: yaw + angular * seconds };
}
