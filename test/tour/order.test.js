import assert from 'node:assert/strict';
import { shortestOrder } from '../../dist/tour/cutting-planes.js';
import { isProven, lengthOf } from '../../dist/tour/distances.js';
import { pathCosts } from '../../dist/tour/held-karp.js';
import { SpanningBound } from '../../dist/tour/spanning-bound.js';
import { seededRandom } from '../../dist/util/random.js';
import { modelOfCosts, permutations, planeTour, planned, siteNames } from '../support/tours.js';

const near = (a, b) => Math.abs(a - b) <= 2e-6 * Math.max(a, b);

/** Nine states on a ring with chords. Sites are regions that may overlap, and moves may fail or slip. */
function randomMission(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const names = siteNames(9);
  const outcomes = (from, to) => {
    const other = [to, from, below(9)][seed % 3];
    return other === to ? names[to] : { [names[to]]: 0.75, [names[other]]: 0.25 };
  };
  const actionsAt = (from) =>
    [(from + 1) % 9, below(9), below(9)].map((to, index) => [`a${index}`, { cost: below(9), to: outcomes(from, to) }]);
  const states = Object.fromEntries(names.map((name, at) => [name, { actions: Object.fromEntries(actionsAt(at)) }]));
  const sites = ['a', 'b', 'c', 'd', 'e'].slice(0, 3 + below(3));
  const region = (most) => [...new Set(Array.from({ length: 1 + below(most) }, () => names[below(9)]))];
  const labels = Object.fromEntries([...sites.map((site) => [site, region(1 + (seed % 4))]), ['x', region(1)]]);
  const rest = ['true', 'avoid(x)', 'G F x', 'G (a -> X (!b U x))', 'F G !x', 'F G !x | G (x -> X !c)', 'true'][
    seed % 7
  ];
  return { sites, rest, model: { initial: 's0', states, labels } };
}

describe('the order of a tour', () => {
  it('is the best of all orders on random missions, with regions, slip and other demands', () => {
    let feasible = 0;
    for (let seed = 1; seed <= 84; seed++) {
      const { sites, rest, model } = randomMission(seed);
      const run = (call) =>
        planned({ task: { formula: `${call} & (${rest})`, min_probability: seed % 5 ? 1 : 0.1 }, model });
      const { plan, tour } = run(`tour(${sites})`);
      if (plan.status === 'infeasible') {
        assert.equal(run(`patrol(${sites})`).plan.status, 'infeasible', `seed ${seed}`);
        continue;
      }
      feasible++;
      const costs = [...permutations(sites.slice(1))].map((order) => run(`patrol(a, ${order})`).plan.lowerBound);
      assert.ok(near(plan.lowerBound, Math.min(...costs)), `seed ${seed}: ${plan.lowerBound} among ${costs}`);
      assert.deepEqual({ ...tour, order: tour.order.toSorted() }, { order: sites, proven: true, gap: 0 });
    }
    assert.ok(feasible > 50);
  });

  it('has an honest gap when the time runs out', () => {
    let unproven = 0;
    for (let seed = 1; seed <= 60; seed++) {
      const { sites, model } = randomMission(seed);
      const mission = { task: { optimize: `tour(${sites})` }, model };
      const [hurried, best] = [planned(mission, { seconds: 0 }), planned(mission)];
      assert.ok(hurried.plan.lowerBound * (1 - hurried.tour.gap - 2e-6) <= best.plan.lowerBound, `seed ${seed}`);
      assert.equal(hurried.tour.proven, hurried.tour.gap === 0);
      if (!hurried.tour.proven) unproven++;
    }
    assert.ok(unproven > 0);
  });

  it('is the same by cutting planes as by the table, with and without symmetry', () => {
    for (let seed = 1; seed <= 4; seed++) {
      const random = seededRandom(seed);
      const drawn = Array.from({ length: 17 }, () => Float64Array.from({ length: 17 }, () => 1 + random()));
      const entry = (from, to) => (from === to ? 0 : drawn[from][to] + (seed % 2) * drawn[to][from]);
      const distances = drawn.map((row, from) => row.map((_, to) => entry(from, to)));
      const found = shortestOrder(distances, () => 60);
      assert.ok(isProven(found) && new Set(found.order).size === 17);
      assert.ok(near(lengthOf(distances, found.order), pathCosts(distances)(2 ** 16 - 1, 0)), `seed ${seed}`);
    }
  });

  it('is proven for 50 sites in a plane, and bounded if there is no time', () => {
    const mission = planeTour(50, seededRandom(3));
    const [best, hurried] = [planned(mission), planned(mission, { seconds: 0 })];
    assert.ok(best.tour.proven && !hurried.tour.proven);
    assert.ok(
      hurried.plan.acpc * (1 - hurried.tour.gap) <= best.plan.acpc && best.plan.acpc <= hurried.plan.acpc + 1e-9,
    );
  });

  it('fits the automaton with 163 sites, which it may pass on the way', () => {
    const names = siteNames(163);
    const model = modelOfCosts(names, (from, to) => (Math.abs(from - to) === 1 ? 1 : undefined));
    const { plan, tour } = planned({ task: { formula: `tour(${names.toSorted()})` }, model });
    assert.ok(near(plan.acpc, 324) && tour.proven);
  });

  it('has a bound by spanning trees that no path is below', () => {
    const random = seededRandom(5);
    const distances = Array.from({ length: 9 }, () => Float64Array.from({ length: 9 }, () => 1 + random()));
    const [spanning, exact] = [new SpanningBound(distances), pathCosts(distances)];
    for (let set = 0; set < 2 ** 7; set++) {
      const through = [1, 2, 3, 4, 5, 6, 7].filter((site) => (set >> (site - 1)) & 1);
      const bound = spanning.of(through, 8, 20 * random());
      assert.ok(bound > 0 && bound <= exact(set, 8) + 1e-9);
    }
  });

  it('is proven for more regions than the table holds, and not before the search has ended', () => {
    // Each site is two neighbouring states of a ring, so the distances between sites add up to less than the ring.
    const names = siteNames(34);
    const costOf = (from, to) => ([1, 33].includes(Math.abs(from - to)) ? (from >> 1 === to >> 1 ? 1 : 10) : undefined);
    const sites = Array.from({ length: 17 }, (_, site) => `s${2 * site} | s${2 * site + 1}`).toSorted();
    const mission = { task: { formula: `tour(${sites})` }, model: modelOfCosts(names, costOf) };
    const { plan, tour } = planned(mission);
    assert.ok(near(plan.acpc, 187) && tour.proven);
    assert.equal(planned(mission, { seconds: 0 }).tour.proven, false);
  });
});
