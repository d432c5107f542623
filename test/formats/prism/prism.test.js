import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMission } from '../../../dist/formats/mission/load.js';
import { valuesOfState } from '../../../dist/model/names.js';
import { planTask } from '../../../dist/planner/planner.js';
import { LimitError } from '../../../dist/util/errors.js';
import { folderWith, rondo } from '../../support/cli.js';
import { PRISM, PROGRAM } from '../../support/format-samples.js';
import { actionsOf, labelled, load, missionText, namesOf, refusal } from '../../support/mission-files.js';

const files = (program, ...lines) => ({ 'mission.yaml': missionText('file: m.prism', ...lines), 'm.prism': program });
const modelOf = (...given) => load(files(...given)).model;
const inModule = (body) => `mdp\nmodule m\n  x : [0..2];\n  ${body}\nendmodule\n`;

function costOf(task, model, others = { 'm.prism': PROGRAM }) {
  const mission = loadMission(
    join(folderWith({ 'mission.yaml': JSON.stringify({ task, model }), ...others }), 'mission.yaml'),
  );
  return Number(planTask(mission.model, mission.task).acpc.toPrecision(7));
}

describe('a PRISM program', () => {
  it('has states named by their values, and actions by their labels or their commands', () => {
    const model = modelOf(PROGRAM, 'constants: { N: 1 }');
    assert.deepEqual(namesOf(model), ['x=0,full=false', 'x=1,full=false', 'x=1,full=true']);
    assert.deepEqual(actionsOf(model, 'x=0,full=false'), {
      go: [1, { 'x=1,full=false': 0.75, 'x=0,full=false': 0.25 }],
    });
    assert.deepEqual(actionsOf(model, 'x=1,full=false'), { 'robot.2': [1, { 'x=1,full=true': 1 }] });
    assert.deepEqual(actionsOf(model, 'x=1,full=true'), { back: [2, { 'x=0,full=false': 1 }] });
  });

  it('composes its modules as its system block says', () => {
    const modules = `mdp module p x : bool; [a] !x -> (x'=true); endmodule module q = p [x=y] endmodule`;
    const first = (system) => actionsOf(modelOf(`${modules} system ${system} endsystem`), 'x=false,y=false');
    assert.deepEqual(first('p || q'), { a: [1, { 'x=true,y=true': 1 }] });
    assert.deepEqual(first('p |[a]| q'), first('p || q'));
    assert.deepEqual(first('p ||| q'), { a: [1, { 'x=true,y=false': 1 }], 'a#2': [1, { 'x=false,y=true': 1 }] });
    assert.deepEqual(Object.keys(first('p {a<-b} || q')), ['b', 'a']);
    assert.deepEqual(Object.keys(first('p / {a} || q')), ['p.1', 'a']);
  });

  it('stays at a dead end and earns its state reward there, and says so', () => {
    const program = `${inModule("[] x < 2 -> (x'=x+1);")}rewards true : 3; endrewards`;
    const { model, warnings } = load(files(program));
    assert.deepEqual(actionsOf(model, 'x=2'), { stay: [3, { 'x=2': 1 }] });
    assert.match(warnings.join(), /no command is enabled in 1 state, such as "x=2"/);
    assert.deepEqual(actionsOf(modelOf(program, 'dead_ends: avoid'), 'x=2'), {});
  });

  it('lets the mission choose among several starts', () => {
    const program = `${inModule('[] true -> true;')}init x > 0 endinit`;
    assert.match(refusal(files(program)), /Add "initial: "x=1""/);
    const model = modelOf(program, 'initial: x=2');
    assert.deepEqual(namesOf(model, [model.initial]), ['x=2']);
  });

  it('is refused by the name of its type, unless that is mdp or dtmc', () => {
    for (const type of ['ctmc', 'ma', 'pta', 'pomdp', 'smg', 'csg', 'lts', 'stochastic']) {
      assert.match(refusal(files(inModule('').replace('mdp', type))), new RegExp(`^m.prism:1: "${type}" makes this`));
    }
  });

  it('gets a caret under its fault', () => {
    assert.equal(
      refusal(files(inModule("[] true -> (x'=x+1);"))),
      `m.prism:4: This sets "x" to 3, outside its range [0..2]. Widen the range, or rule this out in the guard.
    [] true -> (x'=x+1);
                ^
This happens in the state x=2.`,
    );
    const faults = {
      "[] x -> (x'=1);": /"x" is a number, but a condition is needed/,
      "[] true -> (y'=1);": /no variable "y"/,
      "[] true -> (x'=x/2);": /Use floor, ceil or round/,
      "[] true -> 0.5:(x'=1) + 0.4:(x'=2);": /probabilities sum to 0.9/,
      "[] true -> [0.1,0.9]:(x'=1);": /interval model/,
      '[] x == 1 -> true;': /Write = to compare/,
    };
    for (const [command, cause] of Object.entries(faults)) {
      const message = refusal(files(inModule(command)));
      assert.match(message, cause);
      assert.match(message, /^m\.prism:4: .*\n.*\n *\^+/);
    }
    assert.match(refusal(files(PROGRAM)), /needs a value for "N". Give it as in "constants: { N: 2 }"/);
    assert.match(refusal(files(PROGRAM, 'constants: { N: 1, slip: 0 }')), /gives it a value already/);
  });

  it('is refused past a limit on size or nesting', () => {
    const many = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join('\n');
    const doubling = many(40, (i) => `formula f${i + 1} = f${i} + f${i};`);
    const coins = many(40, (i) => `module m${i} b${i} : bool; [a] true -> 0.5:(b${i}'=true) + 0.5:true; endmodule`);
    const programs = [
      [inModule(`[] ${'('.repeat(50_000)}true -> true;`), /nested more than 400/],
      [`${inModule('[] f40 > 0 -> true;')}formula f0 = x;\n${doubling}`, /more than 1,000,000 parts/],
      [`mdp\n${coins}`, /transitions from one state/],
      [inModule(many(2001, (i) => `v${i} : bool;`)), /2,000 variables/],
      ["mdp module m x : int; [] true -> (x'=x+1); endmodule", /reachable states/],
      ['mdp module m x : int; y : int; endmodule init x * y = 7 endinit', /steps of evaluation/],
    ];
    for (const [program, cause] of programs) assert.match(refusal(files(program), LimitError), cause);
  });
});

