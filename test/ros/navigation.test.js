import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { floorFiles } from '../support/floors.js';
import { stopAll } from '../support/ros.js';
import { isInStore, missionFile, storeMission } from '../support/store.js';
import { readyForNav2 } from './robot/nav2-messages.js';
import { Site } from './robot/site.js';

describe('rondo nav2 beside a navigator with the ways of Nav2', function () {
  this.timeout(900_000);
  let env;
  before(async () => {
    env = await readyForNav2();
  });
  afterEach(stopAll);

  async function begin(mission, settings, parameters = {}) {
    const site = new Site(mission, env);
    const [robot, driver] = await Promise.all([
      site.script('navigator.py', JSON.stringify({ active: false, ...settings })),
      site.rondo(['nav2', mission], { job_duration: 0, retry_delay: 0, ...parameters }),
      site.planner(),
    ]);
    return { robot, driver, site };
  }

  const loaded = (robot) => robot.next('report', ({ state }) => state.endsWith('/load'));

  for (const [servers, mostStops] of [
    [['follow_path', 'navigate_through_poses', 'navigate_to_pose'], 3],
    [['navigate_through_poses', 'navigate_to_pose'], 3],
  ]) {
    it(`waits until ${servers[0]} is active, reports each cell in passing, and loads inside the store`, async () => {
      const { robot, driver } = await begin(storeMission(), { servers, x: 1.1, y: 1.1 }, { move_timeout: 20 });
      await robot.next('rejected');
      await robot.next('rejected');
      assert.deepEqual(
        robot.events('report').filter(({ step }) => step > 0),
        [],
      );
      assert.deepEqual((await robot.next('mask', ({ box }) => box.length > 0)).box, [3, 0, 4, 2]);
      robot.send({ active: true });
      const load = await loaded(robot);
      assert.ok(isInStore(load), JSON.stringify(load));
      assert.ok(load.step > 20 && robot.events('stop').length <= mostStops, robot.stdout);
      assert.equal(robot.events('goal')[0].server, servers[0]);
      assert.deepEqual((await robot.next('mask')).box, []);
      assert.match(driver.stderr, /not active yet/);
      assert.doesNotMatch(driver.stderr + JSON.stringify(robot.events('status')), /failed|not foreseen/);
    });
  }

  it('lets Nav2 plan when the controller is blocked, and starts no job that it has stopped short of', async () => {
    const { robot, driver } = await begin(storeMission(), { x: 4.6, y: 2.6, blocked: true, short: 0.75, active: true });
    await driver.printed(/PATIENCE_EXCEEDED, code 104[^]*not in position/);
    assert.ok(robot.events('goal').some(({ server }) => server !== 'follow_path'));
    assert.deepEqual(
      robot.events('report').filter(({ state }) => state.endsWith('/load')),
      [],
    );
    robot.send({ blocked: false, short: 0.25 });
    assert.ok(isInStore(await loaded(robot)));
  });

  it('publishes the route to a job, and turns to its yaw there, beside NavigateToPose alone', async () => {
    const to = (name) => ({ go: { cost: 1, to: name } });
    const states = {
      home: { pose: [0, 0], actions: to('hall') },
      hall: { pose: [1.5, 0], actions: to('shelf') },
      shelf: { pose: [1.5, 1.5, -2], actions: to('home') },
    };
    const jobs = { load: { at: 'shelf', cost: 1 } };
    const mission = missionFile({ formula: 'G F load' }, { initial: 'home', states, jobs });
    const { robot } = await begin(mission, { servers: ['navigate_to_pose'] });
    const { frame, corners } = await robot.next('route', (route) => route.corners.length > 0);
    assert.deepEqual([frame, corners.join(' ')], ['map', '0,0 1.5,0 1.5,1.5']);
    robot.send({ active: true });
    const { x, y, yaw } = await loaded(robot);
    assert.ok(Math.hypot(x - 1.5, y - 1.5) < 0.3 && Math.abs(yaw + 2) < 0.01, `${x} ${y} ${yaw}`);
  });

  it('warns of a map whose yaw Nav2 ignores, unless the mission ignores it too', async () => {
    const files = floorFiles({ size: [3, 3], resolution: 0.5, yaml: { origin: '[0, 0, 0.1]' } });
    const logs = ['turn', 'ignore'].map(async (origin_yaw) => {
      const model = { file: 'map.yaml', origin_yaw, initial: [1, 1], labels: { a: { point: [2, 2] } } };
      const mission = missionFile({ formula: 'G F a' }, model, files);
      const driver = await new Site(mission, env).rondo(['nav2', mission]);
      await driver.printed(/Waiting for a pose/);
      return /Nav2 ignores a map's yaw.*origin_yaw: ignore/.test(driver.stderr);
    });
    assert.deepEqual(await Promise.all(logs), [true, false]);
  });

  it('docks for a charge, undocks before it drives, and fails a charge that it cannot dock for', async () => {
    const states = {
      home: { pose: [0, 0], actions: { out: { cost: 20, to: 'ward' } } },
      ward: { pose: [1.5, 0], actions: { back: { cost: 20, to: 'home' } } },
    };
    const jobs = { charge: { at: 'home', cost: 1, recharge: 0.25, dock: 'wall 1' } };
    const mission = missionFile({ formula: 'G F ward' }, { initial: 'home', states, jobs, battery: { lasts: 100 } });
    const { robot, driver } = await begin(mission, { active: true });
    await robot.next('goal', ({ server }) => server === 'undock_robot');
    await robot.next('report', ({ state }) => state === 'ward');
    const goals = robot.events('goal').map(({ server, dock }) => dock ?? (server === 'undock_robot' ? 'off' : 'drive'));
    assert.match(goals.join(), /(wall 1,)+off,drive/);
    assert.doesNotMatch(JSON.stringify(robot.events('status')), /not foreseen/);
    robot.send({ blocked: true });
    await driver.printed(/"charge", failed: docking at "wall 1".*FAILED_TO_DETECT_DOCK, code 904/);
  });

  it('takes no lift without a server or leave to', async () => {
    const states = {
      ground: { pose: [0, 0], actions: { ride: { cost: 1, to: 'first' } } },
      first: { pose: [0.002, 0], labels: ['up'], actions: { ride: { cost: 1, to: 'ground' } } },
    };
    const mission = missionFile({ formula: 'G F up' }, { initial: 'ground', states });
    const { robot, driver, site } = await begin(mission, { active: true });
    await driver.printed(/"ride", which wheels cannot do.*wait_actions/);
    await sleep(500);
    assert.deepEqual(
      robot.events('report').filter(({ step }) => step > 0),
      [],
    );
    await driver.stop();
    await site.rondo(['nav2', mission], { job_duration: 0, wait_actions: 'ride' });
    await robot.next('report', ({ state }) => state === 'first');
    assert.deepEqual(robot.events('goal'), []);
  });
});
