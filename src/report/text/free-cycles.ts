import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';

/** A model checker's reward is often one to be gained. Minimised, it gives a robot that does nothing. */
export function freeCycleWarnings({ costsAreRewards }: Model, plan: Plan): string[] {
  if (!costsAreRewards || plan.status === 'infeasible' || plan.lowerBound !== 0) return [];
  return [
    "Rondo minimises the file's reward as a cost, and this plan earns none of it in the long run. If the reward is " +
      'one to gain, name it as "per" under "task", with "cost: steps". If the model comes to an end, add "restart".',
  ];
}
