import assert from 'node:assert/strict';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/cli.js';
import { graphMission } from '../support/places.js';
import { rosEnv, stopAll, until } from '../support/ros.js';
import { outcomeOf, Site } from './robot/site.js';

const QUICK = { max_speed: 1.5, max_turn_rate: 4, job_duration: 0.05, retry_delay: 0 };
const SHIPPED = join(ROOT, 'config/robot_params.yaml');

/** The shelf is at the start, and the bay east of it. */
const run = (metres) => graphMission({ a: [0, 0], b: [metres, 0] }, ['ab'], { shelf: ['a'], bay: ['b'] });

async function driven(metres, settings, parameters, rosArgs = []) {
  const site = new Site(run(metres));
  const driving = site.rondo(['drive', site.mission, '--ros-args', ...rosArgs, '--'], parameters);
  const [base, driver] = await Promise.all([site.base(settings), driving, site.planner()]);
  return { base, driver };
}

describe('A robot as it comes', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it('is driven by tf alone once AMCL has a pose, in the TwistStamped that its base takes', async () => {
    const { base, driver } = await driven(
      1,
      { tf: '/tf', odom: null, drift: 7, localised: false, stamped: true },
      QUICK,
    );
    await driver.printed(/ERROR.*frame "map", but tf has "base_link" only in "odom"\. AMCL .* an initial pose/);
    assert.deepEqual(base.events('report'), []);
    base.send({ localised: true });
    const { x } = await base.next('report', ({ state }) => state === 'b/dropoff');
    assert.ok(Math.abs(x - 1) < 0.2, `it dropped off at ${x}`);
    assert.equal(base.events('wheels')[0].frame, 'base_link');
  });

  it('stops when its base leaves tf though the localiser goes on, and goes on by odometry', async () => {
    const { base, driver } = await driven(1000, { tf: 'tf', odom: null, drift: 7 }, { job_duration: 0.05 });
    await base.next('wheels', ({ linear }) => linear > 0);
    base.send({ wheels_on_tf: false });
    await driver.printed(/No fresh odometry/);
    const { x } = await until(() => base.events('wheels').at(-1).linear === 0 && base.events('wheels').at(-1));
    base.send({ odom: 'odom' });
    await base.next('wheels', (command) => command.x > x + 0.05);
  });

  it("is found by the tf of its own namespace, not by another robot's", async () => {
    const site = new Site(run(5));
    const own = site.base({ tf: 'tf', odom: null, x: 5 });
    const [base] = await Promise.all([own, site.rondo(['localise', site.mission])]);
    assert.equal(await outcomeOf(base, 0), 'b');
    await new Site().base({ tf: '/tf', odom: null });
    await until(() => base.events('report').length > 12);
    assert.ok(base.events('report').every(({ state }) => state === 'b'));
  });

  it('is told the real cause when it has no pose', async () => {
    const unplaced = { tf: 'tf', odom: null, localised: false };
    const cases = [
      [{ odom: null }, /Waiting for a pose .* AMCL is silent, as it is until it has been given an initial pose/],
      [{ ...unplaced, localiser: 'loopback' }, /The node "base" seems to wait for an initial pose/],
      [{ ...unplaced, localiser: null }, /only in "odom"\. No localiser is running/],
      [{ tf: 'tf', odom: null }, /tf has no frame "chassis" .* set "base_frame"/, { base_frame: 'chassis' }],
    ];
    await Promise.all(
      cases.map(async ([settings, cause, parameters]) => {
        const site = new Site(run(1));
        await site.base(settings);
        await (await site.rondo(['localise', site.mission], parameters)).printed(cause);
      }),
    );
  });

  it('gets the type that "stamped" names, with a warning if its base takes the other', async () => {
    const site = new Site(run(1));
    await site.base({ stamped: true });
    const driver = await site.rondo(['drive', site.mission], { stamped: false });
    await driver.printed(/WARN.*"base" takes cmd_vel as geometry_msgs\/msg\/TwistStamped.*set "stamped" to true/);
  });

  it('ends a timed job by a best-effort /clock, and is warned while that stays at 0', async () => {
    const { base, driver } = await driven(1, {}, { ...QUICK, use_sim_time: true });
    await driver.printed(/WARN.*the clock stays at 0/);
    assert.ok(base.events('report').every(({ step }) => step === 0));
    base.send({ clock: true });
    assert.equal(await outcomeOf(base, 1), 'a/pickup');
  });

  it('keeps to a speed that is given with -p or in a later file, whatever the shipped file says', async () => {
    const later = join(folderWith({ 'slow.yaml': '/**: { ros__parameters: { max_speed: 0.2 } }' }), 'slow.yaml');
    const cases = [
      [0.1, ['--params-file', SHIPPED, '-p', 'max_speed:=0.1']],
      [0.1, ['-p', 'max_speed:=0.1', '--params-file', SHIPPED]],
      [0.2, ['--params-file', SHIPPED, '--params-file', later]],
    ];
    for (const [speed, rosArgs] of cases) {
      const { base } = await driven(1000, {}, { job_duration: 0.05 }, rosArgs);
      await base.next('wheels', ({ x }) => x > 0.05);
      assert.equal(Math.max(...base.events('wheels').map(({ linear }) => linear)), speed);
      await stopAll();
    }
  });
});
