import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { exportDrn } from '../../dist/formats/checkers/drn-export.js';
import { readTask } from '../../dist/formats/task.js';
import { planTask } from '../../dist/planner/planner.js';
import { folderWith, rondo } from '../support/cli.js';
import { INLINE, SAMPLES } from '../support/format-samples.js';
import { actionsOf, load, missionText } from '../support/mission-files.js';
import { askStorm } from '../support/storm-drn.js';

const textOf = (model, round) => [...exportDrn(model, round).chunks].join('');
const saved = (text) => join(folderWith({ 'model.drn': text }), 'model.drn');

describe('the DRN export', () => {
  it('reads back as the same model, with numbers for names', () => {
    for (const [format, files] of Object.entries(SAMPLES)) {
      const { model } = load(files);
      const back = load({ 'mission.yaml': missionText('file: model.drn'), 'model.drn': textOf(model) }).model;
      const numbered = { ...model, states: back.states };
      for (let state = 0; state < model.mdp.stateCount; state++) {
        assert.deepEqual(actionsOf(back, String(state)), actionsOf(numbered, String(state)), format);
      }
      for (const [label, states] of model.labels)
        if (states.length > 0) assert.deepEqual(back.labels.get(label), states, format);
      assert.equal(back.initial, model.initial);
    }
  });

  it('gives Storm the same odds on random missions, dead ends and empty labels included [oracle]', () => {
    const tasks = [
      ['G F a', 'G F "a"'],
      ['G F a & G !b', '(G F "a") & (G !"b")'],
      ['G F a & G (a -> X (!a U b))', '(G F "a") & (G (!"a" | (X (!"a" U "b"))))'],
      ['G F b & F G !a', '(G F "b") & (F G !"a")'],
    ];
    const target = fc.noBias(fc.nat(5));
    const action = fc
      .tuple(target, target)
      .map(([one, other]) => ({ cost: 1, to: one === other ? one : { [one]: 0.25, [other]: 0.75 } }));
    const state = fc.record({
      labels: fc.subarray(['a', 'b']),
      actions: fc.array(action, { maxLength: 2 }).map((list) => ({ ...list })),
    });
    const samples = fc.sample(fc.array(state, { minLength: 6, maxLength: 6 }), { seed: 5, numRuns: 300 });
    const jobs = samples.map((states, index) => {
      const [formula, query] = tasks[index % tasks.length];
      const mission = { task: { formula }, model: { initial: 0, states: { ...states }, labels: { a: [], b: [] } } };
      const { model, task: spec } = load({ 'mission.yaml': JSON.stringify(mission) });
      const task = readTask(spec, model);
      return {
        file: saved(textOf(model, task.round)),
        formula: `Pmax=? [ ${query} ]`,
        ours: planTask(model, task).probability,
      };
    });
    const answers = askStorm(jobs);
    answers.forEach(({ value }, index) =>
      assert.ok(Math.abs(value - jobs[index].ours) < 1e-5, JSON.stringify(samples[index])),
    );
    assert.ok(
      jobs.filter(({ ours }) => ours > 0 && ours < 1).length >= 5 && jobs.filter(({ ours }) => ours === 1).length >= 5,
    );
    assert.ok(answers.some(({ states }) => states === 6) && answers.some(({ states }) => states > 6));
  });

  it('lets Storm check LTL when nothing leads to the last state [oracle]', () => {
    const states = [
      '  a: { labels: [a], actions: { go: { cost: 1, to: a } } }',
      '  b: { actions: { go: { cost: 1, to: a } } }',
    ];
    const { model } = load({ 'mission.yaml': missionText('initial: a', 'states:', ...states) });
    assert.equal(askStorm([{ file: saved(textOf(model)), formula: 'Pmax=? [ G F "a" ]' }])[0].value, 1);
  });

  it('is printed by the command, with its costs, under names that Storm can read [oracle]', () => {
    const text = INLINE.replace('[kitchen]', `[kitchen, init, 'the "best" room']`).replace('beta', 'go back');
    const { status, stdout, stderr } = rondo(['export', 'mission.yaml', '--format', 'drn'], {
      cwd: folderWith({ 'mission.yaml': text }),
    });
    assert.equal(status, 0);
    assert.match(stderr, /"init" is exported as "init_"/);
    const [found] = askStorm([{ file: saved(stdout), formula: 'Rmin=? [ F "init_" ]' }]);
    assert.deepEqual([found.states, found.choices], [5, 15]);
    assert.ok(Math.abs(found.value - 0.001) < 1e-6);
  });

  it('is refused for an unknown format', () => {
    const { status, stdout, stderr } = rondo(['export', 'mission.yaml', '--format', 'jani']);
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /drn/);
  });
});
