import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { planMission } from '../../dist/index.js';
import { rondo, ROOT } from '../support/cli.js';

const fileOf = (name) => join(ROOT, `test/missions/site/${name}.yaml`);
const resultsOf = (mission) => planMission(mission).result.results;
const flat = (mission) => planMission(mission).summary().replace(/\s+/g, ' ');

function assertNear(actual, expected, share) {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not ${expected}`);
}

/** Out to the work and back to the dock. The way back succeeds with the given chance. */
function shuttle(success, model, task = {}) {
  const states = {
    dock: { actions: { out: { cost: 1, to: 'work' } } },
    work: { actions: { back: { cost: 1, to: { dock: success, work: 1 - success } } } },
  };
  return { task: { formula: 'G F work', optimize: 'dock', ...task }, model: { initial: 'dock', states, ...model } };
}

describe('the results of a mission with variables', () => {
  it('tell when the robot charges, for what share of the time, and its least level', () => {
    // Two deliveries take 28 of a battery of 40, and a charge takes 20.
    const { battery, stranded } = resultsOf(fileOf('battery'));
    assertNear(battery.charging_share, 20 / 48, 1e-9);
    assertNear(battery.charges_every, 48, 1e-3);
    assert.deepEqual([battery.least, battery.from.most, battery.to.least], [0.3, 0.3, 1]);
    assert.deepEqual(stranded, { possible: false, rate: 0 });
    assert.match(flat(fileOf('battery')), /Charging 41.7% of the time, once in 48 units of time from 30% up to 100% /);
    assert.match(flat(fileOf('battery')), /Lowest battery 30% on any run Stranded never/);
  });

  it('have the least level of a run that no simulation would meet, and of the way in', () => {
    const model = {
      battery: { lasts: 10, levels: 10, reserve: 0 },
      jobs: { charge: { at: 'dock', cost: 0, recharge: 1 } },
    };
    const unlucky = shuttle(1, model);
    unlucky.model.states.work.actions.back.to = { dock: 1 - 1e-9, ditch: 1e-9 };
    unlucky.model.states.ditch = { actions: { climb: { cost: 8, to: 'dock' } } };
    assert.equal(resultsOf(unlucky).battery.least, 0);
    const afar = shuttle(
      1,
      { ...model, initial: 'gate' },
      { optimize: 'charge', formula: 'G F work & G (work -> X X charge)' },
    );
    afar.model.states.gate = { actions: { in: { cost: 9, to: 'dock' } } };
    assert.equal(resultsOf(afar).battery.least, 0.1);
  });

  it('give the exact rate of a stranding that takes nine failures in a row', () => {
    const mission = shuttle(
      0.9,
      {
        battery: { lasts: 10, levels: 10, reserve: 0 },
        rescue: { to: 'dock', cost: 1e12, time: 0 },
        jobs: { charge: { at: 'dock', cost: 0, recharge: 1 } },
      },
      { formula: 'G F work & G (charge -> X work)', optimize: 'charge' },
    );
    const { stranded } = resultsOf(mission);
    assert.equal(stranded.possible, true);
    assertNear(stranded.rate, 1e-9 / (1 + 1 / 0.9), 1e-6);
    assert.match(flat(mission), /except when stranded Stranded once in 2,110,000,000 units of time/);
  });

  it("measure a call's wait from the moment at which it came", () => {
    // A call comes at any moment of a wait of 10, and is served in 2.
    const model = {
      initial: 'desk',
      wait: 10,
      states: { desk: {} },
      variables: { call: { initial: false, rises: 300 }, door: { initial: true, rises: 50, falls: 50 } },
      jobs: { serve: { at: 'desk', if: 'call', cost: 2, set: { call: false } } },
      penalties: [{ while: 'call', rate: 1 }],
    };
    const { calls } = resultsOf({ task: { formula: 'G (call -> F serve)', per: 'time' }, model });
    assert.deepEqual(
      calls.map(({ name }) => name),
      ['call'],
    );
    assertNear(calls[0].mean, 2 + 10 / -Math.expm1(-10 / 300) - 300, 0.02);
    assertNear(calls[0].p95, 11.5, 0.01);
  });

  it('take a variable that falls, and that a job makes true again, as a call too', () => {
    const model = {
      variables: { clean: { initial: true, falls: 20 } },
      jobs: { mop: { at: 'work', if: '!clean', cost: 1, set: { clean: true } } },
      penalties: [{ while: '!clean', rate: 50 }],
    };
    assert.match(flat(shuttle(1, model)), /Calls wait !clean: mean 2\.0\d, 95% within 2\.9/);
  });

  it('tell how often a deadline is missed and by how much, or that it never is', () => {
    // A gap is 2 plus the failures, so it is late after two, and then by 2 on average.
    const deadlines = [{ reach: 'dock', within: 3, step: 1, late: 1 }];
    const [late] = resultsOf(shuttle(0.5, {}, { deadlines })).deadlines;
    assert.equal(late.possible, true);
    assertNear(late.late_share, 0.25, 0.05);
    assertNear(late.mean_delay, 2, 0.05);
    assert.match(flat(shuttle(1, {}, { deadlines })), /Deadlines dock within 3: never late; the longest gap was 2 /);
  });

  it('tell a route without the battery, and a long wait as one step', () => {
    const model = { wait: 1, battery: { lasts: 20, levels: 20, reserve: 0 } };
    const jobs = { charge: { at: 'dock', cost: 50, time: 1, recharge: 1 } };
    const text = flat(
      shuttle(1, { ...model, jobs, penalties: [{ while: 'dock', rate: 1 }] }, { optimize: undefined, per: 'time' }),
    );
    assert.match(text, /work ─wait ×\d+→ work ─back→ dock → dock\/charge ─out→ work/);
  });

  it('tell once the rounds that differ only in the battery', () => {
    const jobs = { charge: { at: 'dock', cost: 5, recharge: 1 } };
    const mission = shuttle(1, { jobs, battery: { lasts: 20, levels: 20, reserve: 0 } }, { optimize: 'work' });
    const loop = 'work {─back→ dock ─out→ work} ×9 ─back→ dock → dock/charge ─out→ work, which is 10 cycles';
    assert.equal(/Likeliest cycle (.*) Between/.exec(flat(mission))[1], loop);
  });

  it('cover the detours of a counter', () => {
    const mission = parse(readFileSync(fileOf('battery'), 'utf8'));
    Object.assign(mission.task, { formula: 'G F drop & G F attic', tolerance: 1e-7 });
    mission.model.states.dock.actions.up = { cost: 17, to: 'attic' };
    mission.model.states.attic = { actions: { down: { cost: 17, to: 'dock' } } };
    assert.ok(resultsOf(mission).battery.least <= 0.15);
  });

  it('are those of the one run in rondo simulate, and absent where there is nothing to tell', () => {
    const run = (...flags) => rondo(['simulate', fileOf('battery_rescue'), '--cycles', '5000', ...flags]).stdout;
    const { results, time } = JSON.parse(run('--json'));
    const count = Number(/Stranded +(\d+) times/.exec(run())[1]);
    assertNear(results.stranded.rate, count / time, 1e-9);
    assertNear(results.battery.charging_share, resultsOf(fileOf('battery_rescue')).battery.charging_share, 0.08);
    assert.deepEqual(['two_loads', 'battery_retries'].map(fileOf).map(resultsOf), [null, null]);
  });
});
