import {
  bearing,
  distance,
  distanceToSegment,
  pointAlong,
  progressAlong,
  turnBetween,
  type Point,
  type Pose,
} from '../util/geometry.js';
import type { Done, GoalHandle, Move } from './goal-handle.js';

interface SteeringSettings {
  /** Metres a second. */
  readonly max_speed: number;
  /** Radians a second. */
  readonly max_turn_rate: number;
  /** Metres. It shrinks for short moves, so that the robot always ends well inside the next cell. */
  readonly goal_tolerance: number;
  /** Farther than this from its edge, the robot goes back to the edge's start. */
  readonly node_radius: number;
  /** Seconds without getting anywhere after which a move has failed. */
  readonly stall_timeout: number;
}

export interface Velocity {
  readonly linear: number;
  readonly angular: number;
}

export const STANDSTILL: Velocity = { linear: 0, angular: 0 };

/** The robot aims at the point of the edge that lies this many metres ahead. */
const LOOKAHEAD = 0.5;
/** Metres a second squared: it slows down for the goal as if it could brake no harder. */
const DECELERATION = 0.8;
/** Radians a second, per radian of error. Stable down to about 5 poses a second. */
const TURN_GAIN = 3;
/** With a larger error of heading it turns on the spot, so that it cuts no corner. */
const WIDEST_DRIVING_ANGLE = 0.4;
const YAW_TOLERANCE = 0.1;
const LEAST_PROGRESS = { metres: 0.02, radians: 0.1 };

interface Drive {
  readonly move: Move;
  readonly done: Done;
  manoeuvre: 'rejoining' | 'following' | 'turning';
  /** Where and when the robot last got anywhere. */
  mark?: { readonly pose: Pose; readonly time: number };
}

/** Steers a differential-drive robot along straight edges. It sees no obstacles. */
export class Steering {
  private drive?: Drive;

  constructor(private readonly settings: SteeringSettings) {}

  get busy(): boolean {
    return this.drive !== undefined;
  }

  start(move: Move, done: Done): GoalHandle {
    const drive: Drive = { move, done, manoeuvre: 'following' };
    this.drive = drive;
    return { stop: () => this.end(drive, 'stopped') };
  }

  /** The wheels are being held for another reason, so this time is no stall. */
  hold(): void {
    if (this.drive) this.drive.mark = undefined;
  }

  /** The velocity for a robot at `pose`, or undefined if no move is under way or it has just ended. */
  steer(pose: Pose, time: number): Velocity | undefined {
    const { drive } = this;
    if (!drive) return undefined;
    const velocity = this.velocity(drive, pose);
    if (!velocity) this.end(drive, 'succeeded');
    else if (!this.hasStalled(drive, pose, time)) return velocity;
    else this.end(drive, 'failed', `the robot has not moved for ${this.settings.stall_timeout} s`);
    return undefined;
  }

  private velocity(drive: Drive, pose: Pose): Velocity | undefined {
    const { from, to } = drive.move;
    const length = distance(from, to);
    const tolerance = Math.min(this.settings.goal_tolerance, length / 4 || Infinity);
    if (distanceToSegment(pose, from, to) > this.settings.node_radius) drive.manoeuvre = 'rejoining';
    if (drive.manoeuvre === 'rejoining') {
      if (distance(pose, from) > this.settings.goal_tolerance) return this.toward(pose, from, from);
      drive.manoeuvre = 'following';
    }
    if (drive.manoeuvre === 'following') {
      const aim = pointAlong(from, to, progressAlong(pose, from, to) + LOOKAHEAD);
      if (distance(pose, to) > tolerance) return this.toward(pose, aim, to);
      drive.manoeuvre = 'turning';
    }
    const error = turnBetween(pose.yaw, to.yaw);
    return Math.abs(error) > YAW_TOLERANCE ? { linear: 0, angular: this.turnRate(error) } : undefined;
  }

  private toward(pose: Pose, aim: Point, goal: Point): Velocity {
    const error = turnBetween(pose.yaw, bearing(pose, aim));
    const speed = Math.min(this.settings.max_speed, Math.sqrt(2 * DECELERATION * distance(pose, goal)));
    const alignment = Math.max(0, 1 - (error / WIDEST_DRIVING_ANGLE) ** 2);
    return { linear: speed * alignment, angular: this.turnRate(error) };
  }

  private turnRate(error: number): number {
    return Math.sign(error) * Math.min(this.settings.max_turn_rate, TURN_GAIN * Math.abs(error));
  }

  private hasStalled(drive: Drive, pose: Pose, time: number): boolean {
    const { mark } = drive;
    const still =
      mark !== undefined &&
      time >= mark.time &&
      distance(pose, mark.pose) < LEAST_PROGRESS.metres &&
      Math.abs(turnBetween(pose.yaw, mark.pose.yaw)) < LEAST_PROGRESS.radians;
    if (!still) drive.mark = { pose, time };
    return still && time - mark.time > this.settings.stall_timeout;
  }

  private end(drive: Drive, ...result: Parameters<Done>): void {
    if (this.drive !== drive) return;
    this.drive = undefined;
    drive.done(...result);
  }
}
