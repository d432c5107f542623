// Rondo's solver beside Storm and HiGHS. `npm run bench -- --help` lists the options.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { program } from 'commander';
import { pythonWith } from '../scripts/python-tools.js';
import { benchmarkCases } from './solver/cases.js';
import { agrees, caseRow, report } from './solver/table.js';

/** Storm tries every setting up to this many product states. Above, its default and the last winner on like models. */
const TRY_ALL_SETTINGS_UP_TO = 150_000;
/** If each takes this many times as long as Rondo, it may be stuck, and others are tried. */
const SUSPICIOUS_RATIO = 60;
/** A case that Rondo solves within this many seconds is run several times, and the median counts. */
const SHORT_SECONDS = 2;
const REPEATS = 3;
/** Storm's long-run averages get this share of the cap, since several of them would use all of it. */
const AVERAGE_SHARE = 1 / 4;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Runs a program to its end. Its last line of output is JSON; it may write more JSON to descriptor 3. */
function run(command, args, capSeconds) {
  const started = performance.now();
  const { status, error, output } = spawnSync(command, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    maxBuffer: 2 ** 28,
    timeout: capSeconds && 1000 * capSeconds,
    killSignal: 'SIGKILL',
  });
  if (error?.code === 'ETIMEDOUT') throw new Error(`no answer in ${capSeconds} s`);
  if (status !== 0) throw new Error(error?.message ?? (output[2] || output[1]).trim().slice(0, 400));
  return { seconds: (performance.now() - started) / 1000, stdout: output[1], extra: output[3] };
}

const lastLine = ({ stdout }) => JSON.parse(stdout.trim().split('\n').at(-1));

function runRondo(folder, cap) {
  const command = [here('../dist/cli/main.js'), 'plan', join(folder, 'mission.json'), '--json'];
  const meter = new URL('solver/peak-memory.js', import.meta.url).href;
  const { seconds, stdout, extra } = run(process.execPath, ['--import', meter, ...command], cap);
  const plan = JSON.parse(stdout);
  return {
    value: plan.lower_bound,
    solve: plan.seconds.solve,
    toAnswer: Object.values(plan.seconds).reduce((a, b) => a + b),
    total: seconds,
    peakBytes: Number(extra),
  };
}

function medianOfRondo(folder, cap) {
  const runs = [runRondo(folder, cap)];
  while (runs[0].solve < SHORT_SECONDS && runs.length < REPEATS) runs.push(runRondo(folder, cap));
  const median = (key) => runs.map((result) => result[key]).sort((a, b) => a - b)[runs.length >> 1];
  return Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(key)]));
}

const winningSetting = new Map();

function runStorm({ family, query = 'cycle', isSound }, { states }, rondo, folder, cap) {
  const storm = (seconds, ...settings) =>
    lastLine(run(pythonWith('stormpy'), ['-B', here('solver/storm.py'), folder, query, `${seconds}`, ...settings]));
  if (isSound) return storm(query === 'average' ? AVERAGE_SHARE * cap : cap, 'sound');
  const tryAll = states <= TRY_ALL_SETTINGS_UP_TO;
  const usual = new Set(['topological', winningSetting.get(family) ?? 'topological']);
  const patience = Math.min(cap, SUSPICIOUS_RATIO * rondo.solve);
  let fastest = tryAll ? storm(cap) : storm(patience, ...usual);
  if (!tryAll && fastest.value === null && patience < cap) {
    fastest = storm(cap, ...new Set(['optimistic_value_iteration', 'value_iteration', ...usual]));
  }
  if (tryAll && fastest.value !== null) winningSetting.set(family, fastest.setting);
  // The fastest setting can stop far from the truth. A sound one then says who is right, and is not timed.
  const doubtful = fastest.value !== null && !agrees(rondo.value, fastest.value, 'Storm');
  return doubtful ? { ...fastest, soundValue: storm(cap, 'optimistic_value_iteration').value } : fastest;
}

function measure(benchmarkCase, data, { cap, peers }) {
  const folder = mkdtempSync(join(tmpdir(), 'rondo-bench-'));
  const peerName = peers ? benchmarkCase.peer : undefined;
  try {
    const request = JSON.stringify({ name: benchmarkCase.name, data, folder, forStorm: peerName === 'Storm' });
    const size = lastLine(run(process.execPath, [here('solver/prepare.js'), request]));
    const rondo = medianOfRondo(folder, cap);
    const result = { case: benchmarkCase, size, rondo };
    if (peerName === 'Storm') result.peer = runStorm(benchmarkCase, size, rondo, folder, cap);
    if (peerName === 'HiGHS')
      result.peer = lastLine(run(process.execPath, [here('solver/highs.js'), folder, `${cap}`]));
    return result;
  } catch (error) {
    return { case: benchmarkCase, error: error.message };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function dataFolder(given) {
  const folder = resolve(process.env.INIT_CWD ?? '.', given);
  const found = ['.', '..', 'data'].map((path) => join(folder, path));
  const holdsMaps = (path) => existsSync(join(path, 'maps/nav2_depot'));
  return found.find(holdsMaps) ?? program.error(`${folder} has no maps/nav2_depot.`);
}

program
  .name('npm run bench --')
  .argument('[DIR]', 'the folder of public files; without it only the generated cases run')
  .option('--only <pattern>', 'run the cases whose name matches this regular expression', '')
  .option('--no-peers', 'run Rondo alone')
  .option('--cap <seconds>', 'the time that one solver gets for one case', Number, 180)
  .option('--list', 'print the names of the cases')
  .parse();

const options = program.opts();
const data = program.args[0] && dataFolder(program.args[0]);
const cases = benchmarkCases(data).filter(({ name }) => new RegExp(options.only).test(name));
if (cases.length === 0) program.error('No case matches. --list prints their names.');

if (options.list) console.log(cases.map(({ name }) => name).join('\n'));
else {
  const results = cases.map((benchmarkCase) => {
    const result = measure(benchmarkCase, data, options);
    console.error(caseRow(result));
    return result;
  });
  const { text, valuesAgree } = report(results);
  console.log(text);
  process.exitCode = valuesAgree ? 0 : 1;
}
