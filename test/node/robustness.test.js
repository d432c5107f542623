import assert from 'node:assert/strict';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith } from '../support/cli.js';
import { closeAisle, DELIVERY, OFFICE, storeroom } from '../support/storeroom.js';
import { brief, usePlanners } from './suite.js';

/** Each has an edge of its own, so the robot cannot go on under the old plan as it does after new costs. */
const costing = (cost) => storeroom((states) => (states.attic.actions[`down ${cost}`] = { cost, to: { shelf: 1 } }));

describe('the planner node under bad conditions', () => {
  const newPlanner = usePlanners();

  /** A loaded robot whose planner's worker can be made to fail, in one of the ways of crash-worker.js. */
  async function sabotaged(parameters) {
    const file = join(folderWith(), 'fault');
    const env = { CRASH_FILE: file, NODE_OPTIONS: `--import=${new URL('crash-worker.js', import.meta.url)}` };
    const planner = await (await newPlanner().start(parameters, { env })).load();
    return { planner, setFault: (fault) => (fault ? writeFileSync(file, fault) : rmSync(file)) };
  }

  it('refuses each malformed or oversized message with its reason, and the mission runs on', async () => {
    const planner = await (await newPlanner().start()).load();
    for (const [fields, reason] of [
      [{ outcome_state: [0, 7, 0] }, /state 7 is out of range/],
      [{ choice_cost: [1, null, 1] }, /cost is NaN/],
      [{ outcome_probability: [1, 1] }, /outcome_probability has 2 entries/],
      [{ outcome_probability: [1, 0.5, 1] }, /sum to 0.5/],
      [{ choice_start: [0, 4_000_000_000, 3] }, /choice_start must never decrease/],
      [{ choice_start: [] }, /no states/],
      [{ initial_state: 2 }, /initial state 2/],
      [{ state_names: 'desk\ndesk' }, /defined twice/],
    ]) {
      await planner.send('model', { model: OFFICE, fields }).phase('rejected', reason);
    }
    await planner.send('dead_ends', { count: 10_000_001 }).phase('rejected', /10,000,001 states are more than/);
    for (const [task, reason] of [
      [{ formula: 'G F (pickup' }, /\^/],
      [{ ...DELIVERY, min_probability: 1.5 }, /min_probability/],
      [{ formula: `${'X '.repeat(500_000)}pickup` }, /more than 100,000 characters/],
    ]) {
      const { message } = await planner.send('task', { task }).phase('rejected', reason);
      assert.ok(message.length < 20_000);
    }
    assert.equal(brief(await planner.reach('shelf')), '4 shelf short');
    assert.equal((await planner.phase('executing')).plans, 1);
  });

  it('lets no escape character reach the terminal', async () => {
    const planner = await newPlanner().start();
    await planner.mission(storeroom(), { formula: 'G F \u001b[2Jpickup' }).phase('rejected');
    await planner.send('command', { text: '\u001b[2Jfly' }).phase('rejected', /fly/);
    const { stdout, stderr } = await planner.program.stop();
    assert.match(stderr, /2Jpickup/);
    assert.ok(![stdout, stderr, planner.status.message].some((text) => text.includes('\u001b[2J')));
  });

  it('survives floods on every topic, says so, and ends on the newest model', async () => {
    const planner = await (await newPlanner().start()).load();
    const warned = (pattern) => planner.heard.status.some(({ warnings }) => pattern.test(warnings.join()));
    for (let cost = 6; !warned(/flood of models/); cost++) {
      planner.send('model', { model: costing(cost) }).send('command', { text: `noise ${cost}` });
      await sleep(10);
    }
    await planner.send('model', { model: storeroom(closeAisle) }).until(() => planner.action.step === 4);
    while (!warned(/flood of repeated reports/)) {
      for (let count = 0; count < 500; count++) planner.send('report', { state: 'picked', step: 2 });
      await planner.ask('connected');
    }
    assert.equal(brief(await planner.reach('corridor')), '5 corridor on');
  });

  it('outlives a worker that crashes or runs out of memory', async () => {
    const { planner, setFault } = await sabotaged({ memory_limit_mb: 500 });
    const faults = { throw: /crashed/, fillHeap: /out of memory/, exit: /exit code 3/, fillArrays: /out of memory/ };
    for (const [index, [fault, reason]] of Object.entries(faults).entries()) {
      setFault(fault);
      await planner.send('model', { model: costing(6 + index) }).phase('rejected', reason);
      await planner.reach('aisle');
    }
    setFault(undefined);
    await planner.send('model', { model: storeroom(closeAisle) }).until(() => planner.status.plans === 2);
    assert.equal((await planner.reach('shelf')).action, 'long');
  });

  it('drops a plan that would never end for the newest input, and for cancel', async () => {
    const { planner, setFault } = await sabotaged();
    setFault('hang');
    const status = await planner.send('model', { model: costing(6) }).phase('planning');
    assert.deepEqual([status.action, status.replanning], ['', true]);
    const beats = planner.heard.diagnostics.length;
    await planner.until(() => planner.heard.diagnostics.length > beats + 1);
    setFault(undefined);
    await planner.send('model', { model: storeroom(closeAisle) }).until(() => planner.action.action === 'long');
    setFault('hang');
    await planner.send('model', { model: costing(7) }).phase('planning');
    await planner.send('command', { text: 'cancel' }).phase('waiting', /cancelled/);
  });

  for (const signal of ['SIGINT', 'SIGTERM']) {
    it(`exits 0 on ${signal} during a plan that would never end`, async () => {
      const { planner, setFault } = await sabotaged();
      setFault('hang');
      await planner.send('model', { model: costing(6) }).phase('planning');
      assert.equal((await planner.program.stop(signal)).status, 0);
    });
  }

  it('shows the progress of a large plan, then runs it', async () => {
    const planner = await newPlanner().start();
    planner.send('task', { task: { formula: 'patrol(pickup, dropoff)' } });
    const { model_states } = await planner.send('floor', { side: 400 }).phase('ready');
    assert.equal(model_states, 160_000);
    assert.ok(planner.heard.status.some(({ phase, progress }) => phase === 'planning' && progress > 0 && progress < 1));
    assert.equal((await planner.reach('cell5', 0)).action, 'west');
  });

  it('checks large models aside: a bad one is refused, and a good one is not lost to a bad one after it', async () => {
    const planner = await (await newPlanner().start()).load();
    await planner.send('floor', { side: 200, start: 40_000 }).phase('rejected', /initial state 40000/);
    assert.equal(brief(await planner.reach('aisle')), '4 aisle on');
    const fresh = await newPlanner().start();
    await fresh.send('floor', { side: 200 }).phase('waiting', /Checking the model|Waiting for a task/);
    await fresh.send('model', { model: OFFICE, fields: { initial_state: 2 } }).phase('rejected', /initial state 2/);
    const { model_states } = await fresh.send('task', { task: { formula: 'G F pickup' } }).phase('ready');
    assert.equal(model_states, 40_000);
  });
});
