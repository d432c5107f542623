import assert from 'node:assert/strict';
import { TransitionBuilder } from '../../dist/model/builder.js';
import { explore, listedGenerator } from '../../dist/model/explorer.js';
import { CHOICE_KIND } from '../../dist/model/model.js';
import { withRestart } from '../../dist/site/restart.js';
import { seededRandom } from '../../dist/util/random.js';

const STATES = 12;

/** Some states are dead ends. Odd seeds have times, and every third has kinds and intended states. */
function randomModel(seed) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const builder = new TransitionBuilder();
  for (let state = 0; state < STATES; state++) {
    builder.addState();
    for (let choices = below(4); choices > 0; choices--) {
      const cost = below(5);
      builder.addAction('go', cost, seed % 2 && below(10) === 0 ? 7 : cost);
      for (const chance of below(2) ? [1] : [0.25, 0.75]) builder.addOutcome(below(STATES), chance);
    }
  }
  const model = builder.finish();
  const choiceKind = Uint8Array.from(model.choiceAction, () => below(3));
  const choiceIntended = model.choiceAction.map(() => below(STATES));
  const done = Uint32Array.from({ length: STATES }, (_, state) => state).filter(() => below(3) === 0);
  const labels = new Map([['done', done]]);
  return { ...model, ...(seed % 3 === 0 && { choiceKind, choiceIntended }), initial: below(STATES), labels };
}

function restartedStateByState(model) {
  const { denseCount, bounds, actions, expand } = listedGenerator(model);
  const action = actions.numberOf('restart');
  const expandOrRestart = (state, sink) => {
    if (!model.labels.get('done').includes(state)) return expand(state, sink);
    sink.addChoice(action, 0, model.initial, CHOICE_KIND.move);
    sink.addOutcome(model.initial, 1);
  };
  const { transitions } = explore({ denseCount, bounds, actions, expand: expandOrRestart }, 'test');
  return { ...model, choiceDuration: undefined, ...transitions };
}

describe('a model with restarts', () => {
  it('is the one that the explorer builds state by state', () => {
    for (let seed = 0; seed < 60; seed++) {
      const model = randomModel(seed);
      assert.deepEqual(withRestart(model, { text: 'done' }), restartedStateByState(model), `seed ${seed}`);
    }
  });
});
