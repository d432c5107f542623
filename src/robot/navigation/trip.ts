// What a navigator is given at once: a move, and as much of the way beyond it as can be driven without a stop.
import { bearing, distance, turnBetween, type Point, type Pose } from '../../util/geometry.js';
import {
  densified,
  distanceToLine,
  lengthOf,
  metresAlong,
  remainderFrom,
  simplified,
  truncated,
  withHeadings,
} from '../../util/polyline.js';
import type { Move } from '../goal-handle.js';

/** How a navigator is told the way: as a `path` to follow, as `poses` to plan through, or one `pose` at a time. */
export type Means = 'path' | 'poses' | 'pose';

const METRES = {
  /** The way beyond a move that one trip takes in. */
  horizon: 25,
  /** A controller takes the robot to be on whichever part of its path is nearest, so parts must keep this far apart. */
  apart: 0.7,
  /** Parts of a way that are nearer than this along it count as one. */
  bend: 2,
  /** Nav2's controllers expect the poses of a path about a costmap's cell apart. */
  pathSpacing: 0.05,
  /** A corner gets no goal if leaving it out shifts the line by at most this. */
  cornerTolerance: 0.1,
  /** A navigator takes itself to be at a goal that is this near. */
  goalSpacing: 0.25,
};
/** In radians. A controller would cut a sharper turn so short that the robot missed its place. */
const SHARPEST_TURN = 2;

/** As much of the way beyond a move as neither turns back nor comes near itself again. */
export function drivableBeyond({ from, via = [], to, beyond = [] }: Move): readonly Pose[] {
  const line = [from, ...via, to];
  const start = lengthOf(line);
  for (const [count, next] of beyond.entries()) {
    const [before, last] = line.slice(-2);
    const length = lengthOf(line);
    const isSharp =
      distance(before, last) > 0 && Math.abs(turnBetween(bearing(before, last), bearing(last, next))) > SHARPEST_TURN;
    const earlier = length + distance(last, next) - METRES.bend;
    const isNear = earlier > 0 && distanceToLine(next, truncated([...line, next], earlier)) < METRES.apart;
    if (isSharp || isNear || length - start > METRES.horizon) return beyond.slice(0, count);
    line.push(next);
  }
  return beyond;
}

/** A line through the middles of the steps from cell to cell. It stays within those cells, and has no staircases. */
function smoothed(line: readonly Point[]): Point[] {
  const middles = line.slice(1).map(({ x, y }, index) => ({ x: (x + line[index].x) / 2, y: (y + line[index].y) / 2 }));
  return [line[0], ...middles, line.at(-1)!];
}

/** A goal, and how many metres along its trip it lies. */
export interface TripGoal extends Pose {
  readonly along: number;
}

export class Trip {
  /** The corners that the robot is to pass, from where it starts. */
  readonly line: readonly Point[];
  private readonly yaw: number;

  /** `beyond` is the part of the way beyond the move that the trip takes in. */
  constructor(
    readonly means: Means,
    { from, via = [], to, isStepped }: Move,
    readonly beyond: readonly Pose[],
  ) {
    const corners = [from, ...via, to, ...beyond];
    this.line = isStepped ? smoothed(corners) : corners;
    // Nav2 insists on a heading. Where the model has none, the direction of travel spares the robot a turn.
    const { yaw } = beyond.at(-1) ?? to;
    this.yaw = Number.isNaN(yaw) ? withHeadings(corners).at(-1)!.yaw : yaw;
  }

  /** For a controller. It starts at the robot. */
  pathFrom(robot: Point): Pose[] {
    const rest = remainderFrom(robot, this.line).slice(1);
    return this.facingItsEnd(withHeadings(densified([robot, ...rest], METRES.pathSpacing)));
  }

  /** For a planner: the bends and the end. From each the next is in plain sight, so there is no shorter way to take. */
  goalsFrom(robot: Point): TripGoal[] {
    const [start, end] = [metresAlong(robot, this.line), this.line.at(-1)!];
    const bends = simplified(this.line, METRES.cornerTolerance)
      .slice(1, -1)
      .filter(
        (bend) => metresAlong(bend, this.line) > start + METRES.goalSpacing && distance(bend, end) > METRES.goalSpacing,
      );
    return this.facingItsEnd(withHeadings([...bends, end])).map((goal) => ({
      ...goal,
      along: metresAlong(goal, this.line),
    }));
  }

  private facingItsEnd(poses: Pose[]): Pose[] {
    return poses.with(-1, { ...poses.at(-1)!, yaw: this.yaw });
  }
}
