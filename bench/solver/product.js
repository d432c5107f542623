import { join } from 'node:path';
import { CYCLE_MARK, stateAfter } from '../../dist/automata/task-automaton.js';
import { readMission } from '../../dist/formats/mission/mission.js';
import { readTask } from '../../dist/formats/task.js';
import { buildProduct, marksBetween } from '../../dist/planner/product/product.js';
import { buildAutomaton } from '../../dist/task/automaton.js';

/**
 * The product that Rondo solves for the mission in a case's folder, and whether a step between two pairs ends a cycle.
 */
export function productIn(folder) {
  const { model, task } = readMission(join(folder, 'mission.json'));
  const { automaton, letterOf } = buildAutomaton(readTask(task, model), model);
  const start = stateAfter(automaton, automaton.initial, letterOf[model.initial]);
  const product = buildProduct(model, automaton, letterOf, model.initial, start);
  const { mdp, productStates } = product;
  const endsCycle = (from, to) =>
    !automaton.dead[productStates.automatonState[to]] && marksBetween(product, from, to).includes(CYCLE_MARK);
  return { mdp, endsCycle };
}
