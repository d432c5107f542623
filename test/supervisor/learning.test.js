import assert from 'node:assert/strict';
import { stateFinder } from '../../dist/model/names.js';
import { addCount } from '../../dist/supervisor/learning.js';
import { OFFICE, storeroom, twoRoads } from '../support/storeroom.js';
import { defaultLearner, learningTrial } from './learning-trial.js';
import { loaded, modelOf, planned } from './rig.js';

function estimated(model, ...rows) {
  const counts = new Map();
  for (const row of rows) addCount(counts, ...row);
  return defaultLearner(counts).estimate(model, stateFinder(model.states)).mdp.outcomeProbability;
}

describe('learning', () => {
  it('weighs the counts against the given probabilities, and ignores names that the model lacks', () => {
    const model = modelOf(twoRoads(0.5, 0.5));
    const strays = [
      ['lane', 'on', 'moon', 9],
      ['lane', 'fly', 'home', 9],
      ['moon', 'on', 'home', 9],
    ];
    const rows = [['lane', 'on', 'home', 30], ...strays];
    assert.deepEqual([...estimated(model, ...rows)], [1, 1, 35 / 40, 5 / 40, 0.5, 0.5]);
    assert.deepEqual([...model.mdp.outcomeProbability], [1, 1, 0.5, 0.5, 0.5, 0.5]);
  });

  it('never takes a risk for safe, however long luck has held', () => {
    const risky = storeroom((states) => (states.aisle.actions.on.to = { bay: 0.999, pit: 0.001 }));
    const counts = new Map();
    addCount(counts, 'aisle', 'on', 'bay', Number.MAX_SAFE_INTEGER);
    const rig = planned({ learner: defaultLearner(counts) }, risky);
    assert.equal(rig.report('shelf').walk('picked').order.action, 'long');
  });

  it('counts each numbered outcome once, and nothing else', () => {
    const learner = defaultLearner();
    loaded({ learner }).report('picked', 2).walk('aisle', 'shelf', 'aisle').report('bay');
    const once = (state, action, next) => [state, new Map([[action, new Map([[next, 1]])]])];
    assert.deepEqual(learner.counts, new Map([once('dock', 'leave', 'shelf'), once('shelf', 'pick', 'picked')]));
  });

  it('keeps the robot going while it plans again, and if that plan fails', () => {
    const ports = { learner: defaultLearner(), retryAfter: () => 0 };
    const rig = planned(ports, twoRoads(0.9, 0.9), { formula: 'G F home' }).report('home');
    while (!rig.job) rig.walk('lane');
    assert.deepEqual([rig.walk('lane').status.phase, rig.status.replanning], ['executing', true]);
    assert.match(rig.failPlan('crashed').status.message, /^Executing[^]*crashed/);
    while (!rig.job) rig.walk('lane');
    assert.equal(rig.walk('home').finishPlan().walk('lane', 'home').order.action, 'slow');
  });

  it('does not starve a rare obligation by planning again and again', () => {
    const learner = Object.assign(defaultLearner(), { due: () => true });
    const task = { formula: 'G F work & G F charge', optimize: 'work', serviceEvery: 6 };
    const rig = planned({ learner }, OFFICE, task).report('desk');
    for (let step = 0; step < 70; step++) rig.walk(rig.order.action === 'go' ? 'plug' : 'desk').finishPlan();
    assert.equal(rig.sent.filter(({ action }) => action === 'go').length, 10);
  });

  it('tries a road that the model thinks bad, unless exploration is off', () => {
    const lastChoice = (settings) => {
      const rig = planned({ learner: defaultLearner(undefined, settings) }, twoRoads(0.4, 1), { formula: 'G F home' });
      assert.equal(rig.report('home').order.action, 'slow');
      for (let cycle = 0; cycle < 200; cycle++) rig.walk(rig.order.action === 'fast' ? 'lane' : 'road', 'home').plan();
      return rig.order.action;
    };
    assert.deepEqual([lastChoice({}), lastChoice({ exploration: 0 })], ['fast', 'slow']);
  });

  it('charges the given costs, and not those that it hopes for', () => {
    const rig = planned({ learner: defaultLearner() }, twoRoads(0.9, 0.9), { formula: 'G F home' }).report('home');
    for (let cycle = 0; cycle < 50; cycle++) rig.walk('lane', 'home').plan();
    assert.ok(rig.status.plans > 1);
    assert.equal(rig.status.observed_acpc, 3);
  });

  for (const [kind, guess] of Object.entries({ high: 0.9, low: 0.3 })) {
    it(`ends within 2% of the true optimum, from probabilities that are too ${kind}`, () => {
      for (const seed of [0, 1, 2]) {
        const { first, last } = learningTrial({ seed, guess, steps: 50_000 });
        assert.ok(first > 0.05 && last < 0.02, `seed ${seed}: ${first} before, ${last} after`);
      }
    });
  }
});
