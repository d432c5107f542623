import assert from 'node:assert/strict';
import { stateName } from '../../dist/model/names.js';
import { findErrandWay } from '../../dist/planner/errand.js';
import { certainStates, planTask, prepare, renewed, solvePrepared } from '../../dist/planner/planner.js';
import { withBarriers } from '../../dist/site/closures/barriers.js';
import { seededRandom } from '../../dist/util/random.js';
import { assertClose, forEachMission } from '../optimality/support/judge.js';
import { loadMission } from '../optimality/support/missions.js';
import { choicesOf, targetsOf } from '../support/random-mdp.js';
import { productStep } from '../../dist/planner/product/product-states.js';

/** The mission without some actions, and the barriers that close the same ones. Each state keeps one. */
function thinned(mission, model, random) {
  const actions = new Map();
  const states = mission.states.map((state, number) => {
    const names = choicesOf(model.mdp, number).map((choice) => model.actionNames[model.choiceAction[choice]]);
    const spared = Math.floor(random() * names.length);
    const isKept = names.map((_, index) => index === spared || random() < 0.7);
    actions.set(
      number,
      names.filter((_, index) => !isKept[index]),
    );
    return { ...state, actions: state.actions.filter((_, index) => isKept[index]) };
  });
  return { without: { ...mission, states }, barriers: { inside: new Set(), actions } };
}

describe('a plan with closures', () => {
  it('from the old answer equals the cold one for a model that lacks those actions', () => {
    const random = seededRandom(3);
    let changed = 0;
    forEachMission(300, (mission) => {
      if (mission.stiff) return;
      const { model, task } = loadMission(mission);
      const { without, barriers } = thinned(mission, model, random);
      const prepared = prepare(model, task);
      const hint = solvePrepared(prepared);
      const closed = renewed(prepared, withBarriers(model, barriers));
      const warm = solvePrepared(closed, { hint });
      const other = loadMission(without);
      const cold = planTask(other.model, other.task);
      assert.equal(warm.status, cold.status);
      assert.equal(certainStates(closed)[0] === 1, cold.probability === 1);
      assertClose(warm.probability, cold.probability, 'probability');
      if (cold.probability > 0) assertClose(warm.lowerBound, cold.lowerBound, 'lower bound');
      const { choiceStart, access = [] } = closed.product.mdp;
      warm.policy.offset.forEach((offset, state) => assert.ok(offset < 0 || !access[choiceStart[state] + offset]));
      const reopened = solvePrepared(closed, { model, hint: warm });
      if (hint.probability > 0) assertClose(reopened.lowerBound, hint.lowerBound, 'lower bound once open');
      if (!Object.is(cold.lowerBound, hint.lowerBound)) changed++;
    });
    assert.ok(changed > 50, `${changed}`);
  });
});

/** The least expected cost of surely getting to a safe state of `goal` through safe states, by plain iteration. */
function leastCost(model, plan, goal) {
  const { modelState, automatonState } = plan.productStates;
  const { mdp } = model;
  const rows = Array.from(modelState, (state, from) =>
    choicesOf(mdp, state).map((choice) => ({
      // A trace of cost for each step rules out loops that are free.
      cost: mdp.choiceCost[choice] + 1e-3,
      chances: mdp.outcomeProbability.subarray(mdp.outcomeStart[choice]),
      to: Array.from(targetsOf(mdp, choice), (next) => productStep(plan, automatonState[from], next).productState),
    })),
  );
  let good = new Set([...modelState.keys()].filter((state) => plan.probabilityAt[state] === 1));
  const usable = (state) => rows[state].filter(({ to }) => to.every((next) => good.has(next)));
  for (let size = -1; size !== good.size;) {
    size = good.size;
    const reached = new Set([...good].filter((state) => modelState[state] === goal));
    for (let round = 0; round < size; round++) {
      for (const state of good)
        if (usable(state).some(({ to }) => to.some((next) => reached.has(next)))) reached.add(state);
    }
    good = reached;
  }
  if (!good.has(0)) return Infinity;
  const value = new Float64Array(modelState.length).map((_, state) => (modelState[state] === goal ? 0 : 1e6));
  const open = [...good].filter((state) => modelState[state] !== goal).map((state) => [state, usable(state)]);
  for (let round = 0; round < 3000; round++) {
    for (const [state, choices] of open) {
      value[state] = Math.min(
        ...choices.map(({ cost, chances, to }) =>
          to.reduce((sum, next, index) => sum + chances[index] * value[next], cost),
        ),
      );
    }
  }
  return value[0];
}

describe('the way of an errand', () => {
  it('exists when a safe one does, and costs the least', () => {
    const counts = { found: 0, refused: 0 };
    forEachMission(150, (mission) => {
      if (mission.stiff || mission.states.length > 12) return;
      const { model, task } = loadMission(mission);
      const plan = planTask(model, task);
      if (plan.probability < 1) return;
      for (const goal of mission.states.keys()) {
        const { cost, obstacle } = findErrandWay({ model, plan, places: [goal], least: 1, isBlocked: false, start: 0 });
        const expected = leastCost(model, plan, goal);
        const message = `to ${stateName(model.states, goal)}: ${cost}, not ${expected}`;
        assert.equal(obstacle !== undefined, expected === Infinity, message);
        assert.ok(obstacle || (cost <= expected + 1e-6 && cost >= 0.98 * expected - 0.2), message);
        counts[obstacle ? 'refused' : 'found']++;
      }
    });
    assert.ok(counts.found > 50 && counts.refused > 20, JSON.stringify(counts));
  });
});
