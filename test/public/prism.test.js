// Benchmarks in PRISM's language, against their published values and Storm's builder.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { folderWith, rondo } from '../support/cli.js';
import { buildWithStorm } from '../support/storm-drn.js';

const FOLDER = join(process.env.RONDO_PUBLIC_DATA, 'models/prism_language');
const ROWS = readFileSync(join(FOLDER, 'expected.tsv'), 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => line.split('\t'))
  .map(([name, constants, reward, label, restart, states, value]) => {
    const given = Object.fromEntries(
      constants
        .split(',')
        .filter(Boolean)
        .map((pair) => pair.split('=')),
    );
    const model = { file: join(FOLDER, name), constants: given, cost: reward || 'steps' };
    const task = label.startsWith('R:') ? { per: label.slice(2) } : { optimize: label };
    const title = `${name} ${constants} ${label}`;
    return { title, constants, model, task, restart: restart === '1' ? label : undefined, states, value };
  });

describe('a public PRISM program', () => {
  for (const { title, task, model, restart, value } of ROWS) {
    it(`gives its published value: ${title}`, () => {
      const folder = folderWith({ 'mission.yaml': JSON.stringify({ task, model: { ...model, restart } }) });
      const { status, stdout, stderr } = rondo(['plan', join(folder, 'mission.yaml'), '--json']);
      assert.equal(status, 0, stderr);
      const plan = JSON.parse(stdout);
      for (const found of [plan.lower_bound, plan.acpc])
        assert.ok(Math.abs(found / value - 1) < 1e-6, `${found} is not ${value}`);
    });
  }

  it('has as many states, choices and transitions as in Storm', () => {
    const built = buildWithStorm(ROWS.map(({ model, constants }) => ({ file: model.file, constants })));
    ROWS.forEach(({ title, task, model, states }, index) => {
      const { mdp } = readMission({ task, model }).model;
      const counts = { states: mdp.stateCount, choices: mdp.choiceCost.length, transitions: mdp.outcomeState.length };
      assert.deepEqual(counts, built[index], title);
      assert.equal(counts.states, Number(states), title);
    });
  });
});
