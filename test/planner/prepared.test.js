import assert from 'node:assert/strict';
import { join } from 'node:path';
import { loadMission } from '../../dist/formats/mission/load.js';
import { fits, planTask, prepare, renewed, solvePrepared } from '../../dist/planner/planner.js';
import { barriersOf, withBarriers } from '../../dist/site/closures/barriers.js';
import { atlasOf } from '../../dist/supervisor/site/spot.js';
import { seededRandom } from '../../dist/util/random.js';
import { assertClose, forEachMission } from '../optimality/support/judge.js';
import { loadMission as loadRandomMission } from '../optimality/support/missions.js';
import { loaded } from '../supervisor/rig.js';
import { ROOT } from '../support/cli.js';
import { closeAisle, storeroom } from '../support/storeroom.js';

/** Large enough for value iteration. */
function workshop(slip, formula = 'patrol(store, bench) & avoid(wet)') {
  const labels = {
    store: { box: [0.5, 0.5, 1.5, 1.5] },
    bench: { circle: [10.75, 4.25, 0.6] },
    wet: { box: [4.5, 0, 6.5, 2] },
  };
  const model = { file: join(ROOT, 'config/workshop_map.yaml'), cell_size: 0.25, slip, initial: [1, 1], labels };
  return loadMission({ task: { formula }, model });
}

function withOtherCosts(model, random) {
  return { ...model, mdp: { ...model.mdp, choiceCost: model.mdp.choiceCost.map((cost) => cost * (0.5 + random())) } };
}

function assertSameAnswer(warm, cold) {
  assert.equal(warm.status, cold.status);
  assertClose(warm.probability, cold.probability, 'probability');
  if (cold.probability > 0) assertClose(warm.lowerBound, cold.lowerBound, 'lower bound');
}

describe('a prepared product', () => {
  const { model, task } = workshop(0.1);
  const prepared = prepare(model, task);
  const first = solvePrepared(prepared);

  it('serves for other probabilities, but not for other edges or another task', () => {
    const others = [workshop(0.3), workshop(0), workshop(0.1, 'patrol(store, bench)')];
    assert.deepEqual(
      others.map((other) => fits(prepared, other.model, other.task)),
      [true, false, false],
    );
  });

  it('gives the cold answer for new probabilities, from a new start, in the same numbering', () => {
    const other = workshop(0.3);
    const start = first.probabilityAt.lastIndexOf(1);
    const warm = solvePrepared(prepared, { ...other, start, hint: first });
    assertSameAnswer(warm, planTask(other.model, other.task));
    assert.deepEqual([warm.start, warm.productStates], [start, first.productStates]);
    assertSameAnswer(solvePrepared(prepared), first);
  });

  for (const slip of [0, 0.2]) {
    it(`gives the cold answer with slip ${slip}, as boxes are closed and opened`, () => {
      const { model, task } = workshop(slip);
      const random = seededRandom(4);
      const finder = atlasOf(model).finder;
      let kept = prepare(model, task);
      let hint = solvePrepared(kept);
      const answers = new Set();
      for (let round = 0; round < 12; round++) {
        const [x, y] = [2 + 8 * random(), 5 * random()];
        const closed = withBarriers(
          model,
          barriersOf(model, finder, [{ box: [x, y, x + random(), y + 2 * random()] }]),
        );
        kept = renewed(kept, closed);
        hint = solvePrepared(kept, { hint });
        assertSameAnswer(hint, planTask(closed, task));
        answers.add(hint.policy.offset.join());
      }
      assert.ok(answers.size >= 3);
    });
  }

  it('gives the right optimum whatever the hint says', () => {
    const random = seededRandom(1);
    for (const junk of [() => 0, () => NaN, () => 1e6 * random(), () => -random()]) {
      const policy = { ...first.policy, offset: first.policy.offset.map(() => Math.floor(6 * random()) - 1) };
      assertSameAnswer(solvePrepared(prepared, { hint: { policy, valueAt: first.valueAt.map(junk) } }), first);
    }
  });

  it('gives the cold answer on random missions with new costs', () => {
    const random = seededRandom(2);
    let compared = 0;
    forEachMission(300, (mission) => {
      if (mission.stiff) return;
      const { model, task } = loadRandomMission(mission);
      const prepared = prepare(model, task);
      const dearer = withOtherCosts(model, random);
      assertSameAnswer(
        solvePrepared(prepared, { model: dearer, hint: solvePrepared(prepared) }),
        planTask(dearer, task),
      );
      compared++;
    });
    assert.ok(compared > 200);
  });
});

describe('the planner of the node', () => {
  it('keeps its product for new costs, and builds another for new edges', () => {
    const rig = loaded();
    const preparation = () => rig.plan().supervisor.snapshot.inUse.planned.preparation;
    const before = preparation();
    rig.model(storeroom((states) => (states.aisle.actions.on.cost = 50)));
    assert.equal(preparation(), before);
    assert.equal(rig.walk('shelf').order.action, 'long');
    rig.model(storeroom(closeAisle));
    assert.notEqual(preparation(), before);
  });
});
