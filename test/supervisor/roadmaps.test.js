import assert from 'node:assert/strict';
import { join } from 'node:path';
import { maskMessage } from '../../dist/ros/messages/mask-message.js';
import { keepOutOf } from '../../dist/supervisor/status/keep-out.js';
import { folderWith } from '../support/cli.js';
import { roadmapFiles } from '../support/floors.js';
import { distanceToShape, samplesOf } from '../support/pixel-paths.js';
import { Rig } from './rig.js';

const BOX = [4, 2, 6, 4.5];
const CLOSE = `close box ${BOX.join(' ')}`;
const RADIUS = 0.3;

/** A hall of 10 by 6 m, with the robot at `a`, 8 m west of `b`. */
function inHall(model = {}, formula = undefined) {
  const files = roadmapFiles({}, { robot_radius: RADIUS, ...model }, formula);
  return new Rig()
    .mission(join(folderWith(files), 'mission.yaml'))
    .report('a')
    .plan()
    .wait(3)
    .plan();
}

const gapTo = (box, rig) =>
  Math.min(...samplesOf(rig.details.way(), 0.02).map(([x, y]) => distanceToShape({ box }, x, y)));

describe('a closed box on a roadmap', () => {
  it('bends the route that it lies on, by the shorter side, until it is opened', () => {
    const rig = inHall();
    const { step } = rig.order;
    rig.ask(CLOSE);
    assert.ok(rig.order.step > step && gapTo(BOX, rig) >= RADIUS);
    const round = 2 * Math.hypot(3 - RADIUS, 1 + RADIUS) + 2 + 2 * RADIUS;
    assert.ok(Math.abs(rig.order.cost / round - 1) < 0.01, `${rig.order.cost}`);
    assert.equal(rig.actions(3), 'goto_b goto_a goto_b');
    rig.ask('open all');
    assert.deepEqual([rig.obey(), rig.order.cost], ['goto_a', 8]);
  });

  it('bends it round what the task forbids too, and closes it if no room is left', () => {
    const wet = [3, 0, 7, 1.8];
    const rig = inHall({ labels: { wet: { box: wet } } }, 'patrol(a, b) & avoid(wet)');
    rig.ask(CLOSE);
    assert.ok(gapTo(BOX, rig) >= RADIUS && gapTo(wet, rig) >= RADIUS - 0.01);
    rig.ask('close box 5 4 5 7');
    assert.equal(rig.supervisor.snapshot.situation, 'blocked');
  });

  it('makes the battery pay for the longer way', () => {
    const jobs = { charge: { at: 'a', cost: 5, recharge: 1 } };
    const rig = inHall({ jobs, battery: { lasts: 36, levels: 180, reserve: 0.1 } });
    const charges = () => rig.actions(30).match(/charge/g).length;
    assert.equal(charges(), 6);
    rig.ask(CLOSE);
    assert.equal(charges(), 10);
  });

  it('is in the keep-out mask, unless the robot is in it', () => {
    const rig = inHall();
    const squareMetres = () => {
      const { snapshot } = rig.supervisor;
      const { data, info } = maskMessage(snapshot.inUse.model, keepOutOf(snapshot));
      return +(data.filter((value) => value === 100).length * info.resolution ** 2).toFixed(6);
    };
    rig.ask(CLOSE);
    rig.ask('close box 0 2 2 4');
    assert.equal(squareMetres(), 5);
    rig.report('b').plan();
    assert.equal(squareMetres(), 9);
  });
});

describe('a long route', () => {
  it('gets its own time before it counts as timed out', () => {
    const rig = Object.assign(inHall({ speed: 0.1 }), { timeout: 60 });
    assert.deepEqual(rig.wait(200).status.warnings, []);
    assert.match(rig.wait(30).status.warnings.join(), /timed out/);
  });
});
