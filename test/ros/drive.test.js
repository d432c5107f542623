import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith } from '../support/cli.js';
import { bentMission, roadmapFiles } from '../support/floors.js';
import { distanceToShape } from '../support/pixel-paths.js';
import { graphMission, mapMission } from '../support/places.js';
import { rosEnv, stopAll, until } from '../support/ros.js';
import { outcomeOf, Site } from './robot/site.js';

const QUICK = { max_speed: 1.5, max_turn_rate: 4, job_duration: 0.05, retry_delay: 0 };
const isStill = ({ linear, angular }) => linear === 0 && angular === 0;

/** The shelf is at the start, and the bay a metre east of it. */
const shortRun = () => graphMission({ a: [0, 0], b: [1, 0] }, ['ab'], { shelf: ['a'], bay: ['b'] });

/** A driver on a way so long that it is still on it when the test ends. */
async function underWay(settings, parameters) {
  const nodes = { a: [0, 0], b: [1000, 0], c: [0, 9] };
  const site = new Site(graphMission(nodes, ['ab', 'ac'], { shelf: ['b'], bay: ['c'] }));
  const programs = [site.base(settings), site.planner(), site.rondo(['drive', site.mission], parameters)];
  const [base, planner, driver] = await Promise.all(programs);
  await base.next('wheels', ({ linear }) => linear > 0);
  return { site, base, planner, driver };
}

async function assertStops(base) {
  const lastCommand = () => base.events('wheels').at(-1);
  await until(() => isStill(lastCommand()));
  const moves = () => base.events('wheels').filter((command) => !isStill(command)).length;
  const before = moves();
  await sleep(700);
  assert.equal(moves(), before);
}

async function assertMovesOn(base) {
  const { x } = base.events('wheels').at(-1);
  await base.next('wheels', (command) => command.x > x + 0.05);
}

