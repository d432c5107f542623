import { join } from 'node:path';
import { loadMission } from '../../dist/formats/mission/load.js';
import { productOf } from '../../dist/planner/planner.js';

/** The product that Rondo solves for the mission in a case's folder. A step into a dead end ends no cycle. */
export function productIn(folder) {
  const { model, task } = loadMission(join(folder, 'mission.json'));
  const product = productOf(model, task);
  const { choiceStart, outcomeState } = product.mdp;
  const goesOn = (state) => choiceStart[state + 1] > choiceStart[state];
  const endsCycle = product.endsCycle.map((ends, outcome) => (ends && goesOn(outcomeState[outcome]) ? 1 : 0));
  return { ...product, endsCycle };
}
