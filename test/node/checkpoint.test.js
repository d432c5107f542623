import assert from 'node:assert/strict';
import { readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCounts } from '../../dist/formats/stored/counts.js';
import { folderWith } from '../support/cli.js';
import { OFFICE, outcomeOf, twoRoads } from '../support/storeroom.js';
import { brief, usePlanners } from './suite.js';

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

describe('the planner node with a checkpoint file', () => {
  const newPlanner = usePlanners();
  let file;
  beforeEach(() => (file = join(folderWith(), 'checkpoint.json')));
  const loaded = async () => (await newPlanner().start({ checkpoint_file: file })).load();

  it('resumes after kill -9 with the same step and the pending drop-off', async () => {
    const planner = await loaded();
    await planner.program.stop('SIGKILL');
    await planner.start({ checkpoint_file: file });
    await planner.phase('ready', /Resumed/);
    assert.equal(brief(await planner.reach('picked', 2)), '3 picked short');
    assert.equal(brief(await planner.reach('shelf')), '4 shelf short');
  });

  it('resumes the counter of a rare obligation', async () => {
    const planner = await newPlanner().start({ checkpoint_file: file });
    planner.mission(OFFICE, { formula: 'G F work & G F charge', optimize: 'work', service_every: 5 });
    const actions = [await planner.reach('desk', 0), await planner.reach('desk'), await planner.reach('desk')];
    await planner.program.stop('SIGKILL');
    await planner.start({ checkpoint_file: file });
    actions.push(await planner.reach('desk'), await planner.reach('desk'));
    assert.deepEqual(
      actions.map(({ action }) => action),
      ['stay', 'stay', 'stay', 'stay', 'go'],
    );
  });

  it('reports and keeps a checkpoint of another task, and a corrupt one', async () => {
    await (await loaded()).program.stop();
    const own = readFileSync(file, 'utf8');
    const cases = [
      [own, /another task/],
      [own.replace('short', 'shirt'), /corrupt/],
    ];
    for (const [index, [text, reason]] of cases.entries()) {
      writeFileSync(file, text);
      const planner = await newPlanner().start({ checkpoint_file: file });
      planner.mission(OFFICE, { formula: 'G F work' }).send('report', { state: 'desk', step: 0 });
      await planner.phase('rejected', reason);
      await planner.until(() => planner.heard.diagnostics.at(-1)?.level === 2);
      assert.deepEqual([readFileSync(file, 'utf8'), planner.heard.action], [text, []]);
      await planner.send('command', { text: 'restart' }).reach('desk', 0);
      assert.equal(readFileSync(`${file}.kept-${index + 1}`, 'utf8'), text);
      await planner.program.stop();
    }
  });

  it('leaves the file to the node that is using it', async () => {
    const planner = await loaded();
    const { program } = await newPlanner().launch({ checkpoint_file: file });
    const { status, stderr } = await program.ended;
    assert.equal(status, 2);
    assert.match(stderr, /checkpoint.json: another planner node is using this file/);
    assert.equal(brief(await planner.reach('shelf')), '4 shelf short');
  });

  it('reports a full disk, and holds the next action until there is room', async () => {
    const planner = await loaded();
    const before = readFileSync(file, 'utf8');
    symlinkSync('/dev/full', `${file}.tmp`);
    await planner.send('report', { state: 'aisle', step: 3 }).phase('paused', /disk is full/);
    assert.deepEqual([planner.action.step, readFileSync(file, 'utf8')], [3, before]);
    rmSync(`${file}.tmp`);
    await planner.until(() => planner.action.step === 4);
  });

  it('warns of counts that it cannot read, keeps their file, and runs', async () => {
    writeFileSync(`${file}.counts`, '{"format": "rondo-co');
    const planner = await (await newPlanner().start({ checkpoint_file: file, learning: true })).load();
    await planner.phase('executing', /counts cannot be used.*corrupt/);
    await planner.program.stop();
    assert.equal(readFileSync(`${file}.counts`, 'utf8'), '{"format": "rondo-co');
  });

  it('learns that the fast road is slow, ends within 2% of the optimum, and remembers [long]', async () => {
    const parameters = { learning: true, learning_file: file };
    const planner = await newPlanner().start(parameters);
    const [truth, optimum] = [twoRoads(0.3, 0.9), 1 + 3 / 0.9];
    // Evenly spread draws per state, so that the estimates do not depend on when each plan happens to be ready.
    const draws = { home: 0, lane: 0, road: 0 };
    const outcome = ({ state, action }) => outcomeOf(truth, state, action, () => (++draws[state] * GOLDEN_RATIO) % 1);
    let action = await planner.mission(twoRoads(0.95, 0.7), { formula: 'G F home' }).reach('home', 0);
    assert.equal(action.action, 'fast');
    while (action.step < 3000) action = await planner.reach(outcome(action));
    const late = planner.heard.action.slice(-1000).filter(({ state }) => state === 'home');
    assert.ok(late.every((order) => order.action === 'slow'));
    await planner.until(() => planner.status.step === action.step && !planner.status.replanning);
    assert.ok(Math.abs(planner.status.acpc / optimum - 1) < 0.02, `${planner.status.acpc}`);
    await planner.program.stop();
    assert.ok(readCounts(file).get('road').get('on').get('home') > 1000);
    await planner.start(parameters);
    assert.equal((await planner.reach('home', 0)).action, 'slow');
  });
});
