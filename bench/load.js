// How the time and memory of loading grow with the size of each format: `npm run bench:load [-- DIR]`.
// With a folder that holds nav2_warehouse, also what jobs add to that map.
// Each file is read in a process of its own. Memory is its peak, as Linux reports it, above what it had before.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { PNG } from 'pngjs';

const RUNS = 3;
/** Ten times the size may cost this many times the time or memory, and still count as linear. */
const MOST_GROWTH = 15;
const MOST_MEMORY_FOR_JOBS = 1.2;
const MOST_INLINE_SECONDS = 10;

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index, (index + 1) % count)).join('\n');
const mission = (model) => `task: { formula: G F true }\nmodel:\n  ${model}\n`;
const withFile = (name, content, more = 'initial: 0') => ({
  'mission.yaml': mission(`{ file: ${name}, ${more} }`),
  [name]: content,
});

function map(cells, encode) {
  const side = Math.round(Math.sqrt(cells));
  const greys = Buffer.alloc(side * side, 254).map((grey, at) => (at % 997 === 996 ? 0 : grey));
  const yaml =
    'image: image\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.25\n';
  return { ...withFile('map.yaml', yaml, 'slip: 0.2, robot_radius: 0.1, initial: [0, 0]'), image: encode(side, greys) };
}

function inlineState(state, next) {
  const action = (name) => `        ${name}: { cost: 1.5, to: { s${next}: 0.9, s${state}: 0.1 } }`;
  const head = [`    s${state}:`, '      labels: [floor]', `      pose: [${state}.5, 2.5]`, '      actions:'];
  return [...head, ...['north', 'east', 'south', 'west'].map(action)].join('\n');
}

function geoJson(count) {
  const feature = (properties, type, coordinates) => ({ type: 'Feature', properties, geometry: { type, coordinates } });
  const features = Array.from({ length: count }, (_, id) => [
    feature({ id }, 'Point', [id, 0]),
    feature({ id: count + id, startid: id, endid: (id + 1) % count }, 'LineString', [
      [id, 0],
      [id + 1, 0],
    ]),
  ]);
  return JSON.stringify({ type: 'FeatureCollection', features: features.flat() }, null, 1);
}

function tmap2Node(node, next) {
  const goal = node === 0 ? '&goal { target_pose: { header: { frame_id: map }, pose: $node.pose } }' : '*goal';
  const pose = `    pose:\n      position:\n        x: ${node}\n        y: 0`;
  return `- node:\n    name: '${node}'\n${pose}\n    edges:\n    - node: '${next}'\n      goal: ${goal}`;
}

function rmf(count) {
  const lanes = lines(count, (from, to) => `    - - ${from}\n      - ${to}\n      - {}`);
  return `levels:\n  L1:\n    lanes:\n${lanes}\n    vertices:\n${lines(count, (x) => `    - [${x}, 0, {name: ''}]`)}\n`;
}

function kth(count) {
  const dimension = (name, size) => {
    const nodes = lines(size, (node, next) => `      ${name}${node}: { connected_to: { ${name}${next}: ${name} } }`);
    return `  ${name}:\n    initial: ${name}0\n    nodes:\n${nodes}`;
  };
  const actions = 'actions:\n  r: { weight: 1, guard: "1" }\n  m: { weight: 1, guard: "r0 || m1" }';
  return `state_dim: [r, m]\nstate_models:\n${dimension('r', count / 10)}\n${dimension('m', 10)}\n${actions}\n`;
}

function drn(count) {
  const states = lines(
    count,
    (state, next) => `state ${state} [0]\n\taction go [1]\n\t\t${state} : 0.5\n\t\t${next} : 0.5`,
  );
  return `@type: MDP\n@reward_models\ntime\n@nr_states\n${count}\n@model\n${states}\n`;
}

function tra(count) {
  const transitions = lines(count, (state, next) => `${state} 0 ${state} 0.5\n${state} 0 ${next} 0.5`);
  return `${count} ${count} ${2 * count}\n${transitions}\n`;
}

