import type { Point, Pose } from '../util/geometry.js';

/** `stopped` means that nothing is known to have come of it, so that it may be started again. */
export type Outcome = 'succeeded' | 'failed' | 'stopped';

/** Called once for each goal, and never while it is being started. */
export type Done = (outcome: Outcome, reason?: string) => void;

/** A move or a job under way. */
export interface GoalHandle {
  /** Asks it to end early. It may yet succeed: a gripper that has closed cannot take that back. */
  stop: () => void;
  /** Whether it has not begun, since its server is away or not active. That time is nobody's failure. */
  isWaiting?: () => boolean;
}

export interface Move {
  /** The pose of the state that the move starts from. The robot itself may be a little way off. */
  readonly from: Point;
  /** On a roadmap: the corners between `from` and `to`. There, `from` is where the robot joins the line. */
  readonly via?: readonly Point[];
  readonly to: Pose;
  /** The way on from `to`, if the robot is not to stop there. Its last pose has the heading to end with. */
  readonly beyond?: readonly Pose[];
  /** Whether the way runs from cell to cell, so that its corners mean nothing. */
  readonly isStepped?: boolean;
  /** Whether a robot at this pose has done the move. The default is that any has. */
  readonly isReached?: (pose: Pose) => boolean;
  /** Whether it is enough to drive past at this pose, if that differs. */
  readonly isPassed?: (pose: Pose) => boolean;
  /** In metres a second. */
  readonly speedLimitAt?: (point: Point) => number;
}

/** What a robot needs of a NextAction. */
export interface HeardOrder {
  readonly step: number;
  readonly state: string;
  readonly action: string;
  readonly intended: string;
  readonly is_job: boolean;
  readonly outcomes?: readonly string[];
  readonly probabilities?: ArrayLike<number>;
}

/** Whether the second order is the first sent again. A planner that starts afresh may reuse a step number. */
export function sameOrder(first: HeardOrder | undefined, { step, state, action }: HeardOrder): boolean {
  return step === first?.step && state === first.state && action === first.action;
}
