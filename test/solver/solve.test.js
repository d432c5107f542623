// Problems above the size at which ordered value iteration takes over. Small ones are judged in test/optimality.
import assert from 'node:assert/strict';
import { certify } from '../../dist/solver/certificate.js';
import { solveByModifiedPolicyIteration } from '../../dist/solver/modified-policy-iteration/iteration.js';
import { ACCURACY } from '../../dist/solver/problem.js';
import { renewalOf } from '../../dist/solver/renewal.js';
import { solve } from '../../dist/solver/solve.js';
import { solveTopologically } from '../../dist/solver/topological.js';
import { solveByValueIteration } from '../../dist/solver/value-iteration/value-iteration.js';
import { seededRandom } from '../../dist/util/random.js';
import { assertNear, assertOptimal, floor, layered, problemOf } from '../support/problems.js';
import { mdpOf, randomMdp } from '../support/random-mdp.js';

const inDiscs = (side, discs) => (state) =>
  discs.some(([x, y, radius]) => Math.hypot((state % side) - x, Math.floor(state / side) - y) <= radius);

describe('the solver on large problems', () => {
  const KINDS = {
    'well-mixed': {},
    'long and thin': { reach: 5 },
    tied: { reach: 20, costs: [1, 2], weights: [1] },
    'partly free': { reach: 10, costs: [0, 1, 1, 3] },
    stiff: { reach: 8, costs: [1e-6, 1, 1, 1e9], weights: [1e-9, 1, 1, 1] },
  };
  for (const [kind, settings] of Object.entries(KINDS)) {
    it(`agrees with policy iteration on ${kind} random MDPs`, () => {
      for (let seed = 1; seed <= 24; seed++) {
        const mdp = randomMdp(seed, { states: 1000, ...settings });
        const every = [1000, 333, 41][seed % 3];
        const problem = problemOf(seed % 2 ? 'ratio' : 'total', mdp, (state) => state % every === 0);
        if (problem.objective === 'ratio') for (let c = 0; c < mdp.choiceCost.length; c++) mdp.choiceCost[c] ||= c % 2;
        assertOptimal(problem, solve(problem), `seed ${seed}`);
      }
    });
  }

  for (const [kind, settings] of Object.entries(KINDS)) {
    it(`agrees with policy iteration on ${kind} random MDPs of many outcomes, per cycle and per unit of time`, () => {
      for (let seed = 1; seed <= 2; seed++) {
        const mdp = randomMdp(seed, { states: 900, reach: 60, ...settings, outcomes: 10 });
        const durations = seed % 2 ? mdp.choiceCost.map((_, choice) => 1 + (choice % 7)) : undefined;
        const problem = { ...problemOf('ratio', mdp, (state) => durations || state % 41 === 0), durations };
        for (let c = 0; c < mdp.choiceCost.length; c++) mdp.choiceCost[c] ||= c % 2;
        const needsNoFallback = kind !== 'stiff' && kind !== 'partly free';
        const solution = needsNoFallback ? solveByModifiedPolicyIteration(problem) : solve(problem);
        assertOptimal(problem, solution, `seed ${seed}`);
        const misleading = { ...solution, gain: 1e6, value: solution.value.toReversed() };
        assertOptimal(problem, solve(problem, { hint: misleading }), `seed ${seed}, with a hint`);
      }
    });
  }

  const SITES = {
    'one cell': [[5, 5, 0]],
    'one region': [[20, 20, 6]],
    'far regions of nearly equal cost': [
      [4, 4, 2],
      [34, 33, 2.3],
      [5, 35, 0],
    ],
  };
  for (const [name, discs] of Object.entries(SITES)) {
    it(`iterates to a proof, without the fallback, where cycles end in ${name}`, () => {
      for (const slip of [0, 0.05, 0.2, 0.6]) {
        const problem = problemOf('ratio', floor(40, slip), inDiscs(40, discs));
        assertOptimal(problem, solveByValueIteration(problem), `slip ${slip}`);
      }
    });
  }

  const LAYERS = {
    'single states': { layers: 1500, width: 1, costs: [1, 2, 3] },
    'small components': { layers: 100, width: 15, costs: [1, 2, 3] },
    'small components with free steps': { layers: 100, width: 15, costs: [0, 1, 3] },
    'components that are hard to leave': { layers: 30, width: 50, costs: [1, 2, 3], staying: 0.999 },
  };
  for (const [name, settings] of Object.entries(LAYERS)) {
    it(`goes through ${name} in topological order, without the fallback`, () => {
      for (const [seed, objective] of ['ratio', 'total', 'ratio', 'total'].entries()) {
        const problem = problemOf(objective, layered(seed + 1, settings), (state) => state === 0);
        assertOptimal(problem, solveTopologically(problem, renewalOf(problem)), `seed ${seed + 1}`);
      }
    });
  }

  it('takes a cycle for one run only if every cycle starts from the same state', () => {
    const step = (cost, target) => [cost, [[target, 1]]];
    const problemWith = (afterSecond) => {
      const mdp = mdpOf(3, (state) => [[step(1, 1), step(2, 2)], [step(7, 0)], afterSecond][state]);
      return problemOf('ratio', mdp, (state) => state > 0);
    };
    const joined = problemWith([step(3, 0)]);
    assert.deepEqual(renewalOf(joined), { state: 0, arrival: Float64Array.of(0, 7, 3) });
    assert.equal(solveTopologically(joined, renewalOf(joined)).gain, 5);
    assert.equal(renewalOf(problemWith([step(3, 0), step(1, 0)])), undefined);
  });

  it('falls back, in few rounds, on a long chain with thousands of rival loops', () => {
    const random = seededRandom(1);
    const step = (state, by) => (state + 20_000 + by) % 20_000;
    const mdp = mdpOf(20_000, (state) =>
      [1, -1, 2].map((by) => {
        const targets = [by, Math.floor(7 * random()) - 3].map((offset) => [step(state, offset), 0.5]);
        return [1 + 9 * random(), targets];
      }),
    );
    const problem = problemOf('ratio', mdp, (state) => state % 3 === 0);
    let rounds = 0;
    assert.ok(solve(problem, { exact: true, tick: () => rounds++ }).error <= ACCURACY);
    assert.ok(rounds < 40, `${rounds} rounds`);
    assertOptimal(problem, solve(problem), 'the chain');
  });

  it('iterates to the mean of a periodic chain of cycles', () => {
    const mdp = mdpOf(3000, (state) => [[state < 1000 ? 4 : 1, [[(state + 1) % 3000, 1]]]]);
    const { gain, error } = solveByValueIteration(problemOf('ratio', mdp, (state) => state % 100 === 0));
    assert.ok(error <= ACCURACY);
    assertNear(gain, 6000 / 30, 0, 'the gain');
  });
});

describe('the certificate', () => {
  const problem = problemOf('ratio', floor(6, 0.2), (state) => state === 14);
  const { gain, value, policy } = solve(problem);

  it('never proves more than is true of wrong values', () => {
    for (const off of [1e-8, -1e-5, 1e-2]) {
      const wrong = { gain: gain * (1 + off), value: value.map((entry) => entry * (1 + off)) };
      const { error } = certify(problem, wrong, policy.slice());
      assert.ok(error >= Math.abs(off) * 0.98 && error < 100 * Math.abs(off), `${error} for ${off}`);
    }
  });

  it('proves nothing of a policy that walks away, of a negative gain, or of NaN', () => {
    assert.equal(certify(problem, { gain: -100, value }, policy.slice()).error, Infinity);
    const away = policy.map((choice) => choice ^ 2);
    assert.equal(certify(problem, { gain, value }, away).error, Infinity);
    assert.equal(certify(problem, { gain, value: value.with(3, NaN) }, policy.slice()).error, Infinity);
  });
});
