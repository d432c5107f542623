// The moves that an order calls for.
import { distance, turnBetween, type Point, type Pose } from '../util/geometry.js';
import type { HeardOrder, Move } from './goal-handle.js';
import type { Localiser } from './localiser.js';

/** A little more than Nav2's default tolerance. */
const JOB_YAW_TOLERANCE = 0.3;
const SAME_POINT = 1e-6;

/** Whether a job may start: the robot is inside its place, and faces the place's yaw if that has one. */
export function isInPosition(localiser: Localiser, state: string, pose: Pose): boolean {
  const turn = turnBetween(pose.yaw, localiser.poseOf(state)?.yaw ?? NaN);
  return !(Math.abs(turn) > JOB_YAW_TOLERANCE) && localiser.insideOf(state)(pose);
}

/** A move's own part of the planner's route, and what follows it. A route that is for another order has neither. */
function partsOf(route: readonly Pose[], from: Point | undefined, to: Point): { own?: Point[]; beyond: Pose[] } {
  const end = route.findIndex((pose, index) => index > 0 && distance(pose, to) < SAME_POINT);
  if (!from || end < 0 || distance(route[0], from) >= SAME_POINT) return { beyond: [] };
  return { own: route.slice(0, end + 1).map(({ x, y }) => ({ x, y })), beyond: route.slice(end + 1) };
}

/** A name in place of a move says that the robot is not where the order takes it to be. */
function moveTo(
  localiser: Localiser,
  pose: Pose,
  state: string,
  goal: string,
  to: Pose,
  route?: Point[],
): Move | string {
  const course = localiser.courseTo(pose, state, goal, route);
  if (typeof course === 'string') return course;
  if (!course) return { from: localiser.poseOf(state) ?? pose, to, isStepped: localiser.model.grid !== undefined };
  const speedLimitAt: Move['speedLimitAt'] = (point) => localiser.wayfinder!.speedLimitAt(point);
  return { from: course[0], via: course.slice(1, -1), to, speedLimitAt };
}

/** Into position for a job. */
export function approachFor(localiser: Localiser, pose: Pose, { state }: HeardOrder): Move | string {
  const move = moveTo(localiser, pose, state, state, localiser.poseOf(state)!);
  return typeof move === 'string' ? move : { ...move, isReached: (at) => isInPosition(localiser, state, at) };
}

/** With `turns`, the robot ends the move facing the yaw of its place. */
export function moveFor(
  localiser: Localiser,
  pose: Pose,
  { state, intended }: HeardOrder,
  { route, turns }: { readonly route: readonly Pose[]; readonly turns: boolean },
): Move | string {
  const goal = localiser.poseOf(intended)!;
  const { own, beyond } = partsOf(route, localiser.poseOf(state), goal);
  const move = moveTo(localiser, pose, state, intended, turns ? goal : { ...goal, yaw: NaN }, own);
  if (typeof move === 'string') return move;
  // A place that means nothing to the task may be passed at a distance, round an obstacle.
  const isPassed = (at: Pose): boolean => distance(at, goal) <= localiser.settings.max_distance;
  return {
    ...move,
    beyond,
    isReached: localiser.insideOf(intended),
    isPassed: localiser.hasLabels(intended) ? undefined : isPassed,
  };
}