const pgm = (side, greys) => Buffer.concat([Buffer.from(`P5 ${side} ${side} 255\n`), greys]);
const png = (side, data) =>
  PNG.sync.write({ width: side, height: side, data }, { inputColorType: 0, colorType: 0, inputHasAlpha: false });

/** Per format: the usual number of states, and the files for a given number. */
const FORMATS = {
  inline: [5_000, (count) => ({ 'mission.yaml': mission(`initial: s0\n  states:\n${lines(count, inlineState)}`) })],
  'map, PGM': [200_000, (count) => map(count, pgm)],
  'map, PNG': [200_000, (count) => map(count, png)],
  GeoJSON: [10_000, (count) => withFile('graph', geoJson(count))],
  'tmap2, an alias per edge': [10_000, (count) => withFile('graph', `nodes:\n${lines(count, tmap2Node)}\n`)],
  'Open-RMF': [10_000, (count) => withFile('graph', rmf(count))],
  KTH: [20_000, (count) => withFile('system', kth(count), 'initial: r0+m0')],
  DRN: [100_000, (count) => withFile('model', drn(count))],
  'PRISM explicit': [100_000, (count) => withFile('model.tra', tra(count))],
};

const CHILD = `
  import { readMission } from '${new URL('../dist/formats/mission/mission.js', import.meta.url)}';
  const [start, before] = [performance.now(), process.memoryUsage().rss];
  readMission(process.argv[1]);
  const peak = Number(/VmHWM:\\s*(\\d+)/.exec((await import('node:fs')).readFileSync('/proc/self/status', 'utf8'))[1]);
  console.log(JSON.stringify([(performance.now() - start) / 1000, (1024 * peak - before) / 2 ** 20]));`;

/** The least seconds and megabytes of some runs. */
function measure(files) {
  const folder = mkdtempSync(join(tmpdir(), 'rondo-bench-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
    const args = ['--input-type=module', '--eval', CHILD, join(folder, 'mission.yaml')];
    const runs = Array.from({ length: RUNS }, () =>
      JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' })),
    );
    return [0, 1].map((figure) => Math.min(...runs.map((run) => run[figure])));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log('| Format | States | Seconds | MB | Seconds at 10 times the states | MB | Growth in time | in memory |');
console.log(`|${' --- |'.repeat(8)}`);
for (const [format, [usual, filesOf]] of Object.entries(FORMATS)) {
  const [small, large] = [usual, 10 * usual].map((count) => measure(filesOf(count)));
  const growth = large.map((figure, index) => figure / small[index]);
  const figures = [small, large].flatMap(([seconds, megabytes]) => [seconds.toFixed(2), megabytes.toFixed(0)]);
  console.log(
    `| ${[format, usual.toLocaleString('en'), ...figures, ...growth.map((ratio) => ratio.toFixed(1))].join(' | ')} |`,
  );
  if (Math.max(...growth) > MOST_GROWTH || (format === 'inline' && large[0] > MOST_INLINE_SECONDS)) {
    console.error(`${format} misses its target.`);
    process.exitCode = 1;
  }
}

function warehouse(maps, jobs) {
  const file = resolve(process.env.INIT_CWD ?? '.', maps, 'nav2_warehouse/warehouse.yaml');
  const labels = { store: { circle: [0, 0, 1] }, bay: { circle: [2, -20, 1] } };
  const model = { file, slip: 0.2, initial: [0, 0], labels, jobs };
  return { 'mission.yaml': JSON.stringify({ task: { formula: 'G F true' }, model }) };
}

if (process.argv[2]) {
  const jobs = { pickup: { at: 'store', cost: 2, success: 0.9 }, dropoff: { at: 'bay', cost: 1 } };
  const [plain, withJobs] = [{}, jobs].map((offered) => measure(warehouse(process.argv[2], offered)));
  const ratio = withJobs[1] / plain[1];
  const told = ([seconds, megabytes]) => `${seconds.toFixed(2)} s and ${megabytes.toFixed(0)} MB`;
  console.log(`\nThe warehouse: ${told(plain)}; with jobs ${told(withJobs)}, ${ratio.toFixed(2)} times the memory.`);
  if (ratio > MOST_MEMORY_FOR_JOBS) process.exitCode = 1;
}
