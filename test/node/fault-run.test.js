import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../dist/util/random.js';
import { folderWith } from '../support/cli.js';
import { closeAisle, DELIVERY, doublePickups, outcomeOf, storeroom } from '../support/storeroom.js';
import { usePlanners } from './suite.js';

const KILLS = 100;
const SEEDS = [1, 2, 3, 4];
const WORLD = storeroom((states) => {
  // A planner that forgets the load, or thinks of a step as a repeat, is drawn into picking up again.
  states.picked.actions.short.to = { aisle: 0.6, shelf: 0.4 };
  states.aisle.actions.on.to = { bay: 0.6, aisle: 0.2, shelf: 0.2 };
});
const MODELS = [WORLD, storeroom(), storeroom(closeAisle), storeroom((states) => (states.aisle.actions.on.cost = 9))];

/** A robot on a bad network. It keeps its own log of the states that it has entered. */
class FlakyRobot {
  visited = ['dock'];
  reports = [{ state: 'dock', step: 0 }];
  faults = { dropped: 0, duplicated: 0, late: 0 };

  constructor(planner, random) {
    Object.assign(this, { planner, random });
    planner.on('action', (order) => this.carryOut(order));
    this.timer = setInterval(() => planner.send('report', this.reports.at(-1)), 25);
  }

  carryOut({ step, state, action }) {
    const last = this.reports.at(-1);
    if (this.parked || step <= last.step || state !== last.state) return;
    const report = { state: outcomeOf(WORLD, state, action, this.random), step };
    this.visited.push(report.state);
    this.reports.push(report);
    if (!this.happens('dropped')) this.planner.send('report', report);
    if (this.happens('duplicated')) this.planner.send('report', report);
    const old = this.reports.at(-2 - Math.floor(5 * this.random()));
    if (old?.step > 0 && this.happens('late')) this.planner.send('report', old);
  }

  happens(fault) {
    return this.random() < 0.1 && ++this.faults[fault];
  }
}

async function faultRun(planner, seed, kills) {
  const random = seededRandom(seed);
  const parameters = { checkpoint_file: join(folderWith(), 'checkpoint.json') };
  const robot = new FlakyRobot(planner.mission(WORLD, DELIVERY), seededRandom(seed + 1000));
  const phases = new Set();
  planner.on('status', ({ phase }) => phases.add(phase));
  const moved = (steps, from = robot.visited.length) => planner.until(() => robot.visited.length >= from + steps);
  try {
    for (let kill = 0; kill < kills; kill++) {
      await planner.launch(parameters);
      // Most kills land among steps, writes and new plans; the others while the node starts or restores itself.
      if (random() < 0.25) await sleep(1000 * random());
      else await moved(3 + 10 * random());
      if (random() < 0.5) planner.send('model', { model: MODELS[Math.floor(MODELS.length * random())] });
      await sleep(100 * random());
      assert.equal((await planner.program.stop('SIGKILL')).signal, 'SIGKILL', planner.program.stderr);
    }
    await planner.launch(parameters);
    await moved(200);
    robot.parked = true;
    await planner.until(() => planner.status?.step > robot.reports.at(-1).step);
  } finally {
    clearInterval(robot.timer);
  }
  assert.equal(doublePickups(robot.visited), 0);
  assert.equal(planner.status.steps, robot.visited.length - 1, 'each step was counted exactly once');
  assert.ok(robot.visited.filter((state) => state === 'dropped').length > 20);
  assert.ok(Object.values(robot.faults).every((count) => count > 10));
  assert.deepEqual(
    ['violated', 'lost', 'rejected', 'infeasible'].filter((phase) => phases.has(phase)),
    [],
  );
}

describe('planner nodes in a fault run', () => {
  const newPlanner = usePlanners();

  // DDS takes seconds to find a node again after a kill, so several robots share the kills and the waiting.
  it(`never break the delivery rule over ${KILLS} kills, a bad network and changing models`, async () => {
    const runs = await Promise.allSettled(SEEDS.map((seed) => faultRun(newPlanner(), seed, KILLS / SEEDS.length)));
    for (const { reason } of runs) assert.ifError(reason);
  }).timeout(1_200_000);
});
