import assert from 'node:assert/strict';
import { planMission } from '../../dist/index.js';
import { durationOf } from '../../dist/model/model.js';
import { planOf, roadmapFiles } from '../support/floors.js';
import { load } from '../support/mission-files.js';

/** A wall at x = 5, with a doorway on the straight way from a to b, and another at the top. */
const FLOOR = { walls: [{ box: [4.9, 0, 5.1, 2.4] }, { box: [4.9, 3.6, 5.1, 5] }] };
const DOORWAY = [4.9, 2.4, 5.1, 3.6];
const [STRAIGHT, ROUND] = [16, 4 * Math.hypot(3.9, 2) + 0.4];

const withDoor = (open, more = {}) =>
  roadmapFiles(FLOOR, { zones: [{ box: DOORWAY, if: 'open' }], variables: { open }, ...more });

function assertCost(files, expected, share = 0.02) {
  const { acpc } = planOf(files);
  assert.ok(Math.abs(acpc / expected - 1) <= share, `${acpc}, not ${expected}`);
}

describe('a door', () => {
  it('on a roadmap is passed while it is open, and gone round while it is shut', () => {
    assertCost(withDoor({ initial: true }), STRAIGHT);
    assertCost(withDoor({ initial: false }), ROUND);
  });

  it('on a roadmap has a place on each side, and only short moves through it', () => {
    const { base, dynamics } = load(withDoor({ initial: true }, { robot_radius: 0.3 })).model.origin;
    const guarded = [...dynamics.moves.choiceGuard.keys()].filter((choice) => dynamics.moves.choiceGuard[choice] > 0);
    assert.equal(base.mdp.stateCount, 4);
    assert.deepEqual(
      guarded.map((choice) => durationOf(base, choice).toFixed(1)),
      ['1.4', '1.4'],
    );
  });

  it('keeps the way round between two points that lie right beside it', () => {
    const labels = { a: { point: [4.6, 3] }, b: { point: [5.4, 3] } };
    assertCost(withDoor({ initial: true }, { labels, initial: [4.6, 3] }), 1.6);
    assertCost(withDoor({ initial: false }, { labels, initial: [4.6, 3] }), 4 * Math.hypot(0.3, 2) + 0.4, 0.04);
  });

  it('that can shut the robot in is explained, with wait as the cure', () => {
    const through = (to) => ({ actions: { through: { cost: 1, to, if: 'open' } } });
    const variables = { open: { initial: true, rises: 5, falls: 5 } };
    const model = { initial: 'a', states: { a: through('b'), b: through('a') }, variables };
    const plan = (more) => planMission({ task: { formula: 'patrol(a, b)' }, model: { ...model, ...more } }).result;
    assert.match(plan().diagnosis.text, /has an "if" that is false. To let the robot wait, add "wait: /);
    assert.equal(plan({ wait: 1 }).status, 'optimal');
  });

  it('on cells is passed while it is open, and gone round while it is shut', () => {
    const cells = { roadmap: false, cell_size: 0.2, slip: 0, initial: [1.1, 3.1] };
    const labels = { a: { point: [1.1, 3.1] }, b: { point: [9.1, 3.1] } };
    assertCost(withDoor({ initial: true }, { ...cells, labels }), 16);
    assertCost(withDoor({ initial: false }, { ...cells, labels }), 24);
  });
});

describe('a zone with risk on a roadmap', () => {
  const risky = (more) => roadmapFiles(FLOOR, { zones: [{ box: DOORWAY, risk: 0.01 }], ...more });

  it('is gone round, unless a rescue is cheap', () => {
    assertCost(risky(), ROUND);
    assertCost(risky({ rescue: { to: 'a', cost: 1000 } }), ROUND);
    assertCost(risky({ rescue: { to: 'a', cost: 5 } }), STRAIGHT);
  });
});
