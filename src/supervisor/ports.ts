// What the supervisor needs from the world outside. The ROS node provides the real things, and tests their own.
import type { Mdp } from '../model/mdp.js';
import type { Model } from '../model/model.js';
import type { ErrandRequest, ErrandWay } from '../planner/errand.js';
import type { ProgressListener } from '../planner/plan.js';
import type { Pose } from '../util/geometry.js';
import type { TaskReader } from './inputs.js';
import type { Learner } from './learning.js';
import type { Order } from './orders.js';
import type { Planned, PlanRequest } from './plan-request.js';
import type { CheckpointStore } from './recovery/checkpoint.js';

/** What an order means in the plan under way. */
export interface OrderDetails {
  /** The model whose states robots name: it has no variables. */
  readonly model: Model;
  /** The model's MDP with the probabilities that the plan was made for, which may have been learnt. */
  readonly estimate: Mdp;
  readonly state: number;
  readonly choice: number;
  readonly automatonState: number;
  readonly cycles: number;
  /** The way that begins with this order, as far as the robot is to drive without a stop. */
  readonly way: () => Pose[];
}

interface Listener<Result> {
  done: (result: Result) => void;
  failed: (reason: string) => void;
}

interface PlanListener extends Listener<Planned> {
  readonly progress: ProgressListener;
  /** Per product state of the earlier plan: 1 if the task is certain from there, within the new barriers. */
  readonly safe: (safe: Uint8Array) => void;
}

/** Does one thing at a time. A listener is never called from within `start`, nor after the next `start` or `stop`. */
interface Worker<Request, Told> {
  start: (request: Request, listener: Told) => void;
  stop: () => void;
}

export interface Ports {
  readonly readTask: TaskReader;
  readonly planner: Worker<PlanRequest, PlanListener>;
  readonly router: Worker<ErrandRequest, Listener<ErrandWay>>;
  readonly checkpoints?: CheckpointStore;
  /** Called when a checkpoint has turned up late: the starting mission is to be read and set again. */
  readonly startAgain?: () => void;
  readonly learner?: Learner;
  /** Seconds on a clock that never stops or jumps. */
  wallTime: () => number;
  /** Seconds on the robot's clock, which may be simulated. */
  robotTime: () => number;
  /** How many of the robot's seconds an order may stay unanswered, or 0 for any number. */
  actionTimeout: () => number;
  /** After how many of the robot's seconds a blocked way is first tried again. With 0, none is closed. */
  retryAfter: () => number;
  /** Tells the robot to carry out an order. */
  send: (order: Order, details: OrderDetails) => void;
}
