import assert from 'node:assert/strict';
import { planJson } from '../../dist/report/json.js';
import { summaryText } from '../../dist/report/text/summary.js';
import { seededRandom } from '../../dist/util/random.js';
import { planeTour, planned as plannedTour } from '../support/tours.js';
import { bridge, desk, office, planned } from './missions.js';

const near = (actual, expected) =>
  assert.ok(Math.abs(actual - expected) < 1e-6 * expected, `${actual} is not ${expected}`);

describe('planJson', () => {
  it('gives the costs, the proven bounds and the sizes of an optimal plan', () => {
    const json = planJson({ ...planned(office()), loadSeconds: 0.25 });
    assert.equal(json.status, 'optimal');
    assert.equal(json.probability, 1);
    for (const cost of [json.acpc, json.lower_bound, json.certificate.lower, json.certificate.upper]) near(cost, 9);
    assert.equal(json.states.model, 3);
    assert.deepEqual(Object.keys(json.seconds), ['load', 'translate', 'product', 'solve']);
    assert.equal(json.seconds.load, 0.25);
    assert.deepEqual([json.service_interval, json.rare_obligations, json.notes, json.diagnosis], [0, [], [], null]);
  });

  it('gives the interval and the price of rare obligations', () => {
    const json = planJson(planned(desk()));
    const [{ detour_cost, price, ...rare }] = json.rare_obligations;
    assert.equal(json.service_interval, 1899);
    assert.deepEqual(rare, { obligations: ['G F charge'], service_interval: 1899, growing: false, probability: 1 });
    near(detour_cost, 19);
    near(price, 0.01);
  });

  it('prints a pattern as the LTL that it stands for', () => {
    const json = planJson(planned(desk({ formula: 'patrol(work, charge)', optimize: undefined })));
    assert.equal(json.formula, 'G F work & G F charge');
    assert.equal(json.optimize, 'round(work, charge)');
  });

  it("gives a tour's order, and says whether it is proven", () => {
    const mission = planeTour(30, seededRandom(1));
    const [proven, hurried] = [plannedTour(mission), plannedTour(mission, { seconds: 0 })];
    const { order, ...proof } = planJson(proven).tour;
    assert.deepEqual([order[0], new Set(order).size, proof], ['s0', 30, { proven: true, gap: 0 }]);
    assert.match(summaryText(proven), /^Optimal: [^]*Best order +s0, [^]*\(proven\)/m);
    assert.ok(planJson(hurried).tour.gap > 0 && !planJson(hurried).tour.proven);
    assert.match(summaryText(hurried), /^Optimal for this order of the tour: [^]*\(not\s+proven/m);
    assert.equal(planJson(planned(office())).tour, null);
  });

  it("tells the path of a failure in the user's names", () => {
    const { status, diagnosis } = planJson(planned(bridge()));
    assert.equal(status, 'infeasible');
    assert.deepEqual(diagnosis.path, [
      { state: 'gate', action: 'cross', probability: 1 },
      { state: 'river', action: null, probability: 0.1 },
    ]);
  });

  it('has null for the costs of a task that no policy meets, and so survives JSON unchanged', () => {
    const json = planJson(planned(desk({ formula: 'G F work & G !work' })));
    assert.deepEqual([json.probability, json.acpc, json.lower_bound], [0, null, null]);
    assert.deepEqual(JSON.parse(JSON.stringify(json)), json);
  });
});
