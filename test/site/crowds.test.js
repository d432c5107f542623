import assert from 'node:assert/strict';
import { join } from 'node:path';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planAndExplain } from '../../dist/planner/explained.js';
import { reportPage } from '../../dist/report/page/page.js';
import { labelSets } from '../../dist/report/page/scenes/scene.js';
import { LimitError } from '../../dist/util/errors.js';
import { folderWith } from '../support/cli.js';
import { load, missionText, refusal } from '../support/mission-files.js';
import { floorMission, numbered } from '../support/open-floor.js';

const TASK = { formula: 'G F home' };
const WAIT = { cost: 1, time: 1 };
const jobsAt = (count, at, more = () => ({})) => numbered('job', count, (job) => ({ at, cost: 1, ...more(job) }));
const boxes = (count, side) => numbered('area', count, () => ({ box: [0, 0, side, side] }));

describe('very many jobs', () => {
  it('are refused if they crowd in one place, with variables or without', () => {
    const crowd = /^mission\.yaml:\d: there are 5,001 jobs at "0,0".* limit of 25,000,000 actions.*Join jobs/;
    for (const more of [{}, { wait: WAIT }]) {
      assert.match(refusal(floorMission(3, TASK, { jobs: jobsAt(5001, 'home'), ...more }), LimitError), crowd);
    }
  });

  it('are refused if smaller crowds add up', () => {
    const files = floorMission(10, TASK, { labels: boxes(1, 10), jobs: jobsAt(501, 'area0') });
    assert.match(refusal(files, LimitError), /501 jobs at "0,0".* limit of 25,000,000 actions/);
  });

  it('are read if conditions keep them apart', () => {
    const jobs = jobsAt(5001, 'home', (job) => ({ if: job < 2 ? 'true' : 'false' }));
    assert.equal(load(floorMission(2, TASK, { jobs })).model.mdp.stateCount, 4 + 2);
  });

  it('are refused at the job whose states pass the limit', () => {
    const files = floorMission(100, TASK, { labels: boxes(1, 100), jobs: jobsAt(7000, 'area0') });
    assert.match(refusal(files, LimitError), /:6: 10,010,000 states are more than the limit.*Offer the jobs in fewer/);
  });

  it('may not lead to two states of one name', () => {
    const states =
      'states: { a: { actions: { go: { cost: 1, to: a/b } } }, a/b: { actions: { go: { cost: 1, to: a } } } }';
    const jobs = 'jobs: { b/c: { at: a, cost: 1 }, c: { at: a/b, cost: 1 } }';
    assert.match(refusal({ 'mission.yaml': missionText('initial: a', states, jobs) }), /"a\/b\/c", which is already/);
  });

  it('do not make the report grow with their square', async () => {
    const files = floorMission(3, { formula: 'G F job0' }, { jobs: jobsAt(600, 'home') });
    const page = await reportPage(planAndExplain(loadMission(join(folderWith(files), 'mission.yaml'))));
    assert.match(page, /the states after its jobs are left out/);
    assert.ok(page.length < 300_000, `${page.length} characters`);
  });
});

describe('very many labels', () => {
  const TOO_MUCH = /^mission\.yaml:\d: the [\d,]+ labels together cover more than the limit of 200,000,000 states/;

  it('are refused if they cover too much', () => {
    assert.match(refusal(floorMission(300, TASK, { labels: boxes(3000, 300) }), LimitError), TOO_MUCH);
  });

  it('are refused if variables multiply them too much', () => {
    const model = { labels: boxes(5000, 10), battery: { lasts: 599, levels: 600 } };
    const jobs = { charge: { at: 'home', cost: 1, recharge: 1 } };
    assert.match(refusal(floorMission(10, TASK, { ...model, jobs }), LimitError), TOO_MUCH);
  });

  it('are read if each is small', () => {
    const { model } = load(floorMission(300, TASK, { labels: boxes(3000, 2) }));
    assert.deepEqual([...model.labels.get('area2999')], [0, 1, 300, 301]);
  });

  it('are listed for the report once for each set that a state has', () => {
    const count = 40_000;
    const labels = new Map(Object.entries(numbered('area', count, (area) => (area === 7 ? [0, 1] : [0]))));
    const { labelsIn, setOf } = labelSets({ mdp: { stateCount: 3 }, states: { jobs: [] }, labels });
    assert.deepEqual(Array.from(setOf, labelsIn), [[...Array(count).keys()], [7], []]);
  });
});
