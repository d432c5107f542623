import assert from 'node:assert/strict';
import { installedDefinitions } from '../../dist/ros/setup/interfaces.js';
import { bentMission } from '../support/floors.js';
import { aisles } from '../support/places.js';
import { rosEnv, startRondo, stopAll } from '../support/ros.js';
import { readyForNav2 } from './robot/nav2-messages.js';
import { outcomeOf, Site } from './robot/site.js';

describe('rondo nav2', function () {
  this.timeout(900_000);
  let env;
  before(async () => {
    env = await readyForNav2();
  });
  afterEach(stopAll);

  /** A robot at a, whose first order is to go to b. Only AMCL's latched pose says where it is. */
  async function begin(parameters = {}) {
    const site = new Site(aisles(), env);
    const navigating = site.rondo(['nav2', site.mission], { job_duration: 0, retry_delay: 0, ...parameters });
    const [base, bridge, planner] = await Promise.all([
      site.base({ odom: null, amcl: 'map' }),
      navigating,
      site.planner(),
    ]);
    await base.next('report');
    const serve = (...quirk) => site.script('action_server.py', 'nav2', 'navigate_to_pose', ...quirk);
    return { base, bridge, planner, serve, site };
  }

  const answers = (base) => base.events('report').filter(({ step }) => step > 0);

  it('waits for an absent server, then sends each move as a goal and reports its success', async () => {
    const { base, bridge, serve } = await begin({ behavior_tree: 'careful.xml' });
    await bridge.printed(/"navigate_to_pose" is not there/);
    assert.deepEqual(answers(base), []);
    const nav2 = await serve();
    assert.deepEqual(await nav2.next('goal'), { event: 'goal', x: 10, y: 0, z: 0, frame: 'map', tree: 'careful.xml' });
    nav2.send('succeed');
    assert.deepEqual([await outcomeOf(base, 1), await outcomeOf(base, 2)], ['b', 'b/pickup']);
    const { x, y, z } = await nav2.next('goal');
    assert.deepEqual([x, y, z], [10, 1.5, Math.sin(Math.PI / 4)]);
    nav2.send('succeed');
    assert.deepEqual([await outcomeOf(base, 3), await outcomeOf(base, 4)], ['c', 'c/dropoff']);
  });

  it("sends a goal for each bend of a roadmap's route, and reports only its end", async () => {
    const site = new Site(bentMission(), env);
    const [base, nav2] = await Promise.all([
      site.base({ odom: null, x: 1, y: 3, amcl: 'map' }),
      site.script('action_server.py', 'nav2', 'navigate_to_pose', 'auto'),
      site.rondo(['nav2', site.mission]),
      site.planner(),
    ]);
    assert.equal(await outcomeOf(base, 1), 'b');
    await nav2.next('goal', ({ x }) => x === 9);
    const goals = nav2.events('goal').map(({ x, y }) => `${Math.round(x)} ${y.toFixed(1)}`);
    assert.deepEqual(goals.slice(0, 3), ['4 4.3', '6 4.3', '9 3.0']);
  });

  it('reports where the robot is after an abort and a cancellation by someone else', async () => {
    const { base, bridge, serve } = await begin();
    const nav2 = await serve('reject');
    nav2.send('preempt');
    assert.equal(await outcomeOf(base, 1), 'a');
    await nav2.next('goal');
    await nav2.next('goal');
    base.send({ y: 1.5, amcl: 'map' });
    for (let step = 2, state; state !== 'd'; step++) {
      nav2.send('abort');
      state = await outcomeOf(base, step);
    }
    await bridge.printed(/not active yet[^]*someone else cancelled[^]*aborted: no path \(NO_VALID_PATH, code 208\)/);
  });

  it('does not order a job again after it was killed during it', async () => {
    const { base, bridge, serve, site } = await begin({ job_server: 'do_job' });
    const [nav2, jobs] = await Promise.all([serve(), site.script('action_server.py', 'job', 'do_job')]);
    nav2.send('succeed');
    assert.equal((await jobs.next('goal')).job, 'pickup');
    base.send({ x: 10, amcl: 'map' });
    await bridge.stop('SIGKILL');
    jobs.send('succeed');
    await site.rondo(['nav2', site.mission], { job_server: 'do_job' });
    await nav2.next('goal', ({ y }) => y === 1.5);
    base.send({ y: 1.5, yaw: Math.PI / 2, amcl: 'map' });
    // The second is for the correction that the driver sends if this pose is late.
    nav2.send('succeed');
    nav2.send('succeed');
    assert.equal((await jobs.next('goal')).job, 'dropoff');
  });

  it('cancels a goal that takes too long, and reports the move as failed', async () => {
    const { base, bridge, serve } = await begin({ move_timeout: 1 });
    const nav2 = await serve();
    await nav2.next('cancel');
    assert.equal(await outcomeOf(base, 1), 'a');
    await bridge.printed(/no arrival in 1 s/);
  });

  it('cancels its goal on pause, on cancel, on a lost planner and on exit, and takes no step for it', async () => {
    const { base, bridge, planner, serve } = await begin({ planner_timeout: 2 });
    const nav2 = await serve();
    const interruptions = [
      [() => base.send({ command: 'pause' }), () => base.send({ command: 'resume' })],
      [() => base.send({ command: 'cancel' }), () => base.send({ command: 'restart' })],
      [() => planner.child.kill('SIGSTOP'), () => planner.child.kill('SIGCONT')],
      [async () => assert.equal((await bridge.stop()).status, 0), () => {}],
    ];
    for (const [halt, go] of interruptions) {
      await nav2.next('goal');
      await halt();
      await nav2.next('cancel');
      go();
    }
    assert.deepEqual(answers(base), []);
  });

  it('sends its goal again to a server that was killed and restarted', async () => {
    const { base, serve } = await begin();
    const first = await serve();
    await first.next('goal');
    await first.stop('SIGKILL');
    const second = await serve();
    assert.equal((await second.next('goal')).x, 10);
    second.send('succeed');
    assert.equal(await outcomeOf(base, 1), 'b');
  });

  it('does not send a goal twice when only the answer to it was lost', async () => {
    const { base, serve } = await begin();
    const nav2 = await serve('mute');
    await nav2.next('goal');
    nav2.send('succeed');
    assert.equal(await outcomeOf(base, 1), 'b');
    assert.equal((await nav2.next('goal')).y, 1.5);
  });

  it("starts only where Nav2's messages are installed, and otherwise says what to install", async () => {
    const bridge = await startRondo(['nav2', aisles()]);
    const installed = installedDefinitions(await rosEnv(), 'nav2_msgs') !== '';
    await bridge.printed(installed ? /Waiting for a pose/ : /no nav2_msgs.*navigation2/);
    assert.equal((await (installed ? bridge.stop() : bridge.ended)).status, installed ? 0 : 2);
  });
});
