// The planner node on real ROS 2: `npm run bench:node [-- latency memory large learning]`.
// It prints the table of "The node" in docs/internals/measurements.md.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus, loadavg } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { Planner, startBridge } from '../test/node/planner.js';
import { learningTrial } from '../test/supervisor/learning-trial.js';
import { folderWith } from '../test/support/cli.js';
import { startInRos, startPython, startRondo, stopAll, until } from '../test/support/ros.js';
import { DELIVERY, storeroom } from '../test/support/storeroom.js';

const WARM_UP_STEPS = 2000;

const beside = (file) => fileURLToPath(new URL(`node/${file}`, import.meta.url));
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const percent = (share) => `${(100 * Math.max(0, share)).toFixed(1)}%`;
const row = (what, result) => console.log(`| ${what} | ${result} |`);

function processField({ child }, field) {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]);
}

const megabytes = (program, field = 'VmRSS') => Math.round(processField(program, field) / 1024);

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

function startDelivery(namespace, ...args) {
  const folder = folderWith({ 'mission.json': JSON.stringify({ task: DELIVERY, model: storeroom() }) });
  const mission = `mission_file:=${join(folder, 'mission.json')}`;
  return startRondo(['node', '--ros-args', '-r', `__ns:=${namespace}`, '-p', mission, ...args]);
}

function startRobots(rounds, steps, ...namespaces) {
  return startPython([beside('round_trips.py'), String(rounds), String(steps), ...namespaces]);
}

async function timings(robots) {
  const { status, stdout, stderr } = await robots.ended;
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

async function latency() {
  await startInRos(process.execPath, [beside('echo.js'), '--ros-args', '-r', '__ns:=/echo']);
  await startDelivery('/planner');
  await startDelivery('/checkpoints', '-p', `checkpoint_file:=${join(folderWith(), 'checkpoint.json')}`);
  const nodes = { '/echo': 'a bare echo node', '/planner': 'Rondo', '/checkpoints': 'Rondo with checkpoints' };
  const seconds = await timings(await startRobots(48, 250, ...Object.keys(nodes)));
  const figures = (namespace) => [0.5, 0.99].map((share) => quantile(seconds[namespace].slice(WARM_UP_STEPS), share));
  const echo = figures('/echo');
  for (const [namespace, name] of Object.entries(nodes)) {
    const text = (time, index) => `${(1000 * time).toFixed(2)} ms (${(time / echo[index]).toFixed(2)}×)`;
    const [median, tail] = figures(namespace).map(text);
    row(`Latency of ${name}`, `median ${median}, 99th percentile ${tail}`);
  }
}

async function memory() {
  const node = await startDelivery('/memory');
  const robots = await startRobots(10, 20_000, '/memory');
  const sizes = [];
  robots.child.stdout.on('data', (text) => text.startsWith('round') && sizes.push(megabytes(node)));
  await timings(robots);
  row('Memory after each 20,000 of 200,000 steps', `${sizes.join(', ')} MB`);
}

async function planAgainFor(planner, seconds) {
  await planner.send('command', { text: 'restart' }).phase('planning');
  await sleep(1000 * seconds);
  if (planner.status.phase !== 'planning') throw new Error('The plan ended before it could be stopped.');
}

/** Stops plans at several stages. A cancel counts as done when the worker's thread has gone too. */
async function stop(planner, planSeconds) {
  const cancel = () => planner.send('command', { text: 'cancel' }).phase('waiting', /cancelled/);
  await cancel();
  const cancels = [];
  for (const share of [0.05, 0.2, 0.45]) {
    await planAgainFor(planner, share * planSeconds);
    const threads = processField(planner.program, 'Threads');
    const ended = () => processField(planner.program, 'Threads') < threads;
    cancels.push(await secondsOf(() => Promise.all([cancel(), until(ended)])));
  }
  row('`cancel` during that plan, slowest of 3', `${Math.max(...cancels).toFixed(2)} s`);
  await planAgainFor(planner, 0.3 * planSeconds);
  const exit = await secondsOf(() => planner.program.stop('SIGTERM'));
  row('SIGTERM during that plan', `${exit.toFixed(2)} s, exit status ${(await planner.program.ended).status}`);
}

async function large() {
  const planner = await new Planner(await startBridge()).start();
  await planner.until(() => planner.heard.diagnostics.length > 0);
  planner.send('task', { task: { formula: 'patrol(pickup, dropoff)' } }).send('floor', { side: 1000 });
  await planner.phase('planning');
  const planSeconds = await secondsOf(() => planner.until(() => planner.status.phase === 'ready', 1200));
  let action = await planner.reach('cell1', 0);
  while (action.cycle < 1) action = await planner.reach(action.outcomes[0]);
  const beats = planner.heard.diagnostics.length;
  await planner.until(() => planner.heard.diagnostics.length > beats);
  const times = planner.heard.diagnostics.map(({ time }) => time);
  const gap = Math.max(...times.slice(1).map((time, index) => time - times[index]));
  const peak = megabytes(planner.program, 'VmHWM');
  row('A million states over the topic', `planned in ${planSeconds.toFixed(1)} s, ${peak} MB at the peak`);
  row('Longest gap in its diagnostics', `${gap.toFixed(2)} s`);
  await stop(planner, planSeconds);
}

function learning() {
  for (const guess of [0.9, 0.3]) {
    const trials = Array.from({ length: 20 }, (_, seed) => learningTrial({ seed, guess, steps: 50_000 }));
    const [before, after] = ['first', 'last'].map((key) => {
      const excess = trials.map((trial) => trial[key]);
      return `${percent(quantile(excess, 0.5))} (worst ${percent(quantile(excess, 1))})`;
    });
    row(`Learning from a guess of ${guess}`, `from ${before} above the optimum to ${after}`);
  }
}

const PARTS = { latency, memory, large, learning };
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!asked.every((part) => Object.hasOwn(PARTS, part))) {
  console.error(`Usage: npm run bench:node [-- ${Object.keys(PARTS).join(' ')}]`);
  process.exit(2);
}
row('Measure', 'Result');
row('---', '---');
row('Machine', `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0]}`);
for (const part of asked) {
  await PARTS[part]();
  await stopAll();
}
