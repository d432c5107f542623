import assert from 'node:assert/strict';
import { observedOutcome } from '../../dist/robot/observed.js';

describe('the outcome of an action that does not move the robot', () => {
  const reported = (action, chances, hasServer, is_job = false) => {
    const [outcomes, probabilities] = [Object.keys(chances), Object.values(chances)];
    const order = { action, intended: outcomes.find((state) => state !== 'hall'), is_job, outcomes, probabilities };
    return observedOutcome(order, 'hall', hasServer);
  };

  it('is never a call that may come during a wait', () => {
    for (const hasServer of [true, false]) {
      assert.equal(reported('wait', { hall: 0.9, called: 0.1 }, hasServer), 'hall');
      assert.equal(reported('wait', { hall: 0.2, called: 0.8 }, hasServer), 'hall');
    }
    assert.equal(reported('idle', { hall: 0.5, called: 0.5 }, false), 'hall');
  });

  it('is the success that a server answers for, or that the action usually has', () => {
    assert.equal(reported('pick', { hall: 0.6, picked: 0.4 }, true), 'picked');
    assert.equal(reported('pick', { hall: 0.1, picked: 0.9 }, false), 'picked');
    assert.equal(reported('pick', { hall: 0.6, 'hall/pick': 0.4 }, false, true), 'hall/pick');
  });

  it('is none if chance alone decides', () => {
    assert.equal(reported('toss', { heads: 0.5, tails: 0.5 }, false), undefined);
  });
});
