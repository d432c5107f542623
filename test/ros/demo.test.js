import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/cli.js';
import { aisles } from '../support/places.js';
import { rosEnv, startRondo, stopAll, until } from '../support/ros.js';
import { outcomeOf, Site } from './robot/site.js';

const demo = async (...args) => (await startRondo(['demo', ...args])).ended;
const missionFile = (text) => join(folderWith({ 'mission.yaml': text }), 'mission.yaml');

function hasEnded(pid) {
  try {
    return / Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return !existsSync(`/proc/${pid}`);
  }
}

/** A demo that is under way, and the process id of its planner. */
async function endlessDemo() {
  const program = await startRondo(['demo', '--cycles', '1000000000']);
  await program.printed(/^ +1 {2}garage/m);
  const { pid } = program.child;
  return { program, planner: Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')) };
}

describe('rondo demo', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it('shows the actions, and observes about the planned cost', async () => {
    const { status, stdout, stderr } = await demo();
    assert.deepEqual([status, stderr], [0, '']);
    assert.match(stdout, /^Rondo's page is at http:\/\/127\.0\.0\.1:\d+\/$/m);
    assert.match(stdout, /^ +1 +garage +to_gate +gate$/m);
    assert.match(stdout, /store \[pickup\][^]*cycle 1 ends[^]*office \[dropoff\]/);
    const [planned, observed] = /planned ([\d.]+), observed ([\d.]+)/.exec(stdout).slice(1).map(Number);
    assert.ok(Math.abs(observed / planned - 1) < 0.05, stdout);
  });

  it('runs the cycles that were asked for, and prints nothing but one JSON object', async () => {
    const mission = missionFile(`
      task: { formula: G F p & G !q }
      model: { initial: a, states: {
        a: { labels: [p], actions: { out: { cost: 1, to: b }, trap: { cost: 0, to: c } } },
        b: { actions: { back: { cost: 2, to: a } } },
        c: { labels: [q], actions: { back: { cost: 0, to: a } } } } }`);
    const { status, stdout } = await demo(mission, '--cycles', '40', '--json');
    const expected = {
      acpc: 3,
      cycles: 40,
      steps: 80,
      time: 120,
      planned_acpc: 3,
      status: 'optimal',
      label_visits: { p: 40, q: 0 },
    };
    assert.deepEqual([status, JSON.parse(stdout)], [0, expected]);
  });

  it('exits 1 with the reason when the task cannot be met, and 2 on a bad mission or option', async () => {
    const model = 'model: { initial: a, states: { a: { labels: [p], actions: { stay: { cost: 1, to: a } } } } }';
    const infeasible = await demo(missionFile(`task: { formula: G F p & F !p }\n${model}`), '--json');
    assert.deepEqual([infeasible.status, JSON.parse(infeasible.stdout).status], [1, 'infeasible']);
    assert.match(infeasible.stderr, /F !p/);
    assert.equal((await demo(missionFile(`task: { formula: G F typo }\n${model}`))).status, 2);
    assert.equal((await demo('--cycles', '0')).status, 2);
  });

  it('keeps to a domain of its own on this machine, and ends with its planner on Ctrl-C', async () => {
    const { program, planner } = await endlessDemo();
    const variables = readFileSync(`/proc/${planner}/environ`, 'utf8').split('\0');
    assert.ok(variables.includes('ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST'));
    assert.notEqual(
      variables.find((entry) => entry.startsWith('ROS_DOMAIN_ID=')),
      `ROS_DOMAIN_ID=${(await rosEnv()).ROS_DOMAIN_ID}`,
    );
    const { status, stdout } = await program.stop('SIGINT');
    assert.deepEqual([status, hasEnded(planner)], [0, true]);
    assert.match(stdout, /Cost per cycle: planned/);
  });

  it('leaves no planner behind even when it is killed, and fails if its planner is', async () => {
    const [first, second] = await Promise.all([endlessDemo(), endlessDemo()]);
    await first.program.stop('SIGKILL');
    await until(() => hasEnded(first.planner));
    process.kill(second.planner, 'SIGKILL');
    const { status, stderr } = await second.program.ended;
    assert.equal(status, 2);
    assert.match(stderr, /"rondo node" ended with SIGKILL/);
  });
});

describe('rondo publish and rondo robot', function () {
  this.timeout(900_000);
  afterEach(stopAll);

  it('give a planner that starts later its mission, and play the robot', async () => {
    const site = new Site(aisles());
    const publisher = await site.rondo(['publish', site.mission]);
    const robot = site.rondo(['robot', site.mission], { step_duration: 0.01 });
    const [base] = await Promise.all([site.base({ odom: null }), site.rondo(['node']), robot]);
    assert.equal((await publisher.ended).status, 0);
    await base.next('report', ({ state }) => state === 'c/dropoff');
    assert.ok(await outcomeOf(base, base.events('report').at(-1).step + 5));
  });

  it('say where no planner was found', async () => {
    const publisher = await new Site().rondo(['publish', join(ROOT, 'config/delivery.yaml'), '--timeout', '0.3']);
    const { status, stderr } = await publisher.ended;
    assert.equal(status, 2);
    assert.match(stderr, /No planner took the mission from \/site\d+\/mission\/task in ROS domain \d+/);
  });
});
