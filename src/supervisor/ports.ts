// What the supervisor needs from the world outside. The ROS node provides the real things, and tests their own.
import type { Model } from '../model/model.js';
import type { Plan, ProgressListener } from '../planner/plan.js';
import type { Progress } from '../task/monitor.js';
import type { TaskSpec } from '../task/spec.js';
import type { TaskReader } from './inputs.js';
import type { Learner } from './learning.js';
import type { Order } from './orders.js';
import type { CheckpointStore } from './recovery.js';
import type { Run } from './run.js';

/** Plain data, so that it passes to a worker. */
export interface PlanRequest {
  readonly model: Model;
  readonly spec: TaskSpec;
  readonly from?: { readonly state: number; readonly progress?: Progress };
}

/** A plan, and what a person should know about it. */
export interface Planned {
  readonly plan: Plan;
  /** Rare obligations, in plain words. */
  readonly notes: readonly string[];
  readonly serviceInterval: number;
  /** Why the task cannot be met from where the plan starts. */
  readonly explanation?: string;
}

interface PlanListener {
  readonly progress: ProgressListener;
  done: (planned: Planned) => void;
  failed: (reason: string) => void;
}

/** Makes one plan at a time. A listener is never called from within `start`, nor after the next `start` or `stop`. */
interface Planner {
  start: (request: PlanRequest, listener: PlanListener) => void;
  stop: () => void;
}

export interface Ports {
  readonly readTask: TaskReader;
  readonly planner: Planner;
  readonly checkpoints?: CheckpointStore;
  readonly learner?: Learner;
  /** Seconds on a clock that never stops or jumps. */
  wallTime: () => number;
  /** Seconds on the robot's clock, which may be simulated. */
  robotTime: () => number;
  /** How many of the robot's seconds an order may stay unanswered, or 0 for any number. */
  actionTimeout: () => number;
  /** Tells the robot to carry out an order, which is `choice` in the run's model. */
  send: (order: Order, run: Run, choice: number) => void;
  /** Something has happened that may have changed the status. */
  changed: () => void;
}
