import { CYCLE_MARK } from '../automata/task-automaton.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { productStep } from '../planner/product/product-states.js';

/** What comes of taking one choice now, and following the plan afterwards. */
export interface Alternative {
  /** The model's choice. */
  readonly choice: number;
  /** Of meeting the task. */
  readonly probability: number;
  /** The least ACPC that is then left, given success; NaN if there is none. */
  readonly acpc: number;
  /** What it costs once, beyond the best choice: its regret. NaN if it can lead out of the recurrent policy. */
  readonly extraCost: number;
}

export function alternativesAt({ mdp }: Model, plan: Plan, productState: number): Alternative[] {
  const { automaton, productStates, policy, probabilityAt, gainAt, valueAt } = plan;
  const [state, automatonState] = [productStates.modelState[productState], productStates.automatonState[productState]];
  const recurrentPolicy = policy.recurrentPolicyOf[productState];
  const alternatives: Alternative[] = [];
  for (
    let choice = mdp.choiceStart[state];
    choice < mdp.choiceStart[state + 1] && !automaton.dead[automatonState];
    choice++
  ) {
    let [probability, gains, extraCost, certain] = [0, 0, mdp.choiceCost[choice] - valueAt[productState], true];
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      const { productState: target, marks } = productStep(plan, automatonState, mdp.outcomeState[outcome], choice);
      const chance = mdp.outcomeProbability[outcome];
      certain &&= probabilityAt[target] === 1;
      probability += chance * probabilityAt[target];
      if (probabilityAt[target] > 0) gains += chance * probabilityAt[target] * (gainAt?.[target] ?? plan.acpc);
      if (recurrentPolicy < 0) extraCost += policy.recurrentPolicyOf[target] < 0 ? chance * valueAt[target] : 0;
      else if (policy.recurrentPolicyOf[target] !== recurrentPolicy) extraCost = NaN;
      else {
        const progress = plan.durations?.[choice] ?? Number(marks.includes(CYCLE_MARK));
        extraCost += chance * (valueAt[target] - progress * policy.recurrentPolicies[recurrentPolicy].gain);
      }
    }
    const odds = certain ? 1 : Math.min(probability, 1 - Number.EPSILON / 2);
    alternatives.push({ choice, probability: odds, acpc: gains / probability, extraCost: Math.max(0, extraCost) });
  }
  return alternatives;
}
