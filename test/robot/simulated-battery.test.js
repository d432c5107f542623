import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { SimulatedBattery } from '../../dist/robot/simulated-battery.js';
import { ROOT } from '../support/cli.js';
import { mapMission } from '../support/places.js';

const batteryOf = (file) => SimulatedBattery.of(readMission(file).model);

/** The shares after each of these visits, written as x, y and time. */
function sharesAlong(battery, visits) {
  return visits.map(([x, y, time]) => {
    battery.follow({ x, y }, time);
    return Number(battery.share.toFixed(4));
  });
}

describe('a simulated battery', () => {
  // It lasts 240 s, and the dock at (1.25, 4.25) fills it in 30 s.
  const workshop = () => batteryOf(join(ROOT, 'config/gazebo_charging.yaml'));

  it('drains with time, and fills only while the robot stands at a charger', () => {
    const visits = [
      [5, 4.25, 0],
      [5, 4.25, 114],
      [1.25, 4.25, 120],
      [1.25, 4.25, 126],
      [1.25, 4.25, 200],
      [5, 4.25, 500],
    ];
    assert.deepEqual(sharesAlong(workshop(), visits), [1, 0.525, 0.5, 0.7, 1, 0]);
  });

  it('is not changed by a clock that goes back', () => {
    assert.deepEqual(
      sharesAlong(workshop(), [
        [5, 4, 0],
        [5, 4, 24],
        [5, 4, 0],
        [5, 4, 24],
      ]),
      [1, 0.9, 0.9, 0.8],
    );
  });

  it('drains with distance where durations are metres', () => {
    const battery = batteryOf(mapMission(['.....'], { initial: [0.5, 0.5], jobs: {}, battery: { lasts: 10 } }));
    assert.deepEqual(
      sharesAlong(battery, [
        [0.5, 0.5, 0],
        [0.5, 0.5, 99],
        [2.5, 0.5, 100],
      ]),
      [1, 1, 0.8],
    );
  });

  it('does not exist for a mission without one', () => {
    assert.equal(batteryOf(join(ROOT, 'config/gazebo_delivery.yaml')), undefined);
  });
});
