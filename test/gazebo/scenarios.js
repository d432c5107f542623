// What `npm run gazebo` must do in either simulator.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { folderWith, ROOT } from '../support/cli.js';
import { mapMission } from '../support/places.js';
import { startPython, stopAll, until } from '../support/ros.js';
import { judgeDeliveries, runInGazebo, startInGazebo } from './judge.js';

export const WORKSHOP = join(ROOT, 'config/gazebo_delivery.yaml');
export const GRAPH = join(ROOT, 'config/delivery.yaml');
const CHARGING = join(ROOT, 'config/gazebo_charging.yaml');

const READ_THE_ROBOT = `
import json, rclpy
from sensor_msgs.msg import BatteryState
from tf2_msgs.msg import TFMessage
rclpy.init()
node = rclpy.create_node("reader")
charges, links = [1], []
node.create_subscription(BatteryState, "battery_state", lambda state: charges.append(state.percentage), 1)
node.create_subscription(TFMessage, "/tf", lambda message: links.extend(message.transforms), 1)
while charges[-1] > 0.99 or not links:
    rclpy.spin_once(node)
link = links[-1]
at, stamp = link.transform.translation, link.header.stamp
print(json.dumps([link.header.frame_id, link.child_frame_id, stamp.sec + stamp.nanosec / 1e9, at.x, at.y]))`;

/** Nothing in it moves the robot, and `p` takes luck. */
const HOPEFUL = `
  task: { formula: G F p }
  model: { initial: a, states: {
    a: { pose: [0, 0], actions: { hope: { cost: 0.2, to: { b: 0.9, c: 0.1 } } } },
    b: { pose: [0, 0], actions: { back: { cost: 0.2, to: a } } },
    c: { pose: [0, 0], labels: [p], actions: { back: { cost: 0.2, to: a } } } } }`;

export function itClosesTheLoop(simulator) {
  const run = (mission, ...options) => runInGazebo(mission, ['--simulator', simulator, ...options]);
  afterEach(stopAll);

  it('the robot delivers on a map within every rule, also after a push', async () => {
    const result = await judgeDeliveries(WORKSHOP, { simulator, deliveries: 2, forbidden: 'wet', push: [6.25, 6.25] });
    assert.ok(Math.abs(result.acpc / result.planned_acpc - 1) < 0.2, JSON.stringify(result));
  });

  it('the robot follows a graph, whose edges it crosses at the first try', async () => {
    const { status, stderr, result } = await run(GRAPH, '--cycles', '2');
    assert.equal(status, 0, stderr);
    assert.ok(result.acpc < result.planned_acpc && result.metres_per_cycle > 14, JSON.stringify(result));
  });

  it('a robot that is wider than its mission says touches the walls, and the run fails', async () => {
    const labels = { shelf: { box: [0.2, 0, 0.3, 0.1] }, bay: { box: [0.6, 0, 0.7, 0.1] } };
    const picture = ['.........', '.........', '....#....', '.........'];
    const mission = mapMission(picture, { initial: [0.05, 0.05], labels }, { resolution: 0.1 });
    const { status, stderr, result } = await run(mission, '--cycles', '2');
    assert.ok(status === 1 && result.wall_contacts > 0, stderr);
    assert.match(stderr, /touched a wall at .*robot_radius/);
  });

  const hopeful = () => join(folderWith({ 'mission.yaml': HOPEFUL }), 'mission.yaml');

  it('an action that wheels cannot do ends the run, and is named', async () => {
    const { status, stderr } = await run(hopeful());
    assert.equal(status, 1, stderr);
    assert.match(stderr, /does not carry out "hope" in "a".*--wait-actions/);
  });

  it('a plan that waits for a chance that never comes ends the run, and is named', async () => {
    const { status, stderr } = await run(hopeful(), '--wait-actions', 'hope,back');
    assert.equal(status, 1, stderr);
    assert.match(stderr, /gets no further: "hope" in "a"/);
  });

  it("other nodes hear the robot's true pose on tf, and a battery that drains", async () => {
    const { program, events } = startInGazebo(CHARGING, ['--simulator', simulator, '--speed', '1', '--cycles', '99']);
    const [, domain] = await program.printed(/ROS domain (\d+)/, 1000);
    const reader = await startPython(['-c', READ_THE_ROBOT], { env: { ROS_DOMAIN_ID: domain } });
    const { stdout, stderr } = await Promise.race([reader.ended, program.ended]);
    assert.match(stdout, /^\[/, stderr);
    const [parent, child, time, x, y] = JSON.parse(stdout);
    const truth = events().find((event) => Math.abs(event.time - time) < 0.001);
    assert.deepEqual([parent, child, x, y], ['map', 'base_link', truth.x, truth.y]);
    await program.stop('SIGINT');
  });

  it('--speed holds the clock back, and Ctrl-C ends the run with its result', async () => {
    const { program, events } = startInGazebo(WORKSHOP, ['--simulator', simulator, '--speed', '0.25']);
    const clock = () => events().at(-1)?.time ?? 0;
    await until(clock, 1000);
    const [wallBefore, before] = [performance.now() / 1000, clock()];
    await until(() => clock() >= before + 1);
    const [after, wallAfter] = [clock(), performance.now() / 1000];
    // A slow machine can only lower the left side. The period under way may be nearly over at the start.
    assert.ok(
      after - before <= 0.25 * (wallAfter - wallBefore) + 0.1,
      `${after - before} s in ${wallAfter - wallBefore} s`,
    );
    const { status, stdout } = await program.stop('SIGINT');
    assert.deepEqual([status, JSON.parse(stdout).simulator], [0, simulator]);
  });
}
