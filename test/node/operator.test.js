import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../../dist/util/random.js';
import { folderWith } from '../support/cli.js';
import { startRondo } from '../support/ros.js';
import { ring } from '../support/storeroom.js';
import { usePlanners } from './suite.js';

const BATTERY = fileURLToPath(new URL('../missions/site/battery.yaml', import.meta.url));

/** Does what the standing action aims for, and returns its name. */
async function obey(planner) {
  const { action, intended } = planner.action;
  await planner.reach(intended);
  return action;
}

async function walk(planner, steps) {
  const actions = [];
  while (actions.length < steps) actions.push(await obey(planner));
  return actions.join(' ');
}

const ask = (planner, text) => planner.ask('call', { text }, 'answer');
const overview = (planner, holds) =>
  planner.until(() => planner.heard.overview.length > 0 && holds(planner.heard.overview.at(-1)));

/** Waits for the plan that a command calls for, and for its action. */
async function replanAfter(planner, text) {
  const { plans } = planner.status;
  assert.equal((await ask(planner, text)).code, 'ok');
  await planner.until(
    () => planner.status.plans > plans && planner.status.step > 0 && planner.status.step === planner.action.step,
  );
}

describe('the planner node under an operator', function () {
  this.timeout(300_000);
  const newPlanner = usePlanners();

  function patrolFile() {
    const task = { formula: 'patrol(a, shed, e) & avoid(pond)', skip_unreachable: true };
    return join(folderWith({ 'm.json': JSON.stringify({ task, model: ring() }) }), 'm.json');
  }

  it('alternates its jobs and charges in time, though it is sent somewhere every few steps', async () => {
    const planner = await newPlanner().start({ mission_file: BATTERY });
    const random = seededRandom(1);
    const jobs = [];
    let level = 40;
    const step = async () => {
      const { action, cost } = planner.action;
      level = action === 'charge' ? 40 : level - cost;
      assert.ok(level >= 4, `${jobs.join(' ')} leaves ${level}`);
      jobs.push(await obey(planner));
    };
    await planner.reach('dock', 0);
    for (let errands = 0; errands < 30; errands++) {
      const goal = ['dock', 'store', 'ward'][Math.floor(3 * random())];
      const heard = planner.heard.action.length;
      assert.ok((await ask(planner, `goto ${goal}`)).accepted);
      // The standing action is sent again, or another in its place.
      await planner.until(() => planner.heard.action.length > heard);
      while (planner.action.state.split('/')[0] !== goal) await step();
      for (let steps = 0; steps < 3; steps++) await step();
    }
    assert.match(jobs.filter((job) => job === 'pick' || job === 'drop').join(' '), /^(pick drop ?){5,}(pick)?$/);
    assert.ok(jobs.filter((job) => job === 'charge').length >= 5);
  });

  it('patrols on without a closed site, names it, keeps it closed over a crash, and takes it up again', async () => {
    const parameters = { mission_file: patrolFile(), checkpoint_file: join(folderWith(), 'checkpoint.json') };
    const planner = await newPlanner().start(parameters);
    await planner.send('watch_overview').reach('a', 0);
    await replanAfter(planner, 'close shed');
    await overview(planner, ({ skipped, closures }) => skipped[0] === 'shed' && closures[0].what === 'shed');
    await planner.phase('executing', /site shed is left out/);
    assert.equal(await walk(planner, 4), 'f e f a');

    await planner.program.stop('SIGKILL');
    await planner.start(parameters);
    await planner.send('report', { state: 'a', step: 0 }).phase('executing', /site shed is left out/);
    assert.equal(await walk(planner, 4), 'f e f a');
    await replanAfter(planner, 'open shed');
    await overview(planner, ({ skipped, closures }) => skipped.length + closures.length === 0);
    assert.match(await walk(planner, 12), /shed/);
  });

  it('closes a way that keeps failing, goes round, and tries it again', async () => {
    const planner = await newPlanner().start({ retry_blocked_after: 0.5 });
    const model = ring();
    // The robot turns back only in the first half of a move, so the way round must not begin with a short one.
    model.states.a.actions.f.cost = 1000;
    await planner.send('watch_overview').mission(model, { formula: 'patrol(a, b)' }).reach('a', 0);
    for (let tries = 0; tries < 3; tries++) await planner.reach('a');
    assert.equal(planner.action.action, 'f');
    await planner.phase('executing', /"b" at "a" keeps failing/);
    await overview(planner, ({ closures }) => closures[0]?.automatic);
    await overview(planner, ({ closures }) => closures.length === 0);
    await planner.until(() => planner.action.action === 'b');
  });

  it('answers "rondo send" and the service, and obeys the topic', async () => {
    const file = patrolFile();
    const planner = await newPlanner().start({ mission_file: file });
    const send = async (...words) =>
      (await startRondo(['send', ...words, '--ros-args', '-r', `__ns:=${planner.namespace}`])).ended;
    await planner.reach('a', 0);
    const refused = await send('goto', 'far island');
    assert.deepEqual(
      [refused.status, refused.stdout],
      [1, 'Refused (unreachable): The model has no way from the robot to "far island".\n'],
    );
    const sent = await send('--json', 'goto', '-0.5,9', 'wait');
    assert.deepEqual([sent.status, JSON.parse(sent.stdout).code], [0, 'ok']);
    await planner.until(() => planner.action.action === 'f');
    await planner.send('report', { state: 'f', step: planner.action.step }).phase('paused', /Waiting at "f"/);
    await planner.send('command', { text: 'resume' }).phase('executing');
    assert.equal((await ask(planner, 'goto pond')).code, 'breaks_task');
    const { available, mission } = await planner.ask('get_description', {}, 'answer');
    assert.deepEqual([available, mission.text], [true, readFileSync(file, 'utf8')]);

    await planner.program.stop();
    const unheard = await (
      await startRondo(['send', 'pause', '--timeout', '0.5', '--ros-args', '-r', '__ns:=/nobody'])
    ).ended;
    assert.equal(unheard.status, 2);
    assert.match(unheard.stderr, /No planner offered \/nobody\/mission\/command/);
  });
});
