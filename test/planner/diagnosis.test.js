import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { readTask } from '../../dist/formats/task.js';
import { stateName } from '../../dist/model/names.js';
import { explainFailure } from '../../dist/planner/diagnosis/diagnosis.js';
import { planTask } from '../../dist/planner/planner.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { withConjuncts } from '../../dist/task/task.js';
import { forEachMission, prepare } from '../optimality/support/judge.js';
import { folderWith } from '../support/cli.js';

function planned(text) {
  const { model, task: spec } = readMission(join(folderWith({ 'mission.yaml': text }), 'mission.yaml'));
  const task = readTask(spec, model);
  return { model, task, plan: planTask(model, task) };
}

/** `states` gives for each name its labels, and then where each of its actions leads. */
function missionOf(formula, states, settings = '') {
  const lines = Object.entries(states).map(([name, [labels, ...targets]]) => {
    const actions = targets.map((to, index) => `go${index}: { cost: 1, to: ${to} }`).join(', ');
    return `    ${name}: { labels: [${labels}], actions: { ${actions} } }`;
  });
  const [initial] = Object.keys(states);
  const model = `model:\n  initial: ${initial}\n  labels: { ghost: [] }\n  states:\n${lines.join('\n')}\n`;
  return `task:\n  formula: ${formula}\n${settings}${model}`;
}

function explained(mission) {
  const { model, task, plan } = planned(mission);
  assert.equal(plan.status, 'infeasible');
  const diagnosis = explainFailure(model, task, plan);
  return { ...diagnosis, states: diagnosis.path.map(({ state }) => stateName(model.states, state)).join(' ') };
}

const DELIVERY = 'G F pickup & G (pickup -> X (!pickup U dropoff))';
const SLIPPERY = {
  hall: ['', '{ shelf: 0.9, hall: 0.1 }', 'bay'],
  shelf: ['pickup', '{ hall: 0.9, shelf: 0.1 }'],
  bay: ['dropoff', 'hall'],
};
const CORRIDOR = { a: ['home', 'a', 'b'], b: ['wet, damp', 'a', 'c'], c: ['bay', 'b'], d: ['island', 'a'] };

describe('explaining a task that chance defeats', () => {
  it('shows the failed departure that is a second pickup', () => {
    const { probability, conflict, states, path, text } = explained(
      missionOf(`${DELIVERY} & G F dropoff`, SLIPPERY, '  optimize: pickup\n'),
    );
    assert.deepEqual([probability, states, path[2].probability], [0, 'hall shelf shelf', 0.1]);
    assert.deepEqual(conflict, ['G F pickup', 'G (pickup -> X (!pickup U dropoff))']);
    assert.match(text, /"go0" leaves the robot in "shelf" \(pickup\), with probability 0.1\n/);
    assert.match(text, /Use jobs/);
  });

  for (const formula of [
    DELIVERY,
    'GFpickup & G(pickup -> X(!pickup U "dropoff"))',
    `'[]<>pickup && [](pickup -> X(!pickup U dropoff))'`,
  ]) {
    it(`gives lines that cure ${formula} when pasted as they are`, () => {
      const mission = missionOf(formula, SLIPPERY);
      const [, task, jobs] = /Under "task".*\n((?: .*\n)+)Under "model".*\n([^]*)/.exec(explained(mission).text);
      assert.equal(planned(mission.replace(/ {2}formula.*\n/, task) + jobs).plan.status, 'optimal');
    });
  }

  it('shows the best gamble lost, and a min_probability that accepts it', () => {
    const states = {
      gate: ['', '{ far: 0.5, river: 0.5 }', '{ far: 2/3, river: 1/3 }'],
      far: ['work', 'far'],
      river: ['', 'river'],
    };
    const { text, path } = explained(missionOf('G F work', states));
    assert.equal(path[1].probability, 1 / 3);
    assert.match(
      text,
      /probability 0.6667, and 1 is required[^]*no route leads back there from "river"[^]*min_probability: 0.666$/,
    );
    assert.equal(planned(missionOf('G F work', states, `${text.split('\n').at(-1)}\n`)).plan.status, 'optimal');
  });

  it('says that a tiny risk is certain when it recurs, and does not offer min_probability', () => {
    const { text } = explained(
      missionOf('G F work & G !crash', { a: ['work', '{ a: 0.999999999, b: 1e-9 }'], b: ['crash', 'a'] }),
    );
    assert.match(text, /with probability 1e-9\nThat breaks G !crash\. .*again and again/);
    assert.doesNotMatch(text, /min_probability|jobs/);
  });

  it('finds a slip that the task forgives only finitely often', () => {
    const { text } = explained(
      missionOf('G F work & F G !wet', { a: ['work', '{ a: 0.9, b: 0.1 }'], b: ['wet', 'a'] }),
    );
    assert.match(text, /counts against F G !wet/);
  });

  it('passes over a risk that the robot can avoid, to the one that it cannot', () => {
    const states = {
      a: ['home', '{ c: 0.9, pit: 0.1 }', 'b'],
      b: ['', 'c'],
      c: ['', 'a', '{ d: 0.9, pit: 0.1 }'],
      d: ['bay', 'a'],
      pit: [''],
    };
    assert.equal(explained(missionOf('patrol(home, bay)', states)).states, 'a b c pit');
  });
});

