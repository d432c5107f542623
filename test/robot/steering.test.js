import assert from 'node:assert/strict';
import fc from 'fast-check';
import { distance, distanceToSegment, turnBetween } from '../../dist/util/geometry.js';
import { STANDSTILL, WheelSteering } from '../../dist/robot/steering.js';
import { rolled } from '../support/places.js';

const SETTINGS = { max_speed: 0.5, max_turn_rate: 2, goal_tolerance: 0.1, node_radius: 0.5, stall_timeout: 5 };
const ORIGIN = { x: 0, y: 0 };
const PERIOD = 0.05;

/** Drives until the move ends. Each command takes effect one period late. */
function drive(move, pose, physics = rolled, settings = SETTINGS) {
  const steering = new WheelSteering(settings);
  const run = { path: [pose], commands: [STANDSTILL], time: 0 };
  steering.start(move, (outcome, reason) => Object.assign(run, { outcome, reason }));
  for (; steering.busy && run.time < 200; run.time += PERIOD) {
    const command = steering.steer(run.path.at(-1), run.time);
    if (!command) continue;
    run.path.push(physics(run.path.at(-1), run.commands.at(-1), PERIOD));
    run.commands.push(command);
  }
  return run;
}

describe('WheelSteering', () => {
  it('reaches any goal from any heading, close to the edge and within its limits', () => {
    const real = (min, max) => fc.integer({ min: 1000 * min, max: 1000 * max }).map((value) => value / 1000);
    const property = fc.property(real(0.05, 20), real(-3, 3), real(-3, 3), (length, direction, yaw) => {
      const to = { x: length * Math.cos(direction), y: length * Math.sin(direction), yaw: NaN };
      const { outcome, path, commands } = drive({ from: ORIGIN, to }, { ...ORIGIN, yaw });
      assert.equal(outcome, 'succeeded');
      assert.ok(distance(path.at(-1), to) <= Math.min(0.1, length / 4));
      assert.ok(path.every((pose) => distanceToSegment(pose, ORIGIN, to) < 0.03));
      assert.ok(commands.every(({ linear, angular }) => linear >= 0 && linear <= 0.5 && Math.abs(angular) <= 2));
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });

  it("goes back to the edge's start when it is far from the edge, and does not cut across", () => {
    const { outcome, path } = drive({ from: ORIGIN, to: { x: 5, y: 0, yaw: NaN } }, { x: 0, y: 3, yaw: 0 });
    assert.equal(outcome, 'succeeded');
    assert.ok(path.every(({ x, y }) => x < 0.15 || y < 0.15));
  });

  it('slows down for the end of a move only if the route ends or turns there', () => {
    const move = { from: ORIGIN, to: { x: 2, y: 0, yaw: NaN } };
    const routes = [[{ x: 4, y: 0 }], [{ x: 2, y: 2 }], []];
    const lastSpeeds = routes.map((beyond) => drive({ ...move, beyond }, { ...ORIGIN, yaw: 0 }).commands.at(-1).linear);
    assert.deepEqual(
      lastSpeeds.map((speed) => speed === SETTINGS.max_speed),
      [true, false, false],
    );
  });

  it('takes corners faster with a higher turn_gain, and stays as close to the line', () => {
    const line = [ORIGIN, { x: 1, y: 0 }, { x: 2, y: 0.3 }, { x: 3, y: 0.3 }, { x: 4, y: 0, yaw: NaN }];
    const move = { from: ORIGIN, via: line.slice(1, -1), to: line.at(-1) };
    const [gentle, brisk] = [3, 6].map((turn_gain) =>
      drive(move, { ...ORIGIN, yaw: 0 }, rolled, { ...SETTINGS, turn_gain }),
    );
    assert.equal(brisk.outcome, 'succeeded');
    assert.ok(brisk.time < gentle.time - 0.3, `${brisk.time} s against ${gentle.time} s`);
    const gap = (pose) => Math.min(...line.slice(1).map((to, index) => distanceToSegment(pose, line[index], to)));
    assert.ok(brisk.path.every((pose) => gap(pose) < 0.03));
  });

  it("turns to the goal's yaw if it has one", () => {
    const { path } = drive({ from: ORIGIN, to: { x: 1, y: 0, yaw: -2 } }, { ...ORIGIN, yaw: 0 });
    assert.ok(Math.abs(turnBetween(path.at(-1).yaw, -2)) <= 0.1);
  });

  it('fails when the robot does not move', () => {
    const run = drive({ from: ORIGIN, to: { x: 1, y: 0, yaw: NaN } }, { ...ORIGIN, yaw: 0 }, (pose) => pose);
    assert.deepEqual([run.outcome, run.reason, Math.round(run.time)], ['failed', 'the robot has not moved for 5 s', 5]);
  });

  it('does not count the time in which the wheels were held as a stall', () => {
    const steering = new WheelSteering(SETTINGS);
    steering.start({ from: ORIGIN, to: { x: 1, y: 0, yaw: NaN } }, assert.fail);
    steering.steer({ ...ORIGIN, yaw: 0 }, 0);
    steering.hold();
    assert.equal(steering.steer({ ...ORIGIN, yaw: 0 }, 60).linear, 0.5);
  });
});
