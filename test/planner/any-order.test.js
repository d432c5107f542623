import assert from 'node:assert/strict';
import { join } from 'node:path';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planAndExplain } from '../../dist/planner/explained.js';
import { productOf } from '../../dist/planner/planner.js';
import { checkAnyOrderSize, hasMoreTransitions } from '../../dist/planner/round/any-order.js';
import { Ground } from '../../dist/planner/round/ground.js';
import { folderWith } from '../support/cli.js';
import { floorMission, numbered } from '../support/open-floor.js';

/** The sites lie apart in the first four rows of a map of 10 by 10 cells. `far` is the other rows. */
function roundOf(count, formula = 'G F s0') {
  const sites = numbered('s', count, (site) => ({
    point: [2 * (site % 5) + (Math.floor(site / 5) % 2) + 0.5, Math.floor(site / 5) + 0.5],
  }));
  const task = { formula, optimize: `round_any_order(${Object.keys(sites).join(', ')})` };
  const files = floorMission(10, task, { slip: 0.1, labels: { ...sites, far: { box: [0, 4, 10, 10] } } });
  return loadMission(join(folderWith(files), 'mission.yaml'));
}

describe('a round of many sites in any order', () => {
  it('is refused before it is translated', () => {
    assert.throws(() => planAndExplain(roundOf(16), { onProgress: (activity) => assert.fail(activity) }), {
      name: 'LimitError',
      message: /mission\.yaml:1: round_any_order of 16 sites has 65,535 stages.* 100 states .*Write tour\(\.\.\.\)/,
    });
  });

  it('is not refused if the task keeps the robot to a small part of the model', () => {
    const { model, task } = roundOf(16, 'G F s0 & avoid(far)');
    assert.doesNotThrow(() => checkAnyOrderSize(model, task));
  });

  it('has just as many transitions as were foreseen', () => {
    for (const formula of ['G F s0', 'G F s0 & avoid(far)']) {
      const { model, task } = roundOf(5, formula);
      const transitions = productOf(model, task).mdp.outcomeState.length;
      const ground = new Ground(model, task, task.round.sites);
      const verdicts = [transitions - 1, transitions].map((most) => hasMoreTransitions(ground, 5, most));
      assert.deepEqual(verdicts, [true, false], formula);
    }
  });
});
