// Small sizes of the benchmark's missions, which must not need the slow fallback.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batteryMission, callsMission, deadlineMission } from '../../bench/solver/sites.js';
import { loadMission } from '../../dist/formats/mission/load.js';
import { cycleProblem } from '../../dist/planner/component/gain-optimal.js';
import { SubMdp } from '../../dist/planner/component/sub-mdp.js';
import { prepare } from '../../dist/planner/planner.js';
import { solveByModifiedPolicyIteration } from '../../dist/solver/modified-policy-iteration/iteration.js';
import { folderWith } from '../support/cli.js';
import { assertOptimal } from '../support/problems.js';

/** Each call comes less often than once in a thousand steps, and waiting for it is dear. */
function rareCalls(folder) {
  const mission = callsMission(folder, 14);
  for (const variable of Object.values(mission.model.variables)) variable.rises *= 12;
  for (const penalty of mission.model.penalties) penalty.rate *= 100;
  return mission;
}

describe('modified policy iteration', () => {
  const MISSIONS = {
    'a battery': (folder) => batteryMission(folder, 7, 70),
    calls: (folder) => callsMission(folder, 14),
    'rare calls': rareCalls,
    'a deadline': (folder) => deadlineMission(folder, 8),
  };
  for (const [name, missionIn] of Object.entries(MISSIONS)) {
    it(`proves the optimum of a mission with ${name} in few rounds`, () => {
      const folder = folderWith();
      writeFileSync(join(folder, 'mission.json'), JSON.stringify(missionIn(folder)));
      const { model, task } = loadMission(join(folder, 'mission.json'));
      const { product, decomposition } = prepare(model, task);
      const [component] = decomposition.accepting.flat();
      const problem = cycleProblem(SubMdp.whole(product, decomposition.search).part(component));
      let rounds = 0;
      assertOptimal(
        problem,
        solveByModifiedPolicyIteration(problem, () => rounds++),
        name,
      );
      assert.ok(rounds < 30, `${rounds} rounds`);
    });
  }
});
