import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith } from '../support/cli.js';
import { DELIVERY, storeroom } from '../support/storeroom.js';
import { brief, usePlanners } from './suite.js';

const PATROL = { formula: 'G F dropoff', optimize: 'dropoff' };
const missionFile = (task, model = storeroom()) =>
  join(folderWith({ 'mission.json': JSON.stringify({ task, model }) }), 'mission.json');

describe('a planner node that starts again', () => {
  const newPlanner = usePlanners();
  let parameters;
  beforeEach(() => (parameters = { checkpoint_file: join(folderWith(), 'checkpoint.json') }));

  async function crash(planner) {
    await planner.program.stop('SIGKILL');
    await planner.start(parameters);
  }

  /** A robot reports for a while, and is told nothing. */
  async function assertSilent(planner, state = 'dock') {
    const count = planner.heard.action.length;
    for (let reports = 0; reports < 10; reports++) await sleep(200, planner.send('report', { state, step: 0 }));
    assert.equal(planner.heard.action.length, count);
  }

  async function cancel(planner) {
    await planner.send('command', { text: 'cancel' }).phase('waiting', /cancelled/);
  }

  it('stays cancelled, whichever tasks come back, until a new one comes', async () => {
    parameters.mission_file = missionFile(PATROL);
    const planner = await newPlanner().start(parameters);
    await planner.phase('ready');
    await planner.mission().until(() => planner.status.formula.includes('hazard'));
    await planner.reach('dock', 0);
    await cancel(planner);
    await crash(planner);
    await assertSilent(planner);
    for (const task of [PATROL, { ...DELIVERY, formula: ` ${DELIVERY.formula.replace('G F', 'G  F')}` }]) {
      await assertSilent(planner.send('task', { task }));
    }
    assert.match(planner.status.message, /cancelled/);
    planner.send('task', { task: { formula: 'G F pickup', optimize: 'pickup' } });
    assert.equal((await planner.reach('dock', 0)).action, 'leave');
  });

  it('keeps a pause from before the first plan, also through cancel', async () => {
    const planner = await newPlanner().start(parameters);
    planner.send('command', { text: 'pause' }).send('command', { text: 'sync' });
    await planner.phase('waiting', /sync/);
    await crash(planner);
    await planner.mission().phase('paused');
    await cancel(planner);
    await planner.send('task', { task: PATROL }).phase('paused');
    await assertSilent(planner);
    assert.equal((await planner.send('command', { text: 'resume' }).reach('dock', 0)).action, 'leave');
  });

  it('keeps off a risky ramp once min_probability has been raised', async () => {
    const go = (to) => ({ cost: 1, to });
    const states = {
      foot: { actions: { ramp: go({ top: 0.6, ditch: 0.4 }) } },
      top: { labels: ['work'], actions: { stay: go({ top: 1 }) } },
      ditch: { actions: { stay: go({ ditch: 1 }) } },
    };
    const mission = (least) =>
      missionFile({ formula: 'G F work', min_probability: least }, { initial: 'foot', states });
    const planner = await newPlanner().start({ ...parameters, mission_file: mission(0.5) });
    assert.equal((await planner.reach('foot', 0)).action, 'ramp');
    parameters.mission_file = mission(1);
    await crash(planner);
    await assertSilent(planner, 'foot');
    await planner.phase('infeasible');
  });

  it("goes on from the robot's step number without a checkpoint", async () => {
    const planner = await newPlanner().start();
    assert.equal(brief(await planner.mission().reach('shelf', 41)), '42 shelf pick');
  });

  it('takes up and locks a checkpoint whose folder appears late', async () => {
    const [real, mount] = [folderWith(), join(folderWith(), 'disk')];
    const first = await newPlanner().start({ checkpoint_file: join(real, 'checkpoint.json') });
    await (await first.load()).program.stop();
    parameters.checkpoint_file = join(mount, 'checkpoint.json');
    const planner = await newPlanner().start({ ...parameters, mission_file: missionFile(DELIVERY) });
    await planner.send('report', { state: 'picked', step: 2 }).phase('paused', /folder does not exist/);
    renameSync(real, mount);
    await planner.reach('picked', 2);
    assert.equal(brief(await planner.reach('shelf', 3)), '4 shelf short');
    const { status, stderr } = await (await newPlanner().launch(parameters)).program.ended;
    assert.deepEqual([status, /another planner node/.test(stderr)], [2, true]);
  });

  it('never writes over a checkpoint on a disk that is mounted after the robot has set off', async () => {
    const [real, mount] = [folderWith(), join(folderWith(), 'disk')];
    const first = await newPlanner().start({ checkpoint_file: join(real, 'checkpoint.json') });
    await (await first.load()).program.stop();
    mkdirSync(mount);
    const planner = await newPlanner().start({ checkpoint_file: join(mount, 'checkpoint.json') });
    await planner.mission().reach('dock', 0);
    cpSync(real, `${mount}.new`, { recursive: true });
    renameSync(mount, `${mount}.hidden`);
    renameSync(`${mount}.new`, mount);
    await planner.phase('rejected', /Another checkpoint has appeared/);
    await assertSilent(planner, 'shelf');
    assert.deepEqual(readFileSync(join(mount, 'checkpoint.json')), readFileSync(join(real, 'checkpoint.json')));
  });

  it('resumes with no sender, and raises an error if the kept model is damaged', async () => {
    await (await (await newPlanner().start(parameters)).load()).program.stop('SIGKILL');
    const second = await newPlanner().start(parameters);
    assert.equal(brief(await second.reach('picked', 2)), '3 picked short');
    await second.program.stop('SIGKILL');
    writeFileSync(`${parameters.checkpoint_file}.model`, 'rubble');
    const third = await newPlanner().start(parameters);
    await third.until(() =>
      third.heard.diagnostics.some(({ level, message }) => level === 2 && /corrupt/.test(message)),
    );
    await third.send('model', { model: storeroom() }).phase('ready', /Resumed/);
  });

  it('says so when an input has a publisher and does not arrive', async () => {
    const planner = await newPlanner().start();
    await planner.send('task', { task: DELIVERY }).phase('waiting', /mission\/mdp has a publisher, but no model/);
    assert.doesNotMatch(planner.status.message, /no task has arrived/);
  });

  it('stops the robot while its predecessor still runs', async () => {
    const planner = await (await newPlanner().start()).load();
    const first = planner.program;
    await planner.launch();
    await Promise.all([first, planner.program].map((program) => program.printed(/Another planner runs/)));
    await assertSilent(planner, 'picked');
    await planner.program.stop();
    planner.program = first;
    assert.equal(brief(await planner.reach('picked', 2)), '3 picked short');
  });
});
