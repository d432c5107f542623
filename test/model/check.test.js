import assert from 'node:assert/strict';
import { checkedModel } from '../../dist/model/check.js';
import { placesAlone } from '../../dist/model/states.js';
import { actionsOf, labelled } from '../support/mission-files.js';

function modelWith({ mdp = {}, ...changes } = {}) {
  const rows = {
    choiceStart: [0, 2, 2],
    choiceCost: [1, 0],
    outcomeStart: [0, 3, 5],
    outcomeState: [1, 0, 1, 0, 1],
    outcomeProbability: [0.25, 0.5, 0.25, 0.9999995, 0],
    ...mdp,
  };
  const arrays = Object.entries(rows).map(([key, values]) => [
    key,
    (/Cost|Prob/.test(key) ? Float64Array : Uint32Array).from(values),
  ]);
  return {
    mdp: { stateCount: 2, ...Object.fromEntries(arrays) },
    initial: 0,
    states: placesAlone({ generated: 0, listed: ['dock', 'hall'] }),
    actionNames: ['go', 'wait'],
    choiceAction: Uint32Array.of(0, 1),
    labels: new Map([['lit', Uint32Array.of(1, 0, 1)]]),
    frame: 'map',
    ...changes,
  };
}

describe('checkedModel', () => {
  it('merges repeated outcomes, drops impossible ones, scales sums to 1 and sorts labels', () => {
    const model = checkedModel(modelWith());
    assert.deepEqual(actionsOf(model, 'dock'), { go: [1, { hall: 0.5, dock: 0.5 }], wait: [0, { dock: 1 }] });
    assert.equal(model.mdp.outcomeState.length, 3);
    assert.deepEqual(labelled(model, 'lit'), ['dock', 'hall']);
  });

  const faults = {
    'lengths that disagree': [{ mdp: { outcomeProbability: [1] } }, /outcome_probability has 1 entries, but needs 5/],
    'rows that go backwards': [{ mdp: { choiceStart: [0, 3, 2] } }, /choice_start must never decrease/],
    'rows that end early': [{ mdp: { outcomeStart: [0, 3, 4] } }, /outcome_start must end with 5/],
    'a choice without outcomes': [
      { mdp: { outcomeStart: [0, 0, 5] } },
      /action "go" of state "dock": it has no outcome/,
    ],
    'a target out of range': [
      { mdp: { outcomeState: [1, 0, 2, 0, 1] } },
      /action "go" of state "dock": .*state 2 is out of range/,
    ],
    'a probability that is NaN': [{ mdp: { outcomeProbability: [NaN, 0.5, 0.5, 1, 0] } }, /a probability is NaN/],
    'a sum that is not 1': [{ mdp: { outcomeProbability: [0.2, 0.5, 0.2, 1, 0] } }, /probabilities sum to 0\.9, not 1/],
    'two faulty costs at once': [
      { mdp: { choiceCost: [-1, Infinity] } },
      /"go".*cost is -1.*\n.*"wait".*cost is Infinity/,
    ],
    'an action out of range': [{ choiceAction: Uint32Array.of(0, 2) }, /choice_action\[1\] is 2/],
    'two actions of one name': [{ actionNames: ['go', 'go'] }, /action "go" of state "dock": it is defined twice/],
    'two states of one name': [
      { states: placesAlone({ generated: 0, listed: ['a', 'a'] }) },
      /state "a" is defined twice/,
    ],
    'a start out of range': [{ initial: 2 }, /initial state 2 is out of range/],
    'a label out of range': [{ labels: new Map([['lit', Uint32Array.of(7)]]) }, /label "lit": state 7 is out of range/],
    'an infinite pose': [{ poses: Float64Array.of(0, 0, NaN, Infinity, 0, 0) }, /pose of state "hall"/],
  };
  for (const [fault, [changes, message]] of Object.entries(faults)) {
    it(`refuses ${fault}`, () =>
      assert.throws(() => checkedModel(modelWith(changes)), { name: 'InputError', message }));
  }
});