describe('rondo drive', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it('delivers on a map that comes over the topic, and reports only cells that the base is in', async () => {
    const labels = { shelf: { box: [0, 0, 0.5, 0.5] }, bay: { box: [0.5, 0.5, 1, 1] } };
    const site = new Site(mapMission(['#.', '..'], { initial: [0.25, 0.25], labels }, { resolution: 0.5 }));
    const programs = [site.base({ x: 0.25, y: 0.25 }), site.rondo(['node']), site.rondo(['drive'], QUICK)];
    const [base] = await Promise.all([...programs, site.rondo(['publish', site.mission, '--keep'])]);
    const states = [];
    for (let step = 1; step <= 7; step++) states.push(await outcomeOf(base, step));
    assert.deepEqual(states, ['0,0/pickup', '1,0', '1,1', '1,1/dropoff', '1,0', '0,0', '0,0/pickup']);
    for (const { state, x, y } of base.events('report')) {
      assert.equal(state.split('/')[0], `${Math.floor(x / 0.5)},${Math.floor(y / 0.5)}`);
    }
  });

  it('comes back to a published roadmap from behind a region', async () => {
    const [wall, wet] = [{ box: [1.6, 0, 2.4, 1.5] }, { box: [2.4, 1.2, 4, 1.4] }];
    const labels = { a: { point: [0.6, 0.6] }, b: { point: [0.6, 2.4] }, c: { point: [3.4, 0.6] }, wet };
    const model = { robot_radius: 0.25, initial: [0.6, 0.6], labels };
    const files = roadmapFiles({ size: [4, 3], walls: [wall] }, model, 'patrol(a, b) & avoid(wet)');
    const site = new Site(join(folderWith(files), 'mission.yaml'));
    const programs = [site.base({ x: 3.4, y: 1.8 }), site.rondo(['node']), site.rondo(['drive'], QUICK)];
    const [base] = await Promise.all([...programs, site.rondo(['publish', site.mission])]);
    assert.equal(await outcomeOf(base, 1), 'a');
    const path = base.events('wheels');
    assert.ok(path.some(({ x, y }) => Math.hypot(x - 0.6, y - 2.4) < 0.2));
    assert.ok(path.every(({ x, y }) => [wall, wet].every((shape) => distanceToShape(shape, x, y) > 0.15)));
  });

  it('follows a route that bends round a wall', async () => {
    const site = new Site(bentMission());
    const programs = [site.base({ x: 1, y: 3 }), site.planner(), site.rondo(['drive', site.mission], QUICK)];
    const [base] = await Promise.all(programs);
    assert.equal(await outcomeOf(base, 1), 'b');
    assert.ok(base.events('wheels').every(({ x, y }) => distanceToShape({ box: [4, 0, 6, 4] }, x, y) > 0.2));
  });

  it('stops the wheels on pause, on stale odometry, on cancel and on exit, and moves on when it may', async () => {
    const { base, driver } = await underWay();
    const pairs = [
      [{ command: 'pause' }, { command: 'resume' }],
      [{ odom: null }, { odom: 'map' }],
      [{ command: 'cancel' }, { command: 'restart' }],
    ];
    for (const [halt, go] of pairs) {
      base.send(halt);
      await assertStops(base);
      base.send(go);
      await assertMovesOn(base);
    }
    assert.match(driver.stderr, /No fresh odometry/);
    assert.deepEqual(
      base.events('report').filter(({ step }) => step > 0),
      [],
    );
    assert.equal((await driver.stop('SIGINT')).status, 0);
    await assertStops(base);
  });

  it('stops the wheels when the planner is killed, and obeys the next one, in TwistStamped if asked', async () => {
    const { site, base, planner, driver } = await underWay({ stamped: true }, { stamped: true, planner_timeout: 2 });
    await planner.stop('SIGKILL');
    await assertStops(base);
    assert.match(driver.stderr, /planner has been silent/);
    await site.planner();
    await assertMovesOn(base);
    assert.equal(base.events('wheels')[0].frame, 'base_link');
  });

  it('with keep_braking, sends zeros to a robot that has never moved', async () => {
    const site = new Site(shortRun());
    const [base] = await Promise.all([site.base(), site.rondo(['drive', site.mission], { keep_braking: true })]);
    await until(() => base.events('wheels').length > 100);
    assert.ok(base.events('wheels').every(isStill));
  });

  it('reports where a blocked robot is, and where a pushed one was put down', async () => {
    const { base } = await underWay({ stuck: true }, { stall_timeout: 0.5, retry_delay: 0 });
    assert.equal(await outcomeOf(base, 1), 'a');
    base.send({ x: 40, y: 40 });
    await base.next('status', ({ phase }) => phase === 'lost');
    base.send({ x: 0, y: 9 });
    await base.next('report', ({ state }) => state === 'c');
    await base.next('status', ({ phase }) => phase === 'executing');
  });

  it('stands still and names both frames when they differ, until amcl_pose ties them together', async () => {
    const site = new Site(shortRun());
    const programs = [
      site.base({ odom: 'odom', drift: 7 }),
      site.rondo(['drive', site.mission], QUICK),
      site.planner(),
    ];
    const [base, driver] = await Promise.all(programs);
    await driver.printed(/ERROR.*the model is in frame "map", but odom is in "odom"/);
    assert.deepEqual([base.events('wheels'), base.events('report')], [[], []]);
    base.send({ amcl: 'map' });
    const { x } = await base.next('report', ({ state }) => state === 'b/dropoff');
    assert.ok(Math.abs(x - 1) < 0.2, `it dropped off at ${x}`);
  });

  it("hands jobs to the user's action server, and sees one that cannot be cancelled to its end", async () => {
    const site = new Site(shortRun());
    const driving = site.rondo(['drive', site.mission], { ...QUICK, job_server: 'gripper' });
    const programs = [site.base(), site.script('action_server.py', 'job', 'gripper'), driving, site.planner()];
    const [base, gripper, driver] = await Promise.all(programs);
    assert.deepEqual(await gripper.next('goal'), { event: 'goal', job: 'pickup', state: 'a', step: 1 });
    gripper.send('abort');
    assert.equal(await outcomeOf(base, 1), 'a');
    await driver.printed(/aborted: no parcel/);
    await gripper.next('goal');
    base.send({ command: 'pause' });
    await base.next('status', ({ phase }) => phase === 'paused');
    await gripper.next('cancel');
    gripper.send('succeed');
    assert.equal(await outcomeOf(base, 2), 'a/pickup');
  });

  it('refuses a wrong parameter by name', async () => {
    const { status, stderr } = await (await new Site().rondo(['drive'], { max_speed: -1 })).ended;
    assert.equal(status, 2);
    assert.match(stderr, /"max_speed" must be at least 0.01, not -1/);
  });
});

describe('rondo localise', function () {
  this.timeout(900_000);
  afterEach(stopAll);

  it('turns a latched amcl_pose, and each later one, into "I am here"', async () => {
    const site = new Site(shortRun());
    const [base] = await Promise.all([site.base({ odom: null, amcl: 'map' }), site.rondo(['localise', site.mission])]);
    assert.equal(await outcomeOf(base, 0), 'a');
    base.send({ x: 0.9, amcl: 'map' });
    assert.equal((await base.next('report', ({ state }) => state === 'b')).step, 0);
  });
});
