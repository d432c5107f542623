import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { seededRandom } from '../../dist/util/random.js';
import { Delivery } from '../ros/robot/delivery.js';
import { folderWith } from '../support/cli.js';
import { until } from '../support/ros.js';
import { closeAisle, DELIVERY, doublePickups, outcomeOf, storeroom } from '../support/storeroom.js';
import { usePlanners } from './suite.js';

const KILLS = 100;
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

/** A person who looks into the job server's log whenever the planner asks how a job ended. */
function attend(site) {
  let answeredAt = 0;
  return setInterval(() => {
    const statuses = site.robot.events('status');
    const step = /Nobody knows .* of step (\d+)/.exec(statuses.at(-1)?.message)?.[1];
    if (!step || statuses.length === answeredAt) return;
    answeredAt = statuses.length;
    const wasDone = site.server.events('goal').some((goal) => goal.step === +step);
    site.robot.send({ command: wasDone ? 'job done' : 'job failed' });
  }, 1000);
}

/** `rondo drive` with wheels and a job server. The driver is killed, or the planner, or both. */
async function drivenRun(seed, kills) {
  const random = seededRandom(seed);
  const site = await new Delivery(0.8).start({}, 'auto');
  const jobs = () => site.server.events('goal').map(({ job }) => job);
  const worked = (more, from = jobs().length) => until(() => jobs().length >= from + more);
  const again = {
    driver: () => site.driver.stop('SIGKILL').then(() => site.startDriver()),
    planner: () => site.node.stop('SIGKILL').then(() => site.startPlanner()),
  };
  const operator = attend(site);
  try {
    for (let kill = 0; kill < kills; kill++) {
      // Most kills land in a job or just after it; the others on the road, or while a program starts.
      if (random() < 0.4) await sleep(1500 * random());
      else await worked(1).then(() => sleep(300 * random()));
      const victims = [['driver'], ['driver', 'planner'], ['driver'], ['planner']][kill % 4];
      await Promise.all(victims.map((victim) => again[victim]()));
    }
    await worked(3);
  } finally {
    clearInterval(operator);
  }
  assert.ok(jobs().length > 10);
  jobs().forEach((job, index) => assert.equal(job, index % 2 ? 'dropoff' : 'pickup', jobs().join()));
}

describe('planners and drivers in a fault run', () => {
  const newPlanner = usePlanners();

  // DDS takes seconds to find a node again after a kill, so several robots share the kills and the waiting.
  it(`never break the delivery rule over ${KILLS} kills, a bad network and changing models [long]`, async () => {
    const runs = await Promise.allSettled([
      ...[1, 2].map((seed) => faultRun(newPlanner(), seed, KILLS / 4)),
      ...[3, 4].map((seed) => drivenRun(seed, KILLS / 4)),
    ]);
    for (const { reason } of runs) assert.ifError(reason);
  }).timeout(1_200_000);
});
