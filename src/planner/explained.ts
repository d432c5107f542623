import type { Model } from '../model/model.js';
import type { Task } from '../task/task.js';
import { LimitError } from '../util/errors.js';
import { explainBudgets } from './diagnosis/budget/explain.js';
import { explainFailure, type Diagnosis } from './diagnosis/diagnosis.js';
import type { Plan } from './plan.js';
import { planTask } from './planner.js';
import { checkAnyOrderSize } from './round/any-order.js';
import { withBestOrder, type TourOptions, type TourOrder } from './round/tour.js';
import { explainStandstill, withoutPer } from './standstill.js';

/** A plan, and if it is infeasible, why. */
export interface ExplainedPlan {
  readonly plan: Plan;
  readonly diagnosis?: Diagnosis;
  readonly tour?: TourOrder;
  /** How long it took to order a tour. */
  readonly orderSeconds?: number;
}

/** The verdict must stop the robot even without its reason, so a limit on explaining is no refusal. */
function diagnose(model: Model, task: Task, plan: Plan): Diagnosis {
  try {
    const untimed = withoutPer(task);
    return (
      explainStandstill(model, task, plan) ??
      explainBudgets(model, untimed, plan) ??
      explainFailure(model, untimed, plan)
    );
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    const text = `The task cannot be met, and the search for the reason passed a limit: ${error.message}`;
    return { probability: plan.probability, conflict: [], path: [], text };
  }
}

type ModelAndTask = { readonly model: Model; readonly task: Task };
type Options = TourOptions & { readonly planner?: typeof planTask };

/** `planner` replaces `planTask`. In the task that is returned, a tour has become a round. */
export function planInOrder<Given extends ModelAndTask>(
  mission: Given,
  { planner = planTask, ...options }: Options = {},
): Given & ExplainedPlan {
  const { model } = mission;
  checkAnyOrderSize(model, mission.task, options.from);
  const started = performance.now();
  const { task, tour } = withBestOrder(model, mission.task, options);
  const ordered = tour && { task, tour, orderSeconds: (performance.now() - started) / 1000 };
  return { ...mission, ...ordered, plan: planner(model, task, options) };
}

/** What the command, the library and the node all do with a mission. */
export function planAndExplain<Given extends ModelAndTask>(
  mission: Given,
  options: Options = {},
): Given & ExplainedPlan {
  const planned = planInOrder(mission, options);
  if (planned.plan.status !== 'infeasible') return planned;
  options.onProgress?.('explaining why the task cannot be met', 1);
  return { ...planned, diagnosis: diagnose(planned.model, planned.task, planned.plan) };
}
