import assert from 'node:assert/strict';
import { simulate } from '../../dist/execution/simulation.js';
import { holds } from '../../dist/model/model.js';
import { planJson } from '../../dist/report/json.js';
import { summaryText } from '../../dist/report/text/summary.js';
import { seededRandom } from '../../dist/util/random.js';
import { bridge, desk, move, office, planned, warehouse } from './missions.js';

const visitsOf = (mission) => Object.fromEntries(planJson(planned(mission)).visits.map((entry) => [entry.site, entry]));
const flat = (subject) => summaryText(subject).replace(/\s+/g, ' ');

function assertNear(actual, expected, share) {
  assert.ok(Math.abs(actual / expected - 1) <= share, `${actual} is not ${expected}`);
}

/** A corridor of sites s0, s1, ..., each 10 from the next. */
function corridor(count, task) {
  const names = Array.from({ length: count }, (_, index) => `s${index}`);
  const state = (name, index) => {
    const neighbours = [names[index - 1], names[index + 1]].filter(Boolean);
    return [name, { labels: [name], actions: Object.fromEntries(neighbours.map((to) => [`to_${to}`, move(to, 10)])) }];
  };
  return { task: task(names.join(', ')), model: { initial: 's0', states: Object.fromEntries(names.map(state)) } };
}

describe('the time between visits', () => {
  it('is exact where nothing is left to chance, and covers a drop-off', () => {
    assert.deepEqual(planJson(planned(office())).visits, [
      { site: 'pickup', mean: 9, p95: 9, exact: true },
      { site: 'dropoff', mean: 9, p95: 9, exact: true },
    ]);
    assert.match(flat(planned(office())), /Between visits pickup and dropoff: mean 9, 95% within 9 Size/);
  });

  it('counts every pass through a site', () => {
    const { s0, s1 } = visitsOf(corridor(4, (sites) => ({ formula: `patrol(${sites})` })));
    assert.deepEqual([s0.mean, s0.p95, s1.mean, s1.p95], [60, 60, 30, 40]);
  });

  it('agrees with a long simulation of a slippery floor, and is the same each time', () => {
    const mission = warehouse(20, 8);
    const { model, plan } = planned(mission);
    const gaps = [];
    let last;
    let wasThere = false;
    const onStep = ({ state, time }) => {
      const isThere = holds(model, 'pickup', state);
      if (isThere && !wasThere && last !== undefined) gaps.push(time - last);
      if (isThere) last = time;
      wasThere = isThere;
    };
    simulate(model, plan, { cycles: 5000, maxSteps: 1e6, random: seededRandom(9), onStep });
    const { pickup } = visitsOf(mission);
    assertNear(pickup.mean, gaps.reduce((a, b) => a + b) / gaps.length, 0.01);
    assertNear(pickup.p95, gaps.sort((a, b) => a - b)[Math.floor(0.95 * gaps.length)], 0.02);
    assert.equal(pickup.exact, false);
    assert.deepEqual(visitsOf(mission).pickup, pickup);
  });

  it('is known for a rare obligation, however long its interval', () => {
    for (const tolerance of [0.01, 1e-9]) {
      const { visits, service_interval: interval } = planJson(planned(desk({ tolerance })));
      assert.deepEqual(
        visits.map(({ mean, p95 }) => [mean, p95]),
        [
          [20, 20],
          [interval + 20, interval + 20],
        ],
      );
    }
  });

  it('has no figure for an interval that grows, is 0 for a site never left, and is absent without a plan', () => {
    const { work, charge } = visitsOf(desk({ tolerance: 0 }));
    assert.deepEqual([work.mean, charge.mean, charge.p95], [0, null, null]);
    assert.deepEqual(visitsOf(bridge()), {});
  });

  it('keeps the summary of 163 sites short, with the longest waits', () => {
    const subject = planned(corridor(163, (sites) => ({ formula: `patrol(${sites})` })));
    assert.equal(planJson(subject).visits.length, 163);
    assert.match(flat(subject), /Between visits s0 and s162: mean 3,240, .* 103 sites with shorter waits: see --json/);
  });

  it('is noted as uneven under round_any_order, with the tour that cures it', () => {
    const [note] = planJson(planned(corridor(4, (sites) => ({ optimize: `round_any_order(${sites})` })))).notes;
    assert.match(note, /uneven: .* s[03] after as little as 20, or as much as 80\. .* tour\(s0, s1, s2, s3\)/);
  });
});

describe("a summary's costs", () => {
  it("carry the model's units", () => {
    const subject = planned(desk());
    const text = flat({ ...subject, model: { ...subject.model, units: { cost: 'm', duration: 's' } } });
    assert.match(text, /cost 1\.01 m per cycle\. The lower bound is 1 m\./);
    assert.match(text, /charge: mean 1,919 s, 95% within 1,919 s/);
    assert.match(text, /costs 19 m extra, which adds 0\.01 m/);
  });

  it('are not called near optimal far above the bound', () => {
    const subject = planned(desk({ service_every: 20 }));
    assert.match(flat(subject), /Feasible: cost 1\.95 per cycle, 95% above the lower bound of 1\./);
    assert.equal(planJson(subject).status, 'near_optimal');
  });
});
