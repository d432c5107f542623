// How soon a robot on a million product states has its next action and its proven plan again, against a cold plan:
// `npm run bench:replanning [-- DIR]`. It runs the node's supervisor and its worker thread, without ROS.
import { once, EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from '../dist/formats/mission/mission.js';
import { defaultMemoryLimit } from '../dist/ros/nodes/planner/worker/memory.js';
import { WorkerThread } from '../dist/ros/nodes/planner/worker/worker-thread.js';
import { sharedCopy } from '../dist/util/arrays.js';
import { seededRandom } from '../dist/util/random.js';
import { Rig } from '../test/supervisor/rig.js';
import { folderWith } from '../test/support/cli.js';
import { benchmarkCases } from './solver/cases.js';

const CASES = ['shelves-780-slip0.2', 'warehouse-0.03m-slip0.2'];
const RUNS = Number(process.env.RUNS ?? 3);
const STEPS = 150;
const BOX_METRES = 0.6;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function missionOf(found) {
  const folder = folderWith();
  const mission = found.write(folder);
  writeFileSync(join(folder, 'mission.json'), JSON.stringify(mission));
  return readMission(join(folder, 'mission.json'));
}

/** The same edges, on which each state's chance of slipping is multiplied by `factorAt(state)`. */
function withSlip(model, factorAt) {
  const { stateCount, choiceStart, outcomeStart } = model.mdp;
  const outcomeProbability = sharedCopy(Float64Array, model.mdp.outcomeProbability);
  for (let state = 0; state < stateCount; state++) {
    const factor = factorAt(state);
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1] && factor !== 1; choice++) {
      const chances = outcomeProbability.subarray(outcomeStart[choice], outcomeStart[choice + 1]);
      const likeliest = Math.max(...chances);
      chances.set(chances.map((chance) => (chance === likeliest ? 1 - factor * (1 - chance) : factor * chance)));
    }
  }
  return { ...model, mdp: { ...model.mdp, outcomeProbability } };
}

async function measure({ model, task }) {
  const thread = new WorkerThread(defaultMemoryLimit, (callback) => callback());
  const planner = { start: (request, listener) => thread.start('plan', request, listener), stop: () => thread.stop() };
  const rig = new Rig({ planner });
  const { supervisor } = rig;
  const events = new EventEmitter();
  supervisor.subscribe(() => events.emit('snapshot'));
  /** The seconds until an action stands, and until a new plan is in use. */
  async function timed(change) {
    const [{ plans }, start] = [supervisor.snapshot, performance.now()];
    const secondsUntil = async (condition) => {
      while (!condition(supervisor.snapshot)) await once(events, 'snapshot');
      return (performance.now() - start) / 1000;
    };
    change();
    const action = await secondsUntil((now) => now.standing || now.plans > plans);
    return { action, plan: await secondsUntil((now) => now.plans > plans) };
  }

  const cold = (await timed(() => supervisor.setStartingMission(model, task))).plan;
  const visited = new Set();
  rig.report(`${model.states.places.cells.subarray(2 * model.initial, 2 * model.initial + 2)}`);
  for (let step = 0; step < STEPS; step++) rig.obey(() => visited.add(rig.details.state));
  // The box begins at the next cell, so the standing action is closed.
  const [here, next] = rig.details.way();
  const scale = 1 + BOX_METRES / 2 / model.grid.cellSize;
  const [x, y] = ['x', 'y'].map((axis) => here[axis] + scale * (next[axis] - here[axis]));
  const box = [x, y, x, y].map((middle, side) => middle + (side < 2 ? -0.5 : 0.5) * BOX_METRES);
  const closing = await timed(() => rig.command(`close box ${box.join(' ')}`));
  const opening = await timed(() => rig.command('open all'));
  const random = seededRandom(1);
  const learnt = withSlip(model, (state) => (visited.has(state) ? 0.5 + random() : 1));
  const onRoute = await timed(() => supervisor.setModel(learnt));
  const wetter = withSlip(learnt, () => 1.1);
  const everywhere = await timed(() => supervisor.setModel(wetter));
  const { product_states: states, verdict } = rig.status;
  await thread.close();
  if (verdict !== 'optimal') throw new Error(rig.status.message);
  return { states, cold, times: [closing.action, closing.plan, opening.plan, onRoute.plan, everywhere.plan] };
}

console.log(
  '| Model | Product states | Cold plan | Closure: next action | Closure: proven plan | Opening |',
  'New probabilities on the route | New probabilities everywhere |',
);
console.log(`|${' --- |'.repeat(8)}`);
for (const found of benchmarkCases(process.argv[2]).filter(({ name }) => CASES.includes(name))) {
  const mission = missionOf(found);
  const runs = [];
  while (runs.length < RUNS) runs.push(await measure(mission));
  const shares = runs[0].times.map((_, column) =>
    median(runs.map(({ times, cold }) => times[column] / cold)).toFixed(2),
  );
  const cold = `${median(runs.map((run) => run.cold)).toFixed(1)} s`;
  console.log(`| ${[found.name, runs[0].states.toLocaleString('en'), cold, ...shares].join(' | ')} |`);
}