describe("a model checker's variables", () => {
  const model = { file: 'm.prism', constants: { N: 3 } };

  it('can be compared in a task, with constants, formulas and arithmetic', () => {
    for (const optimize of [
      'full',
      'goal',
      'full = true',
      'full=1',
      'x = N & full',
      '(x + 1) * 2 > N+4 & full',
      '"x=3,full=true"',
    ]) {
      assert.equal(costOf({ optimize }, model), 9, optimize);
    }
    assert.equal(costOf({ optimize: 'home' }, model), 6.75);
    assert.equal(costOf({ formula: 'G (x=N -> F<=2 mod(x, 4)=0) & G (x<1 <-> home)', optimize: 'full' }, model), 9);
    assert.throws(() => costOf({ optimize: 'x' }, model), /x is a number. Compare it/);
    assert.throws(() => costOf({ optimize: 'x = full' }, model), /"full" is true or false, but a number is needed/);
    assert.throws(() => costOf({ optimize: 'ful = 1' }, model), /Did you mean "full"\?/);
  });

  it("define labels, also together with the mission's own variables", () => {
    const found = modelOf(PROGRAM, 'constants: { N: 2 }', 'labels: { near: { if: \'x >= N - 1 & !"goal"\' } }');
    assert.deepEqual(labelled(found, 'near'), ['x=1,full=false', 'x=2,full=false']);
    const mixed = { variables: { alarm: { initial: true } }, labels: { hit: { if: 'alarm & x = N & full' } } };
    assert.equal(costOf({ optimize: 'hit' }, { ...model, ...mixed }), 9);
    assert.match(refusal(files(PROGRAM, 'constants: { N: 2 }', 'labels: { a: { if: fulll } }')), /Did you mean "full"/);
  });

  it('come from a .sta file, and reach the summary, the policy and the traces', () => {
    const sta = '(x,broken)\n0:(-1,false)\n1:(4,false)\n2:(4,true)\n';
    const mission = 'task: { optimize: x = 4 & !broken }\nmodel: { file: robot.tra, cost: time }';
    const folder = folderWith({ ...PRISM, 'robot.sta': sta, 'mission.yaml': mission });
    assert.match(
      rondo(['plan', 'mission.yaml', '--policy', 'p.json'], { cwd: folder }).stdout,
      /1 \(x=4,broken=false, goal/,
    );
    rondo(['simulate', 'mission.yaml', '--cycles', '2', '--trace', 't.tsv', '--csv', 't.csv'], { cwd: folder });
    assert.match(readFileSync(join(folder, 't.tsv'), 'utf8'), /^0\tgo\tx=-1,broken=false\n/);
    assert.match(readFileSync(join(folder, 't.csv'), 'utf8'), /,values\n.*,"x=-1,broken=false"\n/);
    assert.equal(JSON.parse(readFileSync(join(folder, 'p.json'))).values[0], 'x=-1,broken=false');
    assert.equal(rondo(['verify', 'mission.yaml', 'p.json'], { cwd: folder }).status, 0);
    const cut = load({ ...PRISM, 'robot.sta': sta.slice(0, -11), 'mission.yaml': mission });
    assert.match(cut.warnings[0], /robot.sta:3: .* left out, since 2 states have values, but the model has 3/);
  });

  it('survive an export', () => {
    const folder = folderWith(files(PROGRAM, 'constants: { N: 1 }'));
    const drn = rondo(['export', join(folder, 'mission.yaml')]).stdout;
    assert.doesNotMatch(drn, /@value_type/);
    const { states } = load({ 'mission.yaml': missionText('file: m.drn'), 'm.drn': drn }).model;
    assert.deepEqual(
      [0, 2].map((state) => valuesOfState(states, state)),
      ['x=0,full=false', 'x=1,full=true'],
    );
  });
});

describe('restart', () => {
  it('makes the cost per cycle that of getting there, on any kind of model', () => {
    assert.equal(costOf({ optimize: 'x = 3' }, { file: 'm.prism', constants: { N: 3 }, restart: 'x = 3' }), 4);
    const states = { a: { actions: { go: { cost: 2, to: 'b' } } }, b: { actions: { on: { cost: 50, to: 'a' } } } };
    const inline = { initial: 'a', states, labels: { shop: ['b'] } };
    assert.equal(costOf({ optimize: 'b' }, { ...inline, restart: 'b' }), 2);
    assert.equal(costOf({ optimize: 'buy' }, { ...inline, jobs: { buy: { at: 'shop', cost: 3 } }, restart: 'buy' }), 5);
    const counting = {
      variables: { n: { range: [0, 2], initial: 0 } },
      jobs: { buy: { at: 'shop', cost: 3, set: { n: 'n + 1' } } },
    };
    assert.equal(costOf({ optimize: 'n = 2' }, { ...inline, ...counting, restart: 'n = 2' }), 8);
    assert.throws(
      () => costOf({ optimize: 'b' }, { ...inline, restart: 'shpo' }),
      /mission.yaml:1: restart of model: .*"shop"/,
    );
  });
});

describe('a PRISM program given to the command', () => {
  const ending = `${inModule("[] x < N -> 0.5:(x'=x+1) + 0.5:true;")}const int N; label "done" = x = N;`;

  it('gets a starter mission that plans, and restarts where the program ends', () => {
    for (const [program, cost] of [
      [ending, 4],
      [`${ending} rewards "crashes" x > N : 1; endrewards rewards "time" true : 2; endrewards`, 8],
      [ending.replace(/label.*/, ''), 4],
      [PROGRAM, 6.666667],
    ]) {
      const cwd = folderWith({ 'm.prism': program });
      writeFileSync(join(cwd, 'mission.yaml'), rondo(['init', 'm.prism'], { cwd }).stdout);
      const { acpc } = JSON.parse(rondo(['plan', 'mission.yaml', '--json'], { cwd }).stdout);
      assert.ok(Math.abs(acpc - cost) < 1e-5, String(acpc));
    }
  });

  it('is told from a mission, even if it has a fault', () => {
    for (const program of [PROGRAM, PROGRAM.replace('->', '=')]) {
      const { stderr } = rondo(['plan', 'm.prism'], { cwd: folderWith({ 'm.prism': program }) });
      assert.match(stderr, /this is a PRISM program, not a mission. "rondo init" makes a mission for it/);
    }
  });
});
