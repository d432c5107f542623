import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import * as library from 'rondo-planner';
import { folderWith, rondo, ROOT } from '../support/cli.js';

const { InputError, planMission } = library;

const desk = (task = {}) => ({
  task: { formula: 'G F work & G F charge', optimize: 'work', service_every: 3, ...task },
  model: {
    initial: 'desk',
    states: {
      desk: { labels: ['work'], actions: { stay: { cost: 1, to: 'desk' }, go: { cost: 10, to: 'plug' } } },
      plug: { labels: ['charge'], actions: { back: { cost: 10, to: { plug: 0.25, desk: 0.75 } } } },
      pit: { labels: ['pit'] },
    },
  },
});

describe('the library', () => {
  it('exports only what it promises', () => {
    assert.deepEqual(Object.keys(library), ['InputError', 'planMission']);
  });

  it('gives what the command prints', () => {
    const file = join(ROOT, 'config/delivery.yaml');
    const plan = planMission(file);
    assert.deepEqual(
      { ...plan.result, seconds: 0 },
      { ...JSON.parse(rondo(['plan', file, '--json']).stdout), seconds: 0 },
    );
    assert.match(plan.summary(), /^delivery\.yaml\nOptimal: cost /);
  });

  it('follows the plan of an object, with its counter, in runs that are independent', () => {
    const plan = planMission(desk());
    const run = plan.start();
    const names = Array.from({ length: 8 }, () => {
      const action = run.next();
      run.advance(action.outcomes[0].state);
      return action.name;
    });
    assert.equal(names.join(' '), 'stay stay go back stay stay go back');
    assert.deepEqual([run.state, run.cycles, plan.start().cycles], ['desk', 6, 0]);
  });

  it('lists outcomes likeliest first, and follows a surprise for as long as the task can be met', () => {
    const run = planMission(desk()).start();
    run.advance('plug');
    const outcomes = [
      { state: 'desk', probability: 0.75 },
      { state: 'plug', probability: 0.25 },
    ];
    assert.deepEqual(run.next(), { name: 'back', cost: 10, outcomes });
    assert.throws(() => run.advance('attic'), /no state "attic"/);
    assert.equal(run.state, 'plug');
    run.advance('pit');
    assert.equal(run.next(), undefined);
  });

  it('explains an infeasible task, and refuses to start it', () => {
    const plan = planMission(desk({ formula: 'G F work & G F pit' }));
    assert.deepEqual([plan.result.status, plan.result.diagnosis.conflict], ['infeasible', ['G F pit']]);
    assert.throws(() => plan.start(), InputError);
  });

  it('throws an InputError that names the place for bad input', () => {
    const refuses = (mission, pattern) =>
      assert.throws(
        () => planMission(mission),
        (error) => error instanceof InputError && pattern.test(error.message),
      );
    refuses(desk({ tolerence: 1 }), /"tolerence".*"tolerance"/);
    refuses('nowhere.yaml', /nowhere\.yaml/);
    refuses(undefined, /mission/);
    refuses(null, /mission/);
  });

  it('reports progress that only rises, and stops on what the listener throws', () => {
    const fractions = [];
    planMission(join(ROOT, 'config/recharge.yaml'), { onProgress: (_, fraction) => fractions.push(fraction) });
    assert.deepEqual([fractions, fractions.at(-1)], [fractions.toSorted((a, b) => a - b), 1]);
    assert.throws(() => planMission(desk(), { onProgress: () => assert.fail('enough') }), /enough/);
  });

  it('has types that check a strict program', () => {
    const folder = folderWith({
      'use.mts': `import { planMission, type MissionRun } from 'rondo-planner';
        const run: MissionRun = planMission('mission.yaml').start();
        export const cost: string | undefined = run.next()?.cost;`,
    });
    mkdirSync(join(folder, 'node_modules'));
    symlinkSync(ROOT, join(folder, 'node_modules/rondo-planner'));
    const args = [
      join(ROOT, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'nodenext',
      'use.mts',
    ];
    const { stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    assert.deepEqual(stdout.match(/^.*error TS\d+/gm), ['use.mts(3,22): error TS2322']);
  });
});
