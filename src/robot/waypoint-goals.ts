// A move for a navigator that takes one goal at a time and finds its own way there, as Nav2's NavigateToPose does.
import { bearing, distance, type Pose } from '../util/geometry.js';
import { simplified } from '../util/polyline.js';
import type { Done, GoalHandle, Move } from './goal-handle.js';

/** The navigator stops at each goal, so a corner gets none if leaving it out shifts the line by at most this. */
const TOLERANCE = 0.1;
/** A navigator takes itself to be at a goal that is this near. */
const LEAST_SPACING = 0.25;

/** The corners of a move and its end. From each the next is in plain sight, so there is no shorter way to take. */
export function goalsOf({ from, via = [], to }: Move): Pose[] {
  const corners = simplified([from, ...via, to], TOLERANCE)
    .slice(1, -1)
    .filter((corner) => distance(corner, from) > LEAST_SPACING && distance(corner, to) > LEAST_SPACING);
  const line = [from, ...corners, to];
  // Nav2 insists on a heading. Where the model has none, the direction of travel spares the robot a turn.
  const headings = corners.map((corner, index) => ({ ...corner, yaw: bearing(corner, line[index + 2]) }));
  return [...headings, { ...to, yaw: Number.isNaN(to.yaw) ? bearing(line.at(-2)!, to) : to.yaw }];
}

export function goalByGoal(move: Move, done: Done, start: (goal: Pose, done: Done) => GoalHandle): GoalHandle {
  const goals = goalsOf(move);
  let isStopping = false;
  let handle: GoalHandle;
  const next = (): void => {
    handle = start(goals.shift()!, (outcome, reason) => {
      if (outcome !== 'succeeded' || goals.length === 0) done(outcome, reason);
      else if (isStopping) done('stopped');
      else next();
    });
  };
  next();
  return {
    stop() {
      isStopping = true;
      handle.stop();
    },
  };
}
