// The product of a task with `per`, a semi-MDP. Each step that takes time ends a cycle, and the gain is charged for
// the step's duration. Every task demands cycles for ever, so a loop of no duration meets none.
import { combined, inf, substituted } from '../../automata/acceptance.js';
import { CYCLE_MARK, type TaskAutomaton } from '../../automata/task-automaton.js';
import type { Model } from '../../model/model.js';
import type { Task } from '../../task/task.js';
import { MarkSets, withoutCycleMark } from './marks.js';
import type { Product } from './product.js';

/** Per choice of the model: its duration, if the task's cost is per unit of that. */
export function durationsFor({ mdp, choiceDuration }: Model, { spec }: Task): Float64Array | undefined {
  return spec.per?.trim() ? (choiceDuration ?? mdp.choiceCost) : undefined;
}

/** The same automaton with a cycle on every transition. Its round becomes an obligation like any other. */
export function withCycleOnEveryStep(automaton: TaskAutomaton, { round }: Task): TaskAutomaton {
  if (round.sites.length === 1 && round.sites[0].op === 'true') return automaton;
  const { markSets, markTexts, acceptance } = automaton;
  const moved = (mark: number): number => (mark === CYCLE_MARK ? markTexts.length : mark);
  const demands = substituted(acceptance, ({ op, mark }) => ({ op, mark: moved(mark) }));
  return {
    ...automaton,
    markSets: markSets.map((set) => [CYCLE_MARK, ...set.map(moved).sort((a, b) => a - b)]),
    markTexts: [...markTexts.with(CYCLE_MARK, 'G F true'), markTexts[CYCLE_MARK]],
    acceptance: combined('and', [inf(CYCLE_MARK), demands]),
  };
}

/** The same product with the model's durations, which must be 0 for the same choices as before. */
export function withDurations(product: Product, model: Model, durations: Float64Array): Product {
  const { stateCount, choiceStart, choiceCost } = product.mdp;
  const choiceDuration = new Float64Array(choiceCost.length);
  for (let state = 0, choice = 0; state < stateCount; state++) {
    let own = model.mdp.choiceStart[product.productStates.modelState[state]];
    while (choice < choiceStart[state + 1]) choiceDuration[choice++] = durations[own++];
  }
  return { ...product, durations, choiceDuration };
}

/** A product in which every step ends a cycle, changed so that only those that take time do. */
export function timedProduct(untimed: Product, model: Model, durations: Float64Array): Product {
  const product = withDurations(untimed, model, durations);
  const { outcomeStart } = product.mdp;
  const marks = new MarkSets(product.markSets);
  const instantSets = product.markSets.map((set) => marks.numberOf(withoutCycleMark(set)));
  const [endsCycle, choiceMarks] = [product.endsCycle.slice(), product.choiceMarks.slice()];
  product.choiceDuration!.forEach((duration, choice) => {
    if (duration > 0) return;
    endsCycle.fill(0, outcomeStart[choice], outcomeStart[choice + 1]);
    choiceMarks[choice] = instantSets[choiceMarks[choice]];
  });
  return { ...product, endsCycle, choiceMarks, markSets: marks.sets };
}
