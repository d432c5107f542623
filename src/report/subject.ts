import type { Model } from '../model/model.js';
import type { Diagnosis } from '../planner/diagnosis/diagnosis.js';
import type { Plan } from '../planner/plan.js';
import type { Task } from '../task/task.js';

/** Everything that there is to tell about one planned mission. */
export interface Subject {
  /** The mission's file name. */
  readonly name: string;
  readonly model: Model;
  readonly task: Task;
  readonly plan: Plan;
  readonly warnings: readonly string[];
  readonly diagnosis?: Diagnosis;
}
