import assert from 'node:assert/strict';
import { readMission } from '../../dist/formats/mission/mission.js';
import { SimulatedRobot } from '../../dist/robot/simulated-robot.js';
import { aisles } from '../support/places.js';

describe('The simulated robot', () => {
  const robotWith = (luck) => new SimulatedRobot(readMission(aisles()).model, () => luck);
  const order = { step: 1, state: 'a', action: 'goto_b' };

  it('samples an outcome and pays for it', () => {
    const robots = [0.01, 0.99].map(robotWith);
    for (const robot of robots) assert.ok(robot.carryOut(order));
    assert.deepEqual(robots.map(({ state }) => state).sort(), ['a', 'b']);
    assert.deepEqual(
      robots.map(({ steps, cost }) => steps + cost),
      [2, 2],
    );
  });

  it('knows an order that it has done from a new one with the same step number', () => {
    const robot = robotWith(0.5);
    robot.carryOut(order);
    assert.deepEqual([robot.hasDone(order), robot.hasDone({ ...order, state: 'b' })], [true, false]);
  });

  it('stays put on an order for another state or an action that it lacks', () => {
    const robot = robotWith(0.5);
    assert.equal(robot.carryOut({ ...order, state: 'c' }), false);
    assert.equal(robot.carryOut({ ...order, action: 'fly' }), false);
    assert.deepEqual([robot.state, robot.steps], ['a', 0]);
  });
});
