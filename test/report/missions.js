// Missions for the tests of what people see.
import { join } from 'node:path';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planAndExplain } from '../../dist/planner/explained.js';
import { folderWith } from '../support/cli.js';

const DELIVERY = 'G F pickup & G (pickup -> X (!pickup U dropoff))';

/** Writes a mission and the files beside it, and returns its path. */
export function missionFile({ files = {}, ...mission }) {
  return join(folderWith({ ...files, 'mission.json': JSON.stringify(mission) }), 'mission.json');
}

/** A mission, planned: the `Subject` that the report's functions take. */
export function planned(mission) {
  return planAndExplain(loadMission(missionFile(mission)));
}

export const move = (to, cost = 1) => ({ cost, to });

/** N cycles at the desk and one trip to the plug cost (N + 20) / (N + 1) a cycle. */
export function desk(settings = {}) {
  const states = {
    desk: { labels: ['work'], actions: { stay: move('desk'), go: move('plug', 10) } },
    plug: { labels: ['charge'], actions: { back: move('desk', 10) } },
  };
  return {
    task: { formula: 'G F work & G F charge', optimize: 'work', ...settings },
    model: { initial: 'desk', states },
  };
}

/** Half of all runs cost 2 a cycle, and the other half 8. */
export const GAMBLE = {
  task: { formula: 'G F work' },
  model: {
    initial: 'lobby',
    states: {
      lobby: { actions: { toss: move({ cheap: 0.5, dear: 0.5 }) } },
      cheap: { labels: ['work'], actions: { loop: move('cheap', 2) } },
      dear: { labels: ['work'], actions: { loop: move('dear', 8) } },
    },
  },
};

/** The only way to work is over a bridge from which one robot in ten falls. */
export function bridge(settings = {}) {
  const states = {
    gate: { actions: { cross: move({ far: 0.9, river: 0.1 }) } },
    far: { labels: ['work'], actions: { loop: move('far', 5) } },
    river: { labels: ['wet'], actions: { drift: move('river') } },
  };
  return { task: { formula: 'G F work & G !wet', ...settings }, model: { initial: 'gate', states } };
}

/** A cycle costs 2 + 3 + 4. From the hall, `stairs` costs 4 more than `lift`, and `back` breaks the task. */
export function office({ poses = true, hall = 'hall', lift = 'lift', dropoff = 'dropoff' } = {}) {
  const at = (x, y) => (poses ? { pose: [x, y] } : {});
  const states = {
    dock: { ...at(0, 0), labels: ['pickup'], actions: { out: move(hall, 2) } },
    [hall]: { ...at(5, 2), actions: { [lift]: move('desk', 3), stairs: move('desk', 7), back: move('dock') } },
    desk: { ...at(10, 0), labels: [dropoff], actions: { home: move('dock', 4) } },
  };
  return { task: { formula: DELIVERY.replace('dropoff', `"${dropoff}"`) }, model: { initial: 'dock', states } };
}

/** An occupancy map of 1 m cells. */
export function floor(columns, rows, isWall, model, task = { formula: DELIVERY }) {
  const pixels = Buffer.alloc(columns * rows).map((_, at) =>
    isWall(at % columns, rows - 1 - Math.floor(at / columns)) ? 0 : 254,
  );
  const files = {
    'floor.pgm': Buffer.concat([Buffer.from(`P5 ${columns} ${rows} 255\n`), pixels]),
    'floor.yaml':
      'image: floor.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.2\noccupied_thresh: 0.65\n',
  };
  return { task, model: { file: 'floor.yaml', initial: [0.5, 0.5], ...model }, files };
}

/** Rows of shelves, with a delivery from one corner to the opposite one. */
export function warehouse(columns, rows, slip = 0.2) {
  const isShelf = (x, y) => x % 20 >= 8 && x % 20 < 11 && y % 30 >= 5 && y % 30 < 25;
  // A slip into a wall would leave the robot on the pickup for a second step, which breaks the task.
  const inset = slip > 0 ? 2.5 : 0.5;
  const labels = { pickup: { point: [inset, inset] }, dropoff: { point: [columns - 0.5, rows - 0.5] } };
  return floor(columns, rows, isShelf, { slip, labels });
}
