// What passes between the supervisor and the thread that plans. It is all plain data.
import type { Model } from '../model/model.js';
import type { SiteState } from '../model/site-state.js';
import type { Progress } from '../task/progress.js';
import type { Plan } from '../planner/plan.js';
import type { Start } from '../planner/planner.js';
import type { Barriers } from '../site/closures/barriers.js';
import type { Bend } from '../site/closures/bends.js';
import type { TaskSpec } from '../task/spec.js';
import type { Round } from '../task/task.js';

export interface PlanRequest {
  readonly model: Model;
  readonly spec: TaskSpec;
  readonly from?: Start;
  /** The start in a model with variables, which may not hold it yet. */
  readonly fromSite?: { readonly site: SiteState; readonly progress?: Progress };
  /** For a model with variables: its model of places, with the numbers that have been learnt. */
  readonly learnt?: Model;
  readonly barriers?: Barriers;
  /** The ways round the barriers' boxes, if they are known. */
  readonly bends?: readonly Bend[];
  /** Whether only numbers or closures have changed, so that a planner's product is worth keeping. */
  readonly isWarm?: boolean;
  /** Whether the earlier plan may break the barriers, so that the robot waits to hear which states are still safe. */
  readonly isUrgent?: boolean;
  /** The same start in an earlier plan's numbering, so that a planner which still has that product can keep it. */
  readonly earlier?: { readonly preparation: string; readonly productState: number };
}

/** A plan, and what a person should know about it. */
export interface Planned {
  readonly plan: Plan;
  /** The model that the plan numbers, if it had to be unfolded anew to hold the start or the bends. */
  readonly model?: Model;
  /** The routes that lead round closed boxes. A `model` has them already. */
  readonly bends: readonly Bend[];
  /** The round that the plan follows: a tour has its order, and sites that cannot be reached may be left out. */
  readonly round: Round;
  /** The sites that are left out, in plain words and by name. They hold for as long as the plan does. */
  readonly warnings: readonly string[];
  readonly skipped: readonly string[];
  /** Whether closures alone keep the task from being met. */
  readonly isBlocked: boolean;
  /** Names the product that the plan was solved on. */
  readonly preparation: string;
  /** Rare obligations, in plain words. */
  readonly notes: readonly string[];
  readonly serviceInterval: number;
  /** Why the task cannot be met from where the plan starts. */
  readonly explanation?: string;
}
