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
import { lengthOf, truncated } from '../util/polyline.js';
import type { Done, GoalHandle, Move } from './goal-handle.js';

interface SteeringSettings {
  /** Metres a second. */
  readonly max_speed: number;
  /** Radians a second. */
  readonly max_turn_rate: number;
  /** Radians a second, per radian of error. A robot that turns more briskly takes corners faster. */
  readonly turn_gain?: number;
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
/** The default `turn_gain`. Stable down to about 5 poses a second. */
export const TURN_GAIN = 3;
/** With a larger error of heading it turns on the spot, so that it cuts no corner. */
const WIDEST_DRIVING_ANGLE = 0.4;
/** It slows down for a corner so as to swing out by about this many metres, but to no less than `CREEP`. */
const SWING = 0.02;
const CREEP = 0.1;
/** It obeys the limits of speed that lie within this many metres ahead, which it tests at this spacing. */
const LIMIT_SIGHT = { reach: 1, spacing: 0.1 };
/** How many metres past the end of a move it looks, where it is not to stop there. */
const SIGHT_BEYOND = 5;
const YAW_TOLERANCE = 0.1;
const LEAST_PROGRESS = { metres: 0.02, radians: 0.1 };

interface Drive {
  readonly move: Move;
  readonly done: Done;
  /** The corners that are left. The robot is on the segment between the first two. */
  readonly line: Point[];
  manoeuvre: 'rejoining' | 'following' | 'turning';
  /** Where and when the robot last got anywhere. */
  mark?: { readonly pose: Pose; readonly time: number };
}

/** The speed from which the robot can slow down to `speed` within so many metres. */
function brakingSpeed(speed: number, metres: number): number {
  return Math.sqrt(speed ** 2 + 2 * DECELERATION * metres);
}

/** The highest speed that allows for the corners, the zones and the end of the way ahead of the robot. */
function safeSpeed({ line: own, move: { speedLimitAt, beyond = [] } }: Drive, pose: Point, gain: number): number {
  const line = truncated([...own, ...beyond], lengthOf(own) + SIGHT_BEYOND);
  const ahead = [pose, ...line.slice(1)];
  let [least, metres] = [Infinity, 0];
  for (let corner = 1; corner < ahead.length; corner++) {
    const [from, to] = [ahead[corner - 1], ahead[corner]];
    const sight = speedLimitAt ? Math.min(distance(from, to), LIMIT_SIGHT.reach - metres) : 0;
    for (let along = 0; along < sight; along += LIMIT_SIGHT.spacing) {
      const room = Math.max(0, metres + along - LIMIT_SIGHT.spacing);
      least = Math.min(least, brakingSpeed(speedLimitAt!(pointAlong(from, to, along)), room));
    }
    metres += distance(from, to);
    const next = line.at(corner + 1);
    const turn = next && Math.abs(turnBetween(bearing(line[corner - 1], to), bearing(to, next)));
    least = Math.min(least, brakingSpeed(turn === undefined ? 0 : Math.max(CREEP, (gain * SWING) / turn), metres));
  }
  return least;
}

/** Steers a differential-drive robot along straight edges and polylines. It sees no obstacles. */
export class WheelSteering {
  private drive?: Drive;

  constructor(private readonly settings: SteeringSettings) {}

  get busy(): boolean {
    return this.drive !== undefined;
  }

  start(move: Move, done: Done): GoalHandle {
    const drive: Drive = { move, done, line: [move.from, ...(move.via ?? []), move.to], manoeuvre: 'following' };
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

  private get gain(): number {
    return this.settings.turn_gain ?? TURN_GAIN;
  }

  private velocity(drive: Drive, pose: Pose): Velocity | undefined {
    const { move, line } = drive;
    while (line.length > 2 && progressAlong(pose, line[0], line[1]) >= distance(line[0], line[1]) - SWING) line.shift();
    const [from, to] = line;
    const length = lengthOf([move.from, ...(move.via ?? []), move.to]);
    // A move on a roadmap may be the last bit of a route.
    const tolerance = Math.min(this.settings.goal_tolerance, Math.max(length / 4, move.via ? SWING : 0) || Infinity);
    if (distanceToSegment(pose, from, to) > this.settings.node_radius) drive.manoeuvre = 'rejoining';
    if (drive.manoeuvre === 'rejoining') {
      const gap = distance(pose, from);
      if (gap > this.settings.goal_tolerance) return this.toward(pose, from, brakingSpeed(0, gap));
      drive.manoeuvre = 'following';
    }
    if (drive.manoeuvre === 'following') {
      const aim = pointAlong(from, to, progressAlong(pose, from, to) + LOOKAHEAD);
      const ahead = [pose, ...line.slice(1)];
      if (lengthOf(ahead) > tolerance) return this.toward(pose, aim, safeSpeed(drive, pose, this.gain));
      drive.manoeuvre = 'turning';
    }
    const error = turnBetween(pose.yaw, move.to.yaw);
    return Math.abs(error) > YAW_TOLERANCE ? { linear: 0, angular: this.turnRate(error) } : undefined;
  }

  private toward(pose: Pose, aim: Point, limit: number): Velocity {
    const error = turnBetween(pose.yaw, bearing(pose, aim));
    const alignment = Math.max(0, 1 - (error / WIDEST_DRIVING_ANGLE) ** 2);
    return { linear: Math.min(this.settings.max_speed, limit) * alignment, angular: this.turnRate(error) };
  }

  private turnRate(error: number): number {
    return Math.sign(error) * Math.min(this.settings.max_turn_rate, this.gain * Math.abs(error));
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
