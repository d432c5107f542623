import type { Model } from '../../../model/model.js';
import { roundingWarnings } from '../../../planner/diagnosis/budget/explain.js';
import type { Plan } from '../../../planner/plan.js';
import type { Task } from '../../../task/task.js';
import { emptyDeliveryWarnings } from './deliveries.js';
import { unexploredWarnings } from './unexplored.js';

/** What an owner would not want of a plan that meets the task as it is written. */
export function routeWarnings(model: Model, task: Task, plan: Plan): string[] {
  if (plan.status === 'infeasible') return [];
  return [
    ...unexploredWarnings(model, plan),
    ...emptyDeliveryWarnings(model, task, plan),
    ...roundingWarnings(model, task, plan),
  ];
}
