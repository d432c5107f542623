import type { Counter } from '../execution/counter.js';
import type { Progress } from '../task/progress.js';
import type { Spot } from './site/spot.js';

/** A state and the task's progress after reading its labels. Neither depends on a model's or a plan's numbering. */
export interface Waypoint extends Spot {
  readonly progress: Progress;
}

/** All that a task under way carries over to another plan, another model or another process. */
export interface MissionProgress extends Waypoint {
  readonly counter: Counter;
  /** The least probability of success with which to carry on: `min_probability`, or less after bad luck. */
  readonly acceptedProbability: number;
  /** The `min_probability` that this goes back to. An older checkpoint does not say. */
  readonly minProbability?: number;
  readonly steps: number;
  readonly cycles: number;
  readonly cost: number;
  /** The durations of the steps. An older checkpoint does not say, and there they were the costs. */
  readonly duration?: number;
}
