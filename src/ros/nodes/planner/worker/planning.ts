import { readTask } from '../../../../formats/task.js';
import { explainFailure } from '../../../../planner/diagnosis/diagnosis.js';
import type { ProgressListener } from '../../../../planner/plan.js';
import { planTask } from '../../../../planner/planner.js';
import { obligationNotes, serviceInterval } from '../../../../report/text/obligations.js';
import type { Planned, PlanRequest } from '../../../../supervisor/ports.js';
import { LimitError } from '../../../../util/errors.js';

/** Plans, and puts the result into words. Both can take long on a large model, so the node does this in a worker. */
export function planRequest({ model, spec, from }: PlanRequest, onProgress?: ProgressListener): Planned {
  const task = readTask(spec, model);
  const plan = planTask(model, task, { from, onProgress });
  if (plan.status !== 'infeasible') {
    return { plan, notes: obligationNotes(model, task, plan), serviceInterval: serviceInterval(plan) };
  }
  onProgress?.('explaining why the task cannot be met', 1);
  const verdict = { plan, notes: [], serviceInterval: 0 };
  try {
    return { ...verdict, explanation: explainFailure(model, task, plan).text };
  } catch (error) {
    // The verdict must stop the robot even without its reason. A refusal would let the old mission run on.
    if (error instanceof LimitError) return verdict;
    throw error;
  }
}