describe('explaining a task that no luck can meet', () => {
  for (const [formula, conflict, states, pattern] of [
    [
      'G F bay & F home & G !wet',
      ['G F bay', 'G !wet'],
      'a b',
      /That breaks G !wet. The task needs bay, and every route there from "a"/,
    ],
    ['G F (island | bay) & G !wet', ['G F (island | bay)', 'G !wet'], 'a b', /needs island or bay/],
    ['patrol(home, island)', ['patrol(home, island)'], 'a', /needs island, but no route leads there from "a"/],
    ['G F home & F ghost', ['F ghost'], 'a', /No state has the label ghost/],
    ['G F bay & G !home', ['G !home'], 'a', /starts in "a", and that already breaks G !home/],
    ['G F damp & G !wet', ['G F damp', 'G !wet'], 'a', /Every state with the label damp also has wet/],
    ['G F (home & bay)', ['G F (home & bay)'], 'a', /No state has both home and bay/],
    ['G F bay & F G bay', ['F G bay'], 'a', /No loop .* meets it[^]*wait in place/],
  ]) {
    it(`explains ${formula}`, () => {
      const diagnosis = explained(missionOf(formula, CORRIDOR));
      assert.deepEqual([diagnosis.conflict, diagnosis.states], [conflict, states]);
      assert.match(diagnosis.text, pattern);
    });
  }

  it('shows the one-way door', () => {
    const { states, text } = explained(missionOf('patrol(top, low)', { a: ['top', 'a', 'b'], b: ['low', 'b'] }));
    assert.equal(states, 'a b');
    assert.match(text, /needs top, but no route leads back there from "b"/);
  });

  it('blames no conjunct where dead ends defeat every task', () => {
    const { conflict, text } = explained(missionOf('G F top', { a: ['top', 'b'], b: [''] }));
    assert.deepEqual(conflict, []);
    assert.match(text, /"b" is a dead end/);
  });

  it('picks the two that conflict out of 41 conjuncts, and shortens a long path', () => {
    const site = (index) => [
      `s${index}`,
      [index === 39 ? 'wet' : `l${index}`, `s${Math.max(0, index - 1)}`, `s${Math.min(40, index + 1)}`],
    ];
    const states = Object.fromEntries(Array.from({ length: 41 }, (_, index) => site(index)));
    const formula = Object.values(states)
      .map(([label]) => (label === 'wet' ? 'G !wet' : `G F ${label}`))
      .join(' & ');
    const { conflict, path, text } = explained(missionOf(formula, states, '  optimize: l0\n'));
    assert.deepEqual([conflict, path.length], [['G !wet', 'G F l40'], 40]);
    assert.match(text, /\.\.\. 34 more steps \.\.\./);
  });

  it('explains a plan that is lost only because of what the robot has already done', () => {
    const { model, task } = planned(missionOf('G F home & G (wet -> F island)', { ...CORRIDOR, c: ['bay', 'a'] }));
    const monitor = new TaskMonitor(task);
    const plan = planTask(model, task, { from: { state: 2, progress: monitor.step(monitor.start, ['wet']) } });
    assert.match(explainFailure(model, task, plan).text, /needs island, but no route leads there from "c"/);
  });
});

describe('explaining random infeasible missions', () => {
  it('gives a smallest conflict and a path that the model has', () => {
    let infeasible = 0;
    forEachMission(1000, (mission) => {
      const { model, task, plan } = prepare(mission);
      if (plan?.status !== 'infeasible' || mission.stiff) return;
      infeasible++;
      const { conflict, path, text } = explainFailure(model, task, plan);
      assert.doesNotMatch(text, /undefined|NaN/);

      const failing = Array.from({ length: 2 ** task.conjuncts.length }, (_, bits) =>
        [...task.conjuncts.keys()].filter((index) => (bits >> index) & 1),
      )
        .map((indices) => withConjuncts(task, indices))
        .filter((part) =>
          plan.probability === 0
            ? planTask(model, part).probability === 0
            : planTask(model, part).status === 'infeasible',
        )
        .map(({ conjuncts }) => conjuncts.map((conjunct) => conjunct.text));
      assert.ok(failing.some((texts) => texts.join() === conflict.join()));
      assert.ok(failing.every(({ length }) => length >= conflict.length));

      assert.deepEqual([path[0].state, path.at(-1).choice], [0, -1]);
      path.slice(1).forEach(({ state, probability }, step) => {
        const before = path[step];
        const { to } = mission.states[before.state].actions[before.choice - model.mdp.choiceStart[before.state]];
        assert.ok(Math.abs(new Map(to).get(state) - probability) < 1e-12);
      });
    });
    assert.ok(infeasible >= 100);
  });
});
