import assert from 'node:assert/strict';
import { readMission } from '../../dist/formats/mission/mission.js';
import { Rig } from '../supervisor/rig.js';
import { bentMission } from '../support/floors.js';
import { missionFile } from '../support/store.js';

/** A planner that has given its first order to a robot at `start`. */
function planner(mission, start) {
  const { model, task } = readMission(mission);
  const rig = new Rig();
  rig.supervisor.setStartingMission(model, task, 'digest');
  return rig.plan().report(start).plan();
}

const wayOf = (rig) => rig.details.way().map(({ x, y, yaw }) => [x, y, Number(yaw.toFixed(2))]);

/** A one-way ring from a through b to c, and back. */
function ring(formula, model = {}, c = {}) {
  const to = (name) => ({ go: { cost: 1, to: name } });
  const states = {
    a: { pose: [0, 0], actions: to('b') },
    b: { pose: [4, 0], actions: to('c') },
    c: { pose: [4, 3, -1], actions: to('a'), ...c },
  };
  return missionFile({ formula }, { initial: 'a', states, ...model });
}

describe('The way ahead', () => {
  it('leads through places as far as the next job, and ends facing the yaw of its place', () => {
    const rig = planner(ring('G F scan', { jobs: { scan: { at: 'c', cost: 1 } } }), 'a');
    assert.deepEqual(wayOf(rig), [
      [0, 0, 0],
      [4, 0, 1.57],
      [4, 3, -1],
    ]);
    assert.equal(wayOf(rig.walk('b')).length, 2);
    assert.deepEqual([rig.walk('c').order.action, wayOf(rig)], ['scan', []]);
  });

  it('ends where it would repeat itself', () => {
    const places = wayOf(planner(ring('G F c'), 'a')).map(([x, y]) => `${x},${y}`);
    assert.deepEqual(places.slice(0, 4), ['0,0', '4,0', '4,3', '0,0']);
    assert.ok(places.length <= 7, places.join(' '));
  });

  it("has the corners of a roadmap's routes", () => {
    const way = wayOf(planner(bentMission(), 'a'));
    const toB = way.slice(0, way.findIndex(([x]) => x === 9) + 1);
    assert.deepEqual(
      [toB[0], toB.at(-1)].map(([x, y]) => [x, y]),
      [
        [1, 3],
        [9, 3],
      ],
    );
    assert.ok(toB.length >= 4 && toB.slice(1, -1).every(([, y]) => y > 4.2), JSON.stringify(toB));
  });
});
