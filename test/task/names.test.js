import assert from 'node:assert/strict';
import { loadMission } from '../../dist/formats/mission/load.js';
import { readMission } from '../../dist/formats/mission/mission.js';
import { planMission } from '../../dist/index.js';
import { statesNamed } from '../../dist/ltl/named-states.js';
import { stateName } from '../../dist/model/names.js';
import { modelWith, taskOn } from '../support/tasks.js';

/** A ring of places, on which each move to a neighbour costs 1. */
function ring(names, more = {}) {
  const to = (index) => ({ cost: 1, to: names.at(index % names.length) });
  const states = names.map((name, index) => [name, { actions: { on: to(index + 1), back: to(index - 1) } }]);
  return { initial: names[0], states: Object.fromEntries(states), ...more };
}

const read = (formula, model, task = {}) => loadMission({ task: { formula, ...task }, model }).task;
const cost = (formula, model) => planMission({ task: { formula }, model }).result.acpc;

describe('places in formulas', () => {
  it('are names, unless a label has the same', () => {
    const names = ['kitchen', 'hall', 'ward', 'lift', 'stairs', 'yard'];
    assert.equal(cost('patrol(kitchen, ward)', ring(names)), 4);
    assert.equal(cost('patrol(kitchen, ward) & avoid(hall)', ring(names)), 8);
    assert.equal(cost('patrol(kitchen, ward)', ring(names, { labels: { ward: ['hall'] } })), 2);
  });

  it('include 0 and 1 in a pattern, and elsewhere those stay constants, with a warning', () => {
    const model = ring(['1', '0', '2', '3', '4']);
    assert.equal(cost('patrol(1, 2) & avoid(0)', model), 6);
    assert.equal(read('avoid(0 | 3)', model, { optimize: 'round(1, 2)' }).optimize, 'round("1", "2")');
    const { formula, warnings } = read('G F 2 & G !0', model);
    assert.equal(formula, 'G F "2" & G !false');
    assert.match(warnings[0], /read 0 as false\. For the place of that name, write "0"/);
    assert.throws(() => read('patrol(a) & avoid(0)', ring(['a', 'b'])), /0 is a name\. For the constant, write false/);
  });

  it('may be spelt like operators, and change no formula over labels', () => {
    const model = ring(['F', 'G', 'R', 'U', 'Fa', 'Fridge', '7'], { labels: { a: ['R'] } });
    assert.equal(read('patrol(F, G, R, Fridge) & avoid(U)', model).optimize, 'round("F", "G", "R", "Fridge")');
    assert.equal(read('G F R & G F Fridge', model, { optimize: 'R' }).formula, 'G F "R" & G F "Fridge"');
    assert.equal(read('G Fa', model).formula, 'G F a');
    assert.throws(() => read('patrol(F7)', model), /no label "F7"/);
  });

  it('cover the states after jobs, which have names of their own too', () => {
    const jobs = { pick: { at: 'shelf', cost: 1 } };
    const { model } = readMission({
      task: { optimize: 'pick' },
      model: ring(['store', 'hall'], { labels: { shelf: ['store'] }, jobs }),
    });
    const named = (name) => Array.from(statesNamed(model, name), (state) => stateName(model.states, state));
    assert.deepEqual(named('store'), ['store', 'store/pick']);
    assert.deepEqual(named('store/pick'), ['store/pick']);
    assert.equal(statesNamed(model, 'hall/pick'), undefined);
  });

  it('cover all values of the variables', () => {
    const variables = [{ name: 'load', values: ['empty', 'full'], stride: 2 }];
    const places = { generated: 0, listed: ['r1', 'r2'] };
    const structure = { placeStride: 1, placeRank: 0, jobs: [], jobStride: 4, denseCount: 4, keys: new Float64Array() };
    const model = { ...modelWith([[], [], [], []]), states: { places, variables, ...structure } };
    assert.deepEqual([...statesNamed(model, 'r2')], [1, 3]);
    assert.deepEqual([...statesNamed(model, 'r2+full')], [3]);
    assert.deepEqual(taskOn(model, { formula: 'patrol(r1, "r2+full")' }).propositions, ['r1', 'r2+full']);
  });

  it('are suggested for an unknown name', () => {
    const model = ring(['pantry', 'dock'], { labels: { charger: ['dock'] } });
    assert.throws(() => read('patrol(pantri)', model), /Did you mean "pantry"\?.*Its places are pantry, dock/);
  });
});
