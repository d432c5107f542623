import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { planMission } from '../../dist/index.js';
import { LimitError } from '../../dist/util/errors.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { roadmapFiles } from '../support/floors.js';
import { actionsOf, load, missionText, refusal } from '../support/mission-files.js';

const known = (name) => join(ROOT, 'test/missions/site', `${name}.yaml`);
const desk = (...lines) => ({
  'mission.yaml': missionText(
    'initial: desk',
    'states: { desk: { actions: { stay: { cost: 1, to: desk } } } }',
    ...lines,
  ),
});

describe('a mission with variables', () => {
  const FAULTS = [
    ['variables: { load: { initial: 0 } }', /:5: .*a number needs a range/],
    ['variables: { load: { range: [2, 0] } }', /:5: .*lesser number first/],
    ['variables: { load: { range: [0, 2], initial: 3 } }', /:5: .*from 0 to 2/],
    ['variables: { load: { range: [0, 2], rises: 3 } }', /:5: .*only a Boolean changes by itself/],
    ['penalties: [{ while: cal, rate: 1 }]', /:5: .*"cal"/],
    ['battery: { lasts: 10, reserve: 10 }', /:5: .*share of at least 0 and below 1/],
    ['jobs: { charge: { at: desk, cost: 1, recharge: 1 } }', /:5: .*has no battery/],
    ['jobs: { pick: { at: desk, cost: 1, set: { load: 1 } } }', /:5: .*no such variable/],
    ['labels: { x: { if: "!x" } }', /:5: .*defined by itself/],
    ['battery: { lasts: 9 }\n  labels: { low: { if: battery < 30 } }', /:6: .*"battery" is a share from 0 to 1/],
    [
      'variables: { load: { range: [0, 2] } }\n  jobs: { drop: { at: desk, cost: 1, set: { load: -1 } } }',
      /:6: .*-1 is outside the range from 0 to 2.*write "load - 1"/,
    ],
    ['wait: 0', /:5: /],
  ];
  for (const [line, expected] of FAULTS) {
    it(`is refused for ${line}`, () => assert.match(refusal(desk(line)), expected));
  }

  it('is refused if its formula takes the battery for a percentage', () => {
    const model = { initial: 'a', states: { a: { actions: { stay: { cost: 1, to: 'a' } } } }, battery: { lasts: 9 } };
    assert.throws(
      () => planMission({ task: { formula: 'G F a & G (battery < 80)' }, model }),
      /is a share from 0 to 1/,
    );
  });

  it('reads if on the edges of a graph', () => {
    const model = {
      ...{ file: join(ROOT, 'config/office_graph.geojson'), initial: 'dock', variables: { open: { initial: false } } },
      edges: [{ from: 'dock', to: 'lobby', if: 'open' }],
    };
    const files = { 'mission.yaml': JSON.stringify({ task: { formula: 'G F lobby' }, model }) };
    assert.deepEqual(Object.values(actionsOf(load(files).model, 'dock')), [[5, { corridor: 1 }]]);
  });

  it('is refused before it is built if it is too large, by the variable that grew', () => {
    const calls = Array.from({ length: 18 }, (_, index) => `c${index}: { initial: false, rises: 9, falls: 9 }`);
    assert.match(refusal(desk(`variables: { ${calls} }`), LimitError), /grew most is the 262,144 combinations of "c0"/);
    const cells = roadmapFiles({}, { roadmap: false, cell_size: 0.1, battery: { lasts: 7777, levels: 9000 } });
    assert.match(refusal(cells, LimitError), /"roadmap: true".*9,001 levels of the battery/);
  });

  for (const name of ['battery_rescue', 'calls', 'deadline_late']) {
    it(`has a policy file that verify and simulate agree with: ${name}`, () => {
      const policy = join(folderWith(), 'policy.json');
      const json = (...words) => JSON.parse(rondo([...words, '--json']).stdout);
      const { acpc } = json('plan', known(name), '--policy', policy);
      assert.ok(Math.abs(json('verify', known(name), policy).acpc / acpc - 1) < 1e-9);
      assert.ok(Math.abs(json('simulate', known(name), '--cycles', '100000').acpc / acpc - 1) < 0.02);
    });
  }

  it('is exported as a model that has the same optimum', () => {
    const folder = folderWith({ 'model.drn': rondo(['export', known('battery_rescue')]).stdout });
    const model = { file: join(folder, 'model.drn'), cost: 'cost' };
    assert.equal(planMission({ task: { optimize: 'drop' }, model }).result.acpc.toFixed(6), '27.453663');
    assert.match(readFileSync(join(folder, 'model.drn'), 'utf8'), /stranded/);
  });

  it("is solved by the paper's solver per cycle, and refused per unit of time", () => {
    assert.match(rondo(['plan', known('door'), '--solver', 'paper']).stdout, /cost 40.1044 per cycle/);
    const { status, stderr } = rondo(['plan', known('calls'), '--solver', 'paper']);
    assert.equal(status, 2);
    assert.match(stderr, /this task has "per"/);
  });
});

describe('the examples with variables', () => {
  for (const name of ['night_patrol', 'stations', 'courier']) {
    it(`plan without a warning: ${name}${name === 'courier' ? ' [slow]' : ''}`, () => {
      const { status, warnings } = planMission(join(ROOT, 'config', `${name}.yaml`)).result;
      assert.deepEqual([status, warnings], ['optimal', []]);
    });
  }
});
