import type { Model } from '../model/model.js';
import type { ExplainedPlan } from '../planner/explained.js';
import type { Task } from '../task/task.js';

/** Everything that there is to tell about one planned mission. */
export interface Subject extends ExplainedPlan {
  /** The mission's file name. */
  readonly name: string;
  readonly model: Model;
  readonly task: Task;
  readonly warnings: readonly string[];
  readonly loadSeconds?: number;
}
