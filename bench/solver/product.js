import { join } from 'node:path';
import { CYCLE_MARK } from '../../dist/automata/task-automaton.js';
import { readMission } from '../../dist/formats/mission/mission.js';
import { readTask } from '../../dist/formats/task.js';
import { buildProduct } from '../../dist/planner/product/product.js';
import { buildAutomaton } from '../../dist/task/automaton.js';

/**
 * The product that Rondo solves for the mission in a case's folder, and whether a step between two pairs ends a cycle.
 */
export function productIn(folder) {
  const { model, task } = readMission(join(folder, 'mission.json'));
  const { automaton, letterOf } = buildAutomaton(readTask(task, model), model);
  const transition = (from, state) => from * automaton.letters.length + letterOf[state];
  const start = automaton.next[transition(automaton.initial, model.initial)];
  const { mdp, productStates } = buildProduct(model, automaton, letterOf, model.initial, start);
  const cycleSets = automaton.markSets.map((marks) => marks.includes(CYCLE_MARK));
  const endsCycle = (from, to) =>
    !automaton.dead[productStates.automatonState[to]] &&
    cycleSets[automaton.markSet[transition(productStates.automatonState[from], productStates.modelState[to])]];
  return { mdp, endsCycle };
}
