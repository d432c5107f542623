import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, rondo } from '../support/cli.js';
import { DELIVERY, DELIVERY_COST, doublePickups, OFFICE, storeroom } from '../support/storeroom.js';

function simulate(model, task, ...args) {
  const cwd = folderWith({ 'mission.json': JSON.stringify({ task, model }) });
  const result = rondo(['simulate', 'mission.json', ...args], { cwd });
  return {
    ...result,
    json: args.includes('--json') && JSON.parse(result.stdout),
    read: (file) => readFileSync(join(cwd, file), 'utf8'),
    trace: () =>
      readFileSync(join(cwd, 'trace'), 'utf8')
        .trimEnd()
        .split('\n')
        .map((line) => line.split('\t')),
  };
}

describe('rondo simulate', () => {
  it('observes the planned cost, on a trace that the model allows and that keeps the task', () => {
    const model = storeroom();
    const { status, json, trace } = simulate(model, DELIVERY, '--cycles', '20000', '--json', '--trace', 'trace');
    const steps = trace();
    assert.deepEqual([status, json.cycles, json.steps, steps[0][0]], [0, 20000, steps.length, 'dock']);
    assert.ok(Math.abs(json.acpc / DELIVERY_COST - 1) < 0.01);
    const taken = steps.map(([state, action]) => model.states[state].actions[action]);
    assert.ok(steps.slice(1).every(([state], index) => state in taken[index].to));
    assert.equal(json.acpc, taken.reduce((sum, { cost }) => sum + cost, 0) / 20000);
    assert.equal(doublePickups(steps.map(([state]) => state)), 0);
  });

  it('writes time, cost, cycle and labels as CSV, beside the trace, and keeps names as text', () => {
    const states = {
      '=1+1': { labels: ['work', 'a,b'], actions: { '@go': { cost: 0.1, to: 'say "hi"' } } },
      'say "hi"': { labels: ['-x'], actions: { back: { cost: 0.2, to: '=1+1' } } },
    };
    const args = ['--cycles', '2', '--csv', 'run.csv', '--trace', 'trace'];
    const { read, trace } = simulate({ initial: '=1+1', states }, { formula: 'G F work' }, ...args);
    assert.deepEqual(read('run.csv').split('\n').slice(0, 4), [
      'time,cost,cycle,state,action,labels',
      `0,0,0,"'=1+1","'@go","work a,b"`,
      `0.1,0.1,0,"say ""hi""","back","'-x"`,
      `0.3,0.3,1,"'=1+1","'@go","work a,b"`,
    ]);
    assert.deepEqual(trace()[0], ['=1+1', '@go']);
  });

  it('repeats itself for one seed, and not for another', () => {
    const [first, again, other] = ['7', '7', '8'].map((seed) => simulate(storeroom(), DELIVERY, '--seed', seed).stdout);
    assert.match(first, /Simulated 1,000 cycles[^]*observed, 6.53968 planned/);
    assert.equal(again, first);
    assert.notEqual(other, first);
  });

  it('serves a rare obligation by the counter', () => {
    const task = { formula: 'G F work & G F charge', optimize: 'work' };
    const { json, trace } = simulate(OFFICE, task, '--cycles', '19000', '--json', '--trace', 'trace');
    assert.equal(trace().filter(([state]) => state === 'plug').length, 10);
    assert.ok(Math.abs(json.acpc - 1.01) < 1e-9);
  });

  it('ends with status 1 when the task is infeasible, or a run that may fail does', () => {
    const risky = storeroom((states) => (states.dock.actions.leave.to = { shelf: 0.001, cellar: 0.999 }));
    const refused = simulate(risky, DELIVERY, '--json');
    assert.deepEqual([refused.status, refused.json.status, refused.json.steps], [1, 'infeasible', 0]);
    const { status, json } = simulate(risky, { ...DELIVERY, min_probability: 0.0005 }, '--json');
    assert.deepEqual([status, json.completed, json.acpc, json.steps], [1, false, null, 1]);
    assert.match(json.message, /"cellar"/);
  });

  it('ends with status 2 on a cycle without end, a bad number or a trace that cannot be written', () => {
    const slow = storeroom((states) => (states.dock.actions.leave.to = { shelf: 1e-9, dock: 1 - 1e-9 }));
    for (const [args, reason] of [
      [['--max-steps', '1000'], /had not ended after 1000 steps/],
      [['--trace', 'run', '--csv', './run'], /name the same file/],
      [['--cycles', '0'], /whole number/],
      [['--trace', 'absent/trace'], /absent\/trace: the trace cannot be written/],
    ]) {
      const { status, stderr } = simulate(slow, DELIVERY, ...args);
      assert.equal(status, 2);
      assert.match(stderr, reason);
    }
  });
});
