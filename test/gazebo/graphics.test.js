// What needs OpenGL and a display. Software rendering under xvfb-run will do.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { mapMission } from '../support/places.js';
import { startPython, stopAll, until } from '../support/ros.js';
import { startInGazebo } from './judge.js';
import { WORKSHOP } from './scenarios.js';

const READ_A_SCAN = `
import json, rclpy
from rclpy.wait_for_message import wait_for_message
from sensor_msgs.msg import LaserScan
rclpy.init()
_, scan = wait_for_message(LaserScan, rclpy.create_node("reader"), "scan")
print(json.dumps([scan.header.frame_id, scan.angle_min, [min(metres, 99) for metres in scan.ranges]]))`;

/** The command lines of the processes that have this in their environment. */
function processesWith(variable) {
  return readdirSync('/proc').flatMap((id) => {
    try {
      const isMarked = readFileSync(`/proc/${id}/environ`, 'utf8').includes(variable);
      return isMarked ? readFileSync(`/proc/${id}/cmdline`, 'utf8').replaceAll('\0', ' ') : [];
    } catch {
      return [];
    }
  });
}

describe('With graphics, in Gazebo Harmonic', function () {
  this.timeout(1_800_000);
  afterEach(stopAll);

  it('--lidar measures the distance to the walls', async () => {
    // The start is 1.5 m from the west wall and 0.5 m from the south one. Both jobs are there, so the robot stays.
    const picture = ['########', '#......#', '#......#', '#......#', '########'];
    const labels = { shelf: { box: [2, 1, 3, 2] }, bay: { box: [2, 1, 3, 2] } };
    const mission = mapMission(picture, { initial: [2.5, 1.5], labels });
    const { program } = startInGazebo(mission, ['--lidar', '--speed', '1', '--cycles', '1000']);
    const [, domain] = await program.printed(/ROS domain (\d+)/, 1000);
    const reader = await startPython(['-c', READ_A_SCAN], { env: { ROS_DOMAIN_ID: domain } });
    const { stdout, stderr } = await Promise.race([reader.ended, program.ended]);
    assert.match(stdout, /^\[/, stderr);
    const [frame, firstAngle, ranges] = JSON.parse(stdout);
    assert.deepEqual([frame, firstAngle.toFixed(2), ranges.length], ['base_link', '-3.14', 360]);
    assert.deepEqual(
      [0, 90, 180, 270].map((ray) => ranges[ray].toFixed(1)),
      ['1.5', '0.5', '4.5', '2.5'],
    );
  });

  it('Ctrl-C with --gui ends the run, the server and the window', async () => {
    const mark = `window-test-${process.pid}`;
    const { program, events } = startInGazebo(WORKSHOP, ['--gui'], { env: { ...process.env, RONDO_TEST_MARK: mark } });
    await until(() => events().at(-1)?.time > 10 || program.child.exitCode !== null, 1000);
    assert.equal(processesWith(mark).filter((line) => line.startsWith('gz sim')).length, 2, program.stderr);
    assert.equal((await program.stop('SIGINT')).status, 0);
    assert.deepEqual(processesWith(mark), []);
  });
});
