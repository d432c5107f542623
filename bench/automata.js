// Automaton sizes beside Spot's, five large tasks on a small model, and how quickly hopeless ones are refused.
// `npm run bench:automata -- DIR`, where DIR holds the public formulas/. Without it, the sizes are left out.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { translateToHoa } from '../dist/formats/automata/translation.js';
import { folderWith, RONDO } from '../test/support/cli.js';
import { askSpot, formulaSets, inSpotSyntax, statesIn } from '../test/support/spot.js';
import { numbered } from '../test/support/tasks.js';

const METER = new URL('automata/resource-usage.js', import.meta.url).href;
const SIDE = 10;
const SITES = numbered(40, (site) => `s${site}`);
const requests = (count) => numbered(count, (job) => `G (s${2 * job} -> F s${2 * job + 1})`).join(' & ');

const MISSIONS = {
  'a patrol of 40 sites': { formula: `patrol(${SITES})` },
  '40 `G F` conjuncts, one optimised': { formula: SITES.map((site) => `G F ${site}`).join(' & '), optimize: 's0' },
  '8 sites in any order': { formula: 'true', optimize: `round_any_order(${SITES.slice(0, 8)})` },
  '8 conjuncts `G (request -> F serve)`': { formula: requests(8), optimize: 's0' },
  'a sequence of 20 pickups and deliveries': { formula: `sequence(${SITES})`, optimize: 's0' },
};

const HOPELESS = {
  '30 open requests': requests(30),
  '40 visits in any order': `visit(${SITES})`,
  'a delay of 25 steps': 'G (a -> X[25] b)',
  '12 Streett pairs': numbered(12, (pair) => `(G F a${pair} -> G F b${pair})`).join(' & '),
  '20 separate deliveries': numbered(20, (job) => `G (p${job} -> X (!p${job} U d${job}))`).join(' & '),
};

/** Processor time over all threads, which other load on the machine hardly changes. */
const secondsOf = ({ userCPUTime, systemCPUTime }) => (userCPUTime + systemCPUTime) / 1e6;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

function printTable(heading, rows) {
  const lines = [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n${lines.join('\n')}`);
}

/** A grid on which one move in ten fails. The sites are spread over it, one to a state. */
function gridModel() {
  const moves = { north: [0, 1], east: [1, 0], south: [0, -1], west: [-1, 0] };
  const stateAt = (cell) => {
    const [x, y] = [cell % SIDE, Math.floor(cell / SIDE)];
    const actions = Object.entries(moves)
      .filter(([, [dx, dy]]) => Math.min(x + dx, y + dy) >= 0 && Math.max(x + dx, y + dy) < SIDE)
      .map(([name, [dx, dy]]) => [name, { cost: 1, to: { [`c${cell + dx + SIDE * dy}`]: 0.9, [`c${cell}`]: 0.1 } }]);
    const labels = SITES.filter((_, site) => (37 * site + 11) % SIDE ** 2 === cell);
    return [`c${cell}`, { labels, actions: Object.fromEntries(actions) }];
  };
  return { initial: 'c0', states: Object.fromEntries(numbered(SIDE ** 2, stateAt)) };
}

/** Runs the command from process start to exit. */
function measured(args, expectedStatus) {
  const { status, output } = spawnSync(process.execPath, ['--import', METER, RONDO, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 2 ** 30,
  });
  if (status !== expectedStatus) throw new Error(`rondo ${args[0]} exited with ${status}: ${output[2]}`);
  const usage = JSON.parse(output[3]);
  return { stdout: output[1], seconds: secondsOf(usage), megabytes: usage.maxRSS / 1024 };
}

function sizeRow({ name, syntax, formulas }) {
  const texts = formulas.filter((text) => !(syntax === 'prism' && text.includes('=')));
  const ours = texts.map((text) => {
    const started = secondsOf(process.resourceUsage());
    const { hoa } = translateToHoa(text, syntax);
    return { states: statesIn(hoa), seconds: secondsOf(process.resourceUsage()) - started };
  });
  const theirs = askSpot(
    'parity',
    texts.map((text) => inSpotSyntax(text, syntax)),
  );
  const [ourStates, theirStates] = [ours, theirs].map((results) => sum(results.map(({ states }) => states)));
  const slowest = [ours, theirs].map((results) => Math.max(...results.map(({ seconds }) => seconds)).toFixed(3));
  return [name, texts.length, ourStates, theirStates, (ourStates / theirStates).toFixed(2), ...slowest];
}

function missionRow([name, task]) {
  const folder = folderWith({ 'mission.json': JSON.stringify({ task, model: gridModel() }) });
  const started = performance.now();
  const { stdout, seconds } = measured(['plan', join(folder, 'mission.json'), '--json'], 0);
  const elapsed = (performance.now() - started) / 1000;
  const plan = JSON.parse(stdout);
  return [name, plan.states.automaton, plan.states.product, elapsed.toFixed(2), seconds.toFixed(2)];
}

function refusalRow([name, formula]) {
  const { seconds, megabytes } = measured(['translate', formula], 2);
  return [name, seconds.toFixed(1), megabytes.toFixed(0)];
}

console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
if (process.argv[2]) {
  const given = resolve(process.env.INIT_CWD ?? '.', process.argv[2]);
  const folder = existsSync(join(given, 'formulas')) ? given : join(given, 'data');
  const heading = ['Set', 'Formulas', 'Rondo states', 'Spot states', 'Ratio', 'Rondo slowest (s)', 'Spot slowest (s)'];
  printTable(heading, formulaSets(folder).map(sizeRow));
}
const missionHeading = ['Task', 'Automaton states', 'Product states', 'Elapsed (s)', 'Processor (s)'];
printTable(missionHeading, Object.entries(MISSIONS).map(missionRow));
printTable(['Refused formula', 'Seconds', 'Peak MB'], Object.entries(HOPELESS).map(refusalRow));
