import assert from 'node:assert/strict';
import { DELIVERY, OFFICE, storeroom } from '../support/storeroom.js';
import { loaded, MemoryStore, planned, Rig } from './rig.js';

describe('a supervisor with a checkpoint', () => {
  let checkpoints;
  beforeEach(() => (checkpoints = new MemoryStore()));

  it('has saved each order before it sends it', () => {
    const saved = [];
    const send = (order) => saved.push([checkpoints.load().orders.lastStep, order.step]);
    planned({ checkpoints, send }).report('dock').report('shelf', 1);
    assert.deepEqual(saved, [
      [1, 1],
      [2, 2],
    ]);
  });

  it('resumes with the same order once the robot reports', () => {
    const { order } = loaded({ checkpoints });
    const rig = planned({ checkpoints });
    assert.deepEqual([rig.status.phase, rig.sent], ['ready', []]);
    assert.deepEqual(rig.report('shelf', 1).order, order);
    assert.equal(rig.walk('shelf').plan().order.action, 'short');
  });

  it('applies the reports that came before its inputs, in order', () => {
    planned({ checkpoints }).report('shelf');
    const rig = new Rig({ checkpoints }).report('picked', 1).report('attic').report('picked', 1);
    rig.task(DELIVERY).model(storeroom()).plan();
    assert.deepEqual([rig.order.step, rig.order.state], [2, 'attic']);
    assert.equal(rig.walk('shelf').order.action, 'short');
  });

  it('keeps the counter, though it is killed at every step', () => {
    const task = { formula: 'G F work & G F charge', optimize: 'work', serviceEvery: 5 };
    const actions = (next) => {
      let rig = planned({ checkpoints: new MemoryStore() }, OFFICE, task).report('desk');
      return Array.from({ length: 20 }, () => {
        const { step, action } = rig.order;
        rig = next(rig).report(action === 'go' ? 'plug' : 'desk', step);
        return action;
      });
    };
    const revived = (rig) => planned({ checkpoints: rig.ports.checkpoints }, OFFICE, task);
    const unbroken = actions((rig) => rig);
    assert.equal(unbroken.filter((action) => action === 'go').length, 3);
    assert.deepEqual(actions(revived), unbroken);
  });

  for (const [phase, event] of Object.entries({
    paused: (rig) => rig.command('pause'),
    violated: (rig) => rig.walk('pit'),
    waiting: (rig) => rig.command('cancel'),
  })) {
    it(`stays ${phase} over a power cut`, () => {
      event(loaded({ checkpoints }));
      const rig = planned({ checkpoints }).report('dock').plan();
      assert.deepEqual([rig.status.phase, rig.sent], [phase, []]);
      assert.equal(rig.command('restart').plan().order.step, 4);
    });
  }

  it("keeps another task's checkpoint untouched, and resumes it when that task comes", () => {
    loaded({ checkpoints });
    const { text } = checkpoints;
    const rig = planned({ checkpoints }, storeroom(), { formula: 'G F dropoff' }).report('picked', 2);
    rig.command('pause').command('cancel').command('resume').wait(5);
    assert.deepEqual([rig.status.phase, rig.sent, checkpoints.text], ['rejected', [], text]);
    assert.match(rig.status.message, /another task/);
    assert.equal(rig.task(DELIVERY).plan().order.step, 3);
  });

  describe('and a task that may fail', () => {
    const ramp = storeroom((states) => {
      states.dock.actions.leave.to = { shelf: 0.9, attic: 0.1 };
      states.attic.actions.down.to = { shelf: 0.6, cellar: 0.4 };
    });
    const started = (minProbability, state, step) =>
      planned({ checkpoints }, ramp, { ...DELIVERY, minProbability })
        .report(state, step)
        .plan();
    const forgetMinimum = () => (checkpoints.text = checkpoints.text.replace(/"minProbability":[\d.]+,/g, ''));

    for (const [kind, age] of [
      ['its own', () => {}],
      ['an older', forgetMinimum],
    ]) {
      for (const raised of [0.9, 1]) {
        it(`takes no ramp once min_probability is ${raised}, with ${kind} checkpoint`, () => {
          assert.equal(started(0.5, 'attic').order.action, 'down');
          age();
          const rig = started(raised, 'attic');
          assert.deepEqual([rig.status.phase, rig.sent], ['infeasible', []]);
        });
      }

      it(`goes on after bad luck, with ${kind} checkpoint`, () => {
        started(0.9, 'dock').walk('attic');
        age();
        assert.equal(started(0.9, 'attic', 1).order.action, 'down');
      });
    }
  });

  it('sets a corrupt checkpoint aside only on restart', () => {
    checkpoints.text = '{"task":';
    const rig = planned({ checkpoints }).report('dock').wait(5);
    assert.deepEqual([rig.status.phase, rig.sent, checkpoints.text], ['rejected', [], '{"task":']);
    assert.equal(rig.command('restart').plan().order.step, 1);
    assert.deepEqual(checkpoints.kept, ['{"task":']);
  });

  it('holds the next action while the disk is full', () => {
    const rig = loaded({ checkpoints });
    checkpoints.full = true;
    assert.equal(rig.walk('aisle').report('aisle', 3).wait(1).order.step, 3);
    assert.equal(rig.status.phase, 'paused');
    assert.match(rig.status.message, /disk is full/);
    checkpoints.full = false;
    assert.deepEqual([rig.wait(0.1).order.step, rig.status.warnings], [4, []]);
  });
});
