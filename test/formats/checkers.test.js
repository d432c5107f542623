import assert from 'node:assert/strict';
import { LimitError } from '../../dist/util/errors.js';
import { DRN, PRISM, STORM } from '../support/format-samples.js';
import { actionsOf, described, labelled, load, missionText, refusal } from '../support/mission-files.js';

describe('a DRN model', () => {
  const filesOf = (text, line = 'cost: time') => ({ 'mission.yaml': missionText('file: model', line), model: text });

  it('costs an action the chosen rewards of its state and itself', () => {
    const { model } = load(filesOf(DRN));
    assert.deepEqual(actionsOf(model, '0'), { go: [3, { 1: 0.75, 0: 0.25 }], 'go#2': [1, { 2: 1 }] });
    assert.deepEqual(actionsOf(model, '1'), { 0: [0.5, { 0: 1 }] });
    assert.deepEqual([labelled(model, 'at home'), labelled(model, 'goal'), model.initial], [['0'], ['1'], 0]);
    assert.deepEqual([...load(filesOf(DRN, 'cost: energy')).model.mdp.choiceCost], [5, 1, 2, 1]);
  });

  it('costs 1 a step if it has no rewards, or if the mission says so', () => {
    const bare = DRN.replace('time energy', '').replace(/ \[.*\]/g, '');
    for (const files of [filesOf(bare, ''), filesOf(DRN, 'cost: steps')])
      assert.deepEqual([...load(files).model.mdp.choiceCost], [1, 1, 1, 1]);
  });

  it('uses its only rewards, even if they have no name', () => {
    assert.deepEqual(
      [...load(filesOf(DRN.replace('time energy', ' ').replace(/, \d\]/g, ']'), '')).model.mdp.choiceCost],
      [3, 1, 0.5, 1],
    );
  });

  it('fills in placeholders', () => {
    const text = DRN.replace('@reward', () => '@placeholders\n$0 : 3/4\n@reward').replace('0.75', () => '$0');
    assert.deepEqual(described(load(filesOf(text)).model), described(load(filesOf(DRN)).model));
  });

  const faults = {
    'several reward structures and no choice': [filesOf(DRN, ''), /several reward structures: "time", "energy"/],
    'an unknown reward structure': [filesOf(DRN, 'cost: tyme'), /:4: .*Did you mean "time"/],
    'intervals that it declares': [
      filesOf(DRN.replace('@param', '@value_type: double-interval\n@param')),
      /^model:3: .*interval model/,
    ],
    'intervals that it does not declare': [filesOf(DRN.replace('0.75', '[0.7, 0.8]')), /^model:14: .*interval model/],
    parameters: [filesOf(DRN.replace('@parameters\n', '@parameters\np q')), /^model:4: .*parametric model/],
    'a formula as a probability': [filesOf(DRN.replace('0.75', '1-p')), /^model:14: .*parametric model/],
    'continuous time': [filesOf(DRN.replace('MDP', 'Markov Automaton')), /^model:2: .*continuous-time model/],
    observations: [filesOf(DRN.replace('MDP', 'POMDP')), /partially observable/],
    'a sum that is not 1': [
      filesOf(DRN.replace('0.75', '0.5')),
      /^model:13: action "go" of state 0: probabilities sum to 0\.75/,
    ],
    'a decimal comma': [
      filesOf(DRN.replace('0.75', '0,75').replace('0.5', '0,5')),
      /:14: .*decimal comma.*\nmodel:20: .*decimal comma/,
    ],
    'a negative cost': [filesOf(DRN.replace('0.5', '-0.5')), /^model:20: .*its cost is -0\.5/],
    'a missing target': [filesOf(DRN.replace('2 : 1', '3 : 1')), /^model:17: there is no state "3"/],
    'a duplicate state': [filesOf(DRN.replace('state 2', 'state 1')), /^model:22: state 1 is defined twice/],
    'being cut short': [filesOf(DRN.slice(0, DRN.indexOf('state 2'))), /^model:21: it ends after 2 of 3 states/],
    'several starts and no choice': [filesOf(DRN.replace('goal', 'init')), /"initial" is missing/],
    'coming from a later Rondo': [filesOf(`// Exported by Rondo, format 2\n${DRN}`), /a later Rondo wrote this file/],
  };
  for (const [fault, [files, message]] of Object.entries(faults)) {
    it(`is refused for ${fault}`, () => assert.match(refusal(files), message));
  }

  it('is refused by its header if it is too large', () => {
    assert.match(
      refusal(filesOf(DRN.replace('\n3\n', '\n4000000000\n')), LimitError),
      /^model:8: 4,000,000,000 states/,
    );
  });
});

