import { namesOf } from '../../ltl/named-states.js';
import type { Model } from '../../model/model.js';
import { orderedLike, withBestOrder } from '../../planner/round/tour.js';
import { readOptimize } from '../../task/cycle.js';
import type { Task } from '../../task/task.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';

/**
 * The task by which a policy is judged. A tour allows any fixed order, so its cycles are counted in the policy's own,
 * which `optimize` gives. Where that is no round of the same sites, they are counted in the best order.
 */
export function taskForPolicy(model: Model, task: Task, optimize = ''): Task {
  if (!task.round.isTour) return task;
  const own = attempt(() => readOptimize({ text: optimize }, undefined, namesOf(model)).round);
  return (own instanceof InputError ? undefined : orderedLike(task, own)) ?? withBestOrder(model, task).task;
}
