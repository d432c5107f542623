import type { Model } from '../model/model.js';
import type { Task } from '../task/task.js';
import { LimitError } from '../util/errors.js';
import { explainFailure, type Diagnosis } from './diagnosis/diagnosis.js';
import type { Plan } from './plan.js';
import { planTask, type PlannerOptions } from './planner.js';

/** A plan, and if it is infeasible, why. */
export interface ExplainedPlan {
  readonly plan: Plan;
  readonly diagnosis?: Diagnosis;
}

/** The verdict must stop the robot even without its reason, so a limit on explaining is no refusal. */
function diagnose(model: Model, task: Task, plan: Plan): Diagnosis {
  try {
    return explainFailure(model, task, plan);
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    const text = `The task cannot be met, and the search for the reason passed a limit: ${error.message}`;
    return { probability: plan.probability, conflict: [], path: [], text };
  }
}

/** What the command, the library and the node all do with a mission. `planner` replaces `planTask`. */
export function planAndExplain<Given extends { readonly model: Model; readonly task: Task }>(
  mission: Given,
  { planner = planTask, ...options }: PlannerOptions & { readonly planner?: typeof planTask } = {},
): Given & ExplainedPlan {
  const { model, task } = mission;
  const plan = planner(model, task, options);
  if (plan.status !== 'infeasible') return { ...mission, plan };
  options.onProgress?.('explaining why the task cannot be met', 1);
  return { ...mission, plan, diagnosis: diagnose(model, task, plan) };
}