describe('an explicit model', () => {
  const filesOf = (files, ...lines) => ({ 'mission.yaml': missionText('file: robot.tra', ...lines), ...files });
  const prism = (changes, ...lines) => filesOf({ ...PRISM, ...changes }, 'cost: time', ...lines);
  const usual = () => described(load(prism()).model);

  it("of PRISM's costs a choice its state's reward and the expected reward of its transitions", () => {
    const { model } = load(prism());
    assert.deepEqual(actionsOf(model, '0'), { go: [4, { 0: 0.25, 1: 0.75 }], fall: [1, { 2: 1 }] });
    assert.deepEqual([actionsOf(model, '1'), actionsOf(model, '2')], [{ 0: [0.5, { 0: 1 }] }, {}]);
    assert.deepEqual([labelled(model, 'goal'), labelled(model, 'deadlock')], [['1'], ['2']]);
    assert.deepEqual([...load(filesOf(PRISM, 'cost: energy')).model.mdp.choiceCost], [0, 0, 9]);
  });

  it('may be in rows, out of order, or all in one file', () => {
    const rows = {
      'robot.tra': '3 3 4\n0 0.25:0 0.75:1 go\n0 1:2 fall\n1 1:0\n',
      'robot1.trew': '3 3 2\n0 4:1\n0\n1 0.5:0\n',
    };
    const shuffled = { 'robot.tra': '3 3 4\n1 0 0 1\n0 0 0 0.25 go\n0 1 2 1 fall\n0 0 1 0.75 go\n' };
    assert.deepEqual(described(load(prism(rows)).model), usual());
    assert.deepEqual(described(load(prism(shuffled)).model), usual());
    assert.deepEqual(
      described(load(filesOf({ 'robot.tra': Object.values(PRISM).join('') }, 'cost: time')).model),
      usual(),
    );
  });

  it('loops at dead ends if the mission says so', () => {
    assert.deepEqual(actionsOf(load(prism({}, 'dead_ends: loop')).model, '2'), { stay: [6, { 2: 1 }] });
  });

  it('starts in state 0 and costs 1 a step if it stands alone, even as a Markov chain', () => {
    const { model } = load(filesOf({ 'robot.tra': '2 3\n0 1 0.5\n0 0 0.5\n1 0 1\n' }));
    assert.deepEqual([model.initial, actionsOf(model, '0')], [0, { 0: [1, { 1: 0.5, 0: 0.5 }] }]);
  });

  it("of Storm's adds the state and transition rewards of one name, or takes the file that is named", () => {
    const { model } = load(filesOf(STORM));
    assert.deepEqual([model.initial, [...model.mdp.choiceCost], labelled(model, 'goal')], [1, [4, 1, 0], ['0']]);
    assert.deepEqual([...load(filesOf(STORM, 'cost: robot.time.trans.rew')).model.mdp.choiceCost], [3, 0, 0]);
  });

  it('leaves alone the rewards of a neighbour whose name begins with its own', () => {
    const files = filesOf({ 'robot.tra': PRISM['robot.tra'], 'robot2.tra': '', 'robot2.srew': '', 'robotic.srew': '' });
    assert.deepEqual([...load(files).model.mdp.choiceCost], [1, 1, 1]);
  });

  const edited = (file, from, to) => prism({ [file]: PRISM[file].replace(from, to) });
  const faults = {
    intervals: [edited('robot.tra', '0.75', '[0.7,0.8]'), /^robot\.tra:4: .*interval model/],
    parameters: [edited('robot.tra', '0.75', '1-p'), /^robot\.tra:4: .*parametric model/],
    'continuous time in its heading': [edited('robot.tra', 'MDP', 'CTMC'), /continuous-time model/],
    "continuous time in Storm's first word": [filesOf({ 'robot.tra': 'ma\n0 0 1 1\n' }), /continuous-time model/],
    rates: [filesOf({ 'robot.tra': '2 2\n0 1 5\n1 0 1\n' }), /^robot\.tra:2: .*sum to 5.*continuous-time model/],
    'a sum that is not 1': [
      edited('robot.tra', '0.75', '0.7'),
      /^robot\.tra:3: action "go" of state 0: probabilities sum to 0\.95/,
    ],
    'transitions that are cut short': [
      edited('robot.tra', '1 0 0 1\n', ''),
      /^robot\.tra:5: it has 3 transitions, but its first line says 4/,
    ],
    'rewards that are cut short': [edited('robot1.srew', '2 6\n', ''), /^robot1\.srew:4: it has 1 rewards/],
    'a reward of no transition': [
      edited('robot1.trew', '1 0 0 0.5', '1 0 2 0.5'),
      /^robot1\.trew:5: .*no such transition/,
    ],
    'an empty reward file': [filesOf({ ...STORM, 'robot.time.trans.rew': '' }), /:1: it holds no rewards/],
    'a negative reward': [edited('robot1.srew', '2 6', '2 -6'), /^robot1\.srew:5: state 2: its cost is -6/],
    'an undeclared label': [edited('robot.lab', '1: 2', '1: 7'), /^robot\.lab:4: label "7" is not declared/],
  };
  for (const [fault, [files, message]] of Object.entries(faults)) {
    it(`is refused for ${fault}`, () => assert.match(refusal(files), message));
  }
});
