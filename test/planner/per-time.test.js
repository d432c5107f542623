import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { alternativesAt } from '../../dist/execution/alternatives.js';
import { simulate } from '../../dist/execution/simulation.js';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planMission } from '../../dist/index.js';
import { fits, planTask, prepare, solvePrepared } from '../../dist/planner/planner.js';
import { explainStandstill } from '../../dist/planner/standstill.js';
import { seededRandom } from '../../dist/util/random.js';
import { floor, missionFile, planned } from '../report/missions.js';
import { rondo } from '../support/cli.js';

const act = (to, cost, time) => ({ to, cost, time });

/** Resting costs 0.5 a unit of time, and pacing 1. A trip to the plug takes 20, and costs 30 more than resting. */
function guard(task = {}, rest = act('desk', 5, 10)) {
  const states = {
    desk: { labels: ['work'], actions: { pace: act('desk', 1, 1), rest, go: act('plug', 20, 10) } },
    plug: { labels: ['charge'], actions: { back: act('desk', 20, 10) } },
  };
  return { task: { formula: 'G F work', per: 'time', ...task }, model: { initial: 'desk', states } };
}

const CHARGING = { formula: 'G F work & G F charge' };

function assertNear(actual, expected, share = 1e-9) {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not ${expected}`);
}

describe('a task with per: time', () => {
  it('takes the action that costs least for its time, and proves it', () => {
    const plan = planMission(guard());
    const { status, acpc, certificate, per } = plan.result;
    assert.deepEqual([status, acpc, per, plan.start().next().name], ['optimal', 0.5, 'time', 'rest']);
    assert.ok(certificate.lower <= 0.5 && certificate.upper >= 0.5 && certificate.upper - certificate.lower < 1e-6);
    assert.match(plan.summary(), /Optimal: cost 0\.5 per unit of time\./);
  });

  it('prices the other actions by their time', () => {
    const { model, plan } = planned(guard());
    const extra = alternativesAt(model, plan, plan.start).map(({ extraCost }) => extraCost);
    assert.deepEqual(extra, [0.5, 0, 30]);
  });

  it('spaces detours by the tolerance, or by service_every as a time', () => {
    for (const [settings, period] of [
      [{}, 6000],
      [{ service_every: 605 }, 600],
      [{ service_every: 5 }, 20],
      [{ formula: undefined, optimize: 'round(work, charge)', service_every: 605 }, 600],
    ]) {
      const {
        acpc,
        rare_obligations: rare,
        visits,
      } = planMission(JSON.parse(JSON.stringify(guard({ ...CHARGING, ...settings })))).result;
      assertNear(rare[0].period, period);
      assertNear(acpc, 0.5 + 30 / period);
      assertNear(visits.find(({ site }) => site === 'charge').mean, period);
    }
  });

  it('keeps service_every and its acpc on a slippery floor, where a detour can start anywhere', () => {
    const labels = { far: { point: [24.5, 24.5] }, slow: { box: [0, 0, 4, 4] } };
    const task = { formula: 'G F far', per: 'time', service_every: 800 };
    const mission = loadMission(missionFile(floor(25, 25, () => false, { slip: 0.2, labels }, task)));
    const { choiceStart, choiceCost } = mission.model.mdp;
    const choiceDuration = choiceCost.slice();
    for (const state of mission.model.labels.get('slow')) {
      choiceDuration.fill(2 + (state % 3), choiceStart[state], choiceStart[state + 1]);
    }
    const model = { ...mission.model, choiceDuration };
    const plan = planTask(model, mission.task);
    const [{ detourCost, gain }] = plan.policy.recurrentPolicies;
    const { cost, time } = simulate(model, plan, { cycles: 300_000, maxSteps: 100, random: seededRandom(3) });
    assert.ok(cost / time <= plan.acpc * 1.002);
    assertNear(cost / time, gain + detourCost / 800, 0.02);
  });

  it('takes no loop of no duration for an answer', () => {
    assert.equal(planMission(guard({}, act('desk', 0, 0))).result.acpc, 1);
    const states = { desk: { labels: ['work'], actions: { blink: act('desk', 1, 0) } } };
    const { model, task } = loadMission(missionFile({ ...guard(), model: { initial: 'desk', states } }));
    const plan = planTask(model, task);
    assert.deepEqual([plan.status, plan.probability], ['infeasible', 0]);
    assert.match(explainStandstill(model, task, plan).text, /time must grow for ever, .* "blink" in "desk"/);
  });

  it('says so if each action costs what it lasts', () => {
    const states = { desk: { labels: ['work'], actions: { stay: { to: 'desk', cost: 3 } } } };
    const { acpc, notes } = planMission({ ...guard(), model: { initial: 'desk', states } }).result;
    assert.equal(acpc, 1);
    assert.match(notes[0], /every plan costs 1/);
  });

  it('is solved again from what was prepared, unless an action comes to take no time', () => {
    const load = (time) => loadMission(missionFile(guard({}, act('desk', 5, time))));
    const [first, slower, instant] = [10, 50, 0].map(load);
    const prepared = prepare(first.model, first.task);
    assert.deepEqual(
      [slower, instant].map(({ model, task }) => fits(prepared, model, task)),
      [true, false],
    );
    assertNear(solvePrepared(prepared, { ...slower, hint: solvePrepared(prepared) }).acpc, 0.1);
  });

  it('is simulated, verified and exported in the same unit, and refused by the paper solver', () => {
    const file = missionFile(guard({ ...CHARGING, service_every: 100 }));
    const run = (...args) => rondo(args, { cwd: dirname(file) });
    assert.match(run('plan', file, '--policy', 'policy.json').stdout, /served about once in 100 units of time/);
    assert.match(run('verify', file, 'policy.json').stdout, /Average cost per unit of time: 0\.8\./);
    const { acpc, time } = JSON.parse(run('simulate', file, '--json').stdout);
    assert.equal(time, 10_000);
    assertNear(acpc, 0.8, 0.005);

    const exported = join(dirname(file), 'model.drn');
    writeFileSync(exported, run('export', file).stdout);
    assertNear(
      planMission({ ...guard({ ...CHARGING, service_every: 100 }), model: { file: exported } }).result.acpc,
      0.8,
    );
    const { status, stderr } = run('plan', file, '--solver', 'paper');
    assert.deepEqual([status, /this task has "per"/.test(stderr)], [2, true]);
  });

  it('fails a policy under which time stands still', () => {
    const instant = act('desk', 0, 0);
    const [untimed, timed] = [guard({ per: undefined }, instant), guard({}, instant)].map(missionFile);
    const policy = join(dirname(untimed), 'policy.json');
    rondo(['plan', untimed, '--policy', policy]);
    const { status, stdout } = rondo(['verify', timed, policy]);
    assert.deepEqual([status, /a loop in which time does not grow/.test(stdout)], [1, true]);
  });
});

describe('per, as a reward structure of a checker', () => {
  // One state with two loops. Its own rewards add to theirs: energy 4 or 10, and items 1 or 5.
  const files = {
    'm.drn':
      '@type: MDP\n@reward_models\nenergy items\n@nr_states\n1\n@model\nstate 0 [1, 1] init\n' +
      '\taction a [3, 0]\n\t\t0 : 1\n\taction b [9, 4]\n\t\t0 : 1\n',
    'm.tra': '1 2 2\n0 0 0 1 a\n0 1 0 1 b\n',
    'm.energy.srew': '1 1\n0 1\n',
    'm.energy.trew': '1 2 2\n0 0 0 3\n0 1 0 9\n',
    'm.items.srew': '1 1\n0 1\n',
    'm.items.trew': '1 2 1\n0 1 0 4\n',
  };
  for (const file of ['m.drn', 'm.tra']) {
    const plan = (per, model) => planMission(missionFile({ task: { per }, model: { file, ...model }, files }));

    it(`gives the durations of ${file}`, () => {
      assert.match(plan('items').summary(), /Optimal: cost 2 per unit of items\./);
      assert.equal(plan('energy', { cost: 'items' }).result.acpc, 0.25);
      assert.equal(plan('steps', { cost: 'energy' }).result.acpc, 4);
    });

    it(`must be one that ${file} has`, () => {
      assert.throws(() => plan('itmes', { cost: 'energy' }), /:1: per: .* no reward structure "itmes"\. .*"items"/);
    });
  }
});
