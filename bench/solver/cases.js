// The benchmark's cases. Each has a `name`, a `family` of like models, a `write(folder)` that returns its mission, and
// perhaps a `peer`, a `baseline` (the single-pickup case on the same model) and a `tenth` (the same shape, smaller).
// Storm's `query` is one of storm.py's, and with `isSound` it must use its sound mode.
import { join } from 'node:path';
import { writeMaze, writePassage, writeRandomMdp, writeShelves } from './models.js';
import { batteryMission, callsMission, deadlineMission } from './sites.js';
import { DELIVERY, mapMission } from './tasks.js';

/** `inside` is any point of the map's largest free area. */
const PUBLIC_MAPS = {
  depot: { file: 'nav2_depot/depot.yaml', inside: [5, 7] },
  hospital: { file: 'aws_hospital/hospital.yaml', inside: [0, 10] },
  warehouse: { file: 'nav2_warehouse/warehouse.yaml', inside: [0, 0] },
};

const EVERY_SLIP = [0, 0.1, 0.2, 0.4, 0.6];

/** Map, cell size in metres, slips. The last size of each map is its own resolution. */
const MAP_RUNS = [
  ['depot', 0.1, EVERY_SLIP],
  ['depot', 0.05, EVERY_SLIP],
  ['hospital', 0.15, [0.2]],
  ['hospital', 0.1, EVERY_SLIP],
  ['hospital', 0.05, [0, 0.2]],
  ['warehouse', 0.15, [0.2]],
  ['warehouse', 0.09, [0, 0.2, 0.6]],
  ['warehouse', 0.06, [0.2]],
  ['warehouse', 0.03, [0.2]],
];

/** The tasks that one shortest-path query cannot express. */
const RICHER_TASKS = ['pickups', 'jobs', 'patrol', 'rare'];

/** Per benchmark of QVBS: its file, reward and goal, and its constants at two sizes. */
const PROGRAMS = {
  consensus: ['consensus/consensus.4.prism', 'steps', 'finished', [1, 10], (K) => ({ K })],
  firewire: ['firewire/firewire.false.prism', 'time', 'done', [36, 90], (delay) => ({ delay, deadline: 200 })],
  gathering: [
    'resource-gathering/resource-gathering.pm',
    'steps',
    'success',
    [32, 100],
    (count) => ({ GOLD_TO_COLLECT: count, GEM_TO_COLLECT: count, B: 0 }),
  ],
  wlan: ['wlan/wlan.3.prism', 'time', 's1=12 & s2=12', [2, 12], (COL) => ({ COL })],
};

const SOUND = { peer: 'Storm', isSound: true };

/** One shape at several sizes. Each is compared with the one before it. */
function growing(cases) {
  return cases.map((found, index) => ({ ...found, tenth: cases[index - 1]?.name }));
}

function programCases(programs) {
  return Object.entries(PROGRAMS).flatMap(([name, [file, cost, goal, sizes, constantsFor]]) =>
    growing(
      sizes.map((size) => ({
        ...{ name: `${name}-${size}`, family: 'program', ...SOUND, query: 'program' },
        write: () => ({
          task: { optimize: goal },
          model: { file: join(programs, file), constants: constantsFor(size), cost, restart: goal },
        }),
      })),
    ),
  );
}

function siteCases() {
  const shape = (name, missionOf, ...sizes) =>
    growing(
      sizes.map((size) => ({
        ...{ name: `${name}-${size.join('x')}`, family: 'site', ...SOUND, query: 'average' },
        write: (folder) => missionOf(folder, ...size),
      })),
    );
  return [
    ...shape('battery', batteryMission, [16, 240], [34, 520]),
    ...shape('calls', callsMission, [40], [120]),
    ...shape('deadline', deadlineMission, [22], [46]),
  ];
}

function mapCases(maps) {
  const mapCase = (map, cellSize, slip, task = 'delivery') => ({
    name: `${map}-${cellSize}m-slip${slip}${task === 'delivery' ? '' : `-${task}`}`,
    family: 'map',
    slip,
    write: (folder) => {
      const { file, inside } = PUBLIC_MAPS[map];
      return mapMission(folder, { file: join(maps, file), cell_size: cellSize, slip, initial: inside }, task);
    },
  });
  const tenths = { 'warehouse-0.03m-slip0.2': 'warehouse-0.09m-slip0.2' };
  return [
    ...MAP_RUNS.flatMap(([map, cellSize, slips]) => slips.map((slip) => mapCase(map, cellSize, slip))).map((found) => ({
      ...found,
      peer: 'Storm',
      tenth: tenths[found.name],
    })),
    ...RICHER_TASKS.map((task) => ({ ...mapCase('depot', 0.4, 0.2, task), peer: 'HiGHS' })),
    ...RICHER_TASKS.map((task) => ({ ...mapCase('hospital', 0.05, 0.2, task), baseline: 'hospital-0.05m-slip0.2' })),
  ];
}

function generatedCases() {
  const gridCase = (family, writeMap, side, slip, task = 'delivery') => ({
    name: `${family}-${side}-slip${slip}${task === 'delivery' ? '' : `-${task}`}`,
    family,
    write: (folder) => mapMission(folder, { ...writeMap(folder, side), slip }, task),
  });
  const randomCase = (family, states, reach) => ({
    name: `${family}-${states}`,
    family,
    write: (folder) => ({ task: DELIVERY, model: writeRandomMdp(folder, states, reach) }),
  });
  const passageCase = (rooms) => ({
    name: `passage-${rooms}`,
    family: 'passage',
    write: (folder) => ({ task: DELIVERY, model: writePassage(folder, rooms) }),
  });
  const grids = [
    ...growing([247, 780].map((side) => gridCase('shelves', writeShelves, side, 0.2))),
    ...growing([150, 400].map((side) => gridCase('maze', writeMaze, side, 0.2))),
    gridCase('maze', writeMaze, 400, 0),
  ];
  const graphs = [
    ...growing([10_000, 100_000].map((states) => randomCase('random', states, Infinity))),
    ...growing([10_000, 100_000].map((states) => randomCase('ring', states, 200))),
  ];
  return [
    ...grids.map((found) => ({ ...found, peer: 'Storm' })),
    ...graphs.map((found) => ({ ...found, ...SOUND })),
    ...growing([2000, 20_000].map(passageCase)),
    ...RICHER_TASKS.map((task) => ({ ...gridCase('shelves', writeShelves, 50, 0.2, task), peer: 'HiGHS' })),
    ...RICHER_TASKS.map((task) => ({
      ...gridCase('shelves', writeShelves, 780, 0.2, task),
      baseline: 'shelves-780-slip0.2',
    })),
  ];
}

/** `data` is the folder of public files. Without it there are only the generated cases. */
export function benchmarkCases(data) {
  const [maps, programs] = data
    ? [mapCases(join(data, 'maps')), programCases(join(data, 'models/prism_language'))]
    : [[], []];
  return [...maps, ...generatedCases(), ...programs, ...siteCases()];
}
