import assert from 'node:assert/strict';
import { Executor } from '../../dist/execution/executor.js';
import { loadMission } from '../../dist/formats/mission/load.js';
import { outcomesOf, sampleOutcome } from '../../dist/model/choices.js';
import { durationOf } from '../../dist/model/model.js';
import { isRecharge, siteStateOf } from '../../dist/model/site-state.js';
import { planAndExplain } from '../../dist/planner/explained.js';
import { planTask } from '../../dist/planner/planner.js';
import { generator, missionOf, randomSite } from './support/random-site.js';
import { optimumOf } from './support/unfolding.js';

const MISSIONS = Number(process.env.RONDO_SITES ?? 1000);
const jobsOf = (site) => Object.values(site.jobs);

/** Each is counted among the missions that can be met. */
const FEATURES = {
  'a whole number': ({ variables }) => variables.load,
  'a call': ({ variables }) => variables.call,
  'a door that opens and shuts': ({ variables }) => variables.open,
  'a job with if': (site) => jobsOf(site).some((job) => job.if),
  'a job that sets two variables': (site) => jobsOf(site).some(({ set = {} }) => Object.keys(set).length > 1),
  'a job that can fail': (site) => jobsOf(site).some(({ success }) => success < 1),
  'a job with a time of its own': (site) => jobsOf(site).some(({ time }) => time),
  'a move with if': ({ places }) => places.flat().some((move) => move.if),
  'a move that can fail': ({ places }) => places.flat().some(({ success }) => success < 1),
  'a label with if': ({ penalties }) => penalties[0]?.while.text === '!full',
  'the battery in a condition': ({ penalties }) => penalties[0]?.while.text.startsWith('battery'),
  wait: ({ wait }) => wait,
  'a penalty': ({ penalties }) => penalties.length > 0,
  'a battery that must last': ({ battery, rescue }) => battery && !rescue,
  'a battery that is rounded': ({ battery, isRounded }) => battery && isRounded,
  'a partial recharge': ({ jobs }) => jobs.charge?.recharge < 1,
  'a rescue': ({ rescue }, { states }) => rescue && states.some(({ place }) => place === null),
  'a zone with risk': ({ zones }) => zones.some(({ risk }) => risk),
  'a zone with if': ({ zones }) => zones.some((zone) => zone.if),
  'a deadline that is a ban': ({ deadlines }) => deadlines.some(({ late }) => !late),
  'a deadline with late': ({ deadlines }) => deadlines.some(({ late }) => late),
  'a clock that is rounded': ({ deadlines, isRounded }) => deadlines.length > 0 && isRounded,
  'a battery and a deadline': ({ battery, deadlines }) => battery && deadlines.length > 0,
  'per time': ({ task }) => task.perTime,
  'a comparison in the formula': ({ task }) => task.extra?.isComparison,
  'a call that must be answered': ({ task }) => task.extra?.responds,
};

describe('random missions with variables [slow]', () => {
  const counts = new Map();
  const count = (feature) => counts.set(feature, (counts.get(feature) ?? 0) + 1);

  it('get the optimum of an unfolding and a linear program of their own, or an explanation', function () {
    this.timeout(600 * MISSIONS);
    for (let seed = 1; seed <= MISSIONS; seed++) {
      const site = randomSite(seed);
      const mission = missionOf(site);
      const expected = optimumOf(site);
      const { plan, diagnosis } = planAndExplain(loadMission(mission));
      const what = `seed ${seed}: ${JSON.stringify(mission)}`;
      assert.ok(Math.abs(plan.probability - expected.probability) <= 1e-6, `${plan.probability}, ${what}`);
      if (expected.probability > 1e-6) {
        const error = Math.abs(plan.lowerBound - expected.lowerBound);
        assert.ok(
          error <= 1e-6 * expected.lowerBound + 1e-9,
          `${plan.lowerBound}, not ${expected.lowerBound}, ${what}`,
        );
      }
      if (diagnosis) count('no plan');
      else for (const [feature, has] of Object.entries(FEATURES)) if (has(site, expected)) count(feature);
      assert.doesNotMatch(diagnosis?.text ?? '', /undefined|NaN|Infinity|passed a limit/, what);
    }
  });

  it('had every feature, at least five times each', () => {
    const rare = ['no plan', ...Object.keys(FEATURES)].filter((feature) => !(counts.get(feature) >= 5));
    assert.deepEqual(rare, []);
    assert.ok(counts.get('no plan') < MISSIONS / 2);
  });
});

/**
 * Follows a plan with a true battery and a true clock. The robot reads the level rounded down and the clock rounded up,
 * and the model must have an outcome with those readings.
 */
function runExactly(site, model, plan, random) {
  const { battery, deadlines, jobs } = site;
  const own = Object.keys(site.variables).length;
  const executor = new Executor(model, plan);
  let [charge, clock] = [1, 0];
  for (let step = 0; step < 200; step++) {
    const choice = executor.choice();
    const drawn = siteStateOf(model.states, sampleOutcome(model.mdp, choice, random));
    const time = durationOf(model, choice);
    const readings = [];
    if (battery) {
      const isCharged = isRecharge(model, choice) && drawn.job;
      charge = isCharged ? Math.min(1, charge + jobs.charge.recharge) : charge - time / battery.lasts;
      assert.ok(charge >= battery.reserve - 1e-9, `the battery is at ${charge}`);
      readings.push(Math.floor(charge * battery.levels + 1e-9));
    }
    for (const { reach, within } of deadlines) {
      assert.ok(clock + time <= within + 1e-9, `${clock + time} have passed`);
      const values = Object.fromEntries(Object.keys(site.variables).map((name, slot) => [name, drawn.digits[slot]]));
      clock = reach.of({ ...drawn, values }) ? 0 : clock + time;
      readings.push(Math.ceil(clock - 1e-9));
    }
    const seen = JSON.stringify({ ...drawn, digits: [...drawn.digits.slice(0, own), ...readings] });
    const next = outcomesOf(model.mdp, choice).find(
      (state) => JSON.stringify(siteStateOf(model.states, state)) === seen,
    );
    assert.notEqual(next, undefined, `the model did not foresee ${seen}`);
    executor.advance(next);
  }
}

describe('a run on exact durations, where the model rounds them', () => {
  it('never goes below the reserve, or past a deadline', () => {
    const runs = { battery: 0, deadline: 0 };
    for (let seed = 1; seed <= 90; seed++) {
      const site = randomSite(seed, { isRounded: true, isStrict: true });
      const { model, task } = loadMission(missionOf(site));
      const plan = planTask(model, task);
      if (plan.status === 'infeasible') continue;
      runExactly(site, model, plan, generator(seed).random);
      runs.battery += Number(site.battery !== undefined);
      runs.deadline += site.deadlines.length;
    }
    assert.ok(runs.battery >= 20 && runs.deadline >= 20, JSON.stringify(runs));
  });
});
