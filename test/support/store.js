import { join } from 'node:path';
import { folderWith } from './cli.js';
import { floorFiles } from './floors.js';

const STORE = [5, 0.5, 6.5, 2];

export function missionFile(task, model, files = {}) {
  return join(folderWith({ ...files, 'mission.json': JSON.stringify({ task, model }) }), 'mission.json');
}

/** From the west round a wet patch to a store. The wet patch is forbidden until the first load. */
export function storeMission(settings = { cell_size: 0.25 }) {
  const labels = { store: { box: STORE }, bay: { box: [0.5, 0.5, 1.5, 1.5] }, wet: { box: [3, 0, 4, 2] } };
  const jobs = { load: { at: 'store', cost: 1 }, unload: { at: 'bay', cost: 1 } };
  const task = {
    formula: '(!wet U load) & G F unload & G (unload -> X (!unload U load)) & (!unload U load)',
    optimize: 'unload',
  };
  const model = { file: 'map.yaml', ...settings, initial: [1, 1], labels, jobs };
  return missionFile(task, model, floorFiles({ size: [7, 3], resolution: 0.25 }));
}

export const isInStore = ({ x, y }) => x > STORE[0] && x < STORE[2] && y > STORE[1] && y < STORE[3];
