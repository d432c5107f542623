import { quote } from '../util/text.js';
import type { Pose } from '../util/geometry.js';

export interface Fix extends Pose {
  readonly frame: string;
  /** Seconds, by the sender's clock. */
  readonly time: number;
}

/** Ten seconds at 50 Hz: an estimate is stamped with the time of its scan, which is past when it arrives. */
const ODOMETRY_KEPT = 500;

/** ROS 1 wrote frames with a leading slash, and some drivers still do. */
function sameFrame(a: string, b: string): boolean {
  return a.replace(/^\//, '') === b.replace(/^\//, '');
}

/**
 * Where the robot is in the model's frame. Odometry in that frame is used as it is. Odometry in another frame is
 * anchored at the newest estimate, such as AMCL's, which is right but comes too rarely to steer by.
 */
export class Positioning {
  private readonly odometry: Fix[] = [];
  private estimate?: Fix;
  /** The odometry at the time of the estimate. */
  private anchor?: Fix;

  /** False for a reading that says nothing new: one that is not finite, or whose stamp stands still. */
  addOdometry(fix: Fix): boolean {
    const last = this.odometry.at(-1);
    if (!Number.isFinite(fix.x + fix.y + fix.yaw) || (fix.time !== 0 && fix.time === last?.time)) return false;
    if (this.odometry.push(fix) > ODOMETRY_KEPT) this.odometry.shift();
    this.anchor ??= this.estimate && fix;
    return true;
  }

  addEstimate(fix: Fix): void {
    if (!Number.isFinite(fix.x + fix.y + fix.yaw)) return;
    const gap = (reading: Fix): number => Math.abs(reading.time - fix.time);
    this.estimate = fix;
    this.anchor = this.odometry.at(-1);
    if (fix.time === 0) return;
    for (const reading of this.odometry) if (gap(reading) < gap(this.anchor!)) this.anchor = reading;
  }

  poseIn(frame: string): Pose | undefined {
    const { estimate, anchor } = this;
    const now = this.odometry.at(-1);
    if (now && sameFrame(now.frame, frame)) return now;
    if (!estimate || !sameFrame(estimate.frame, frame)) return undefined;
    if (!now || !anchor) return estimate;
    const turn = estimate.yaw - anchor.yaw;
    const [dx, dy] = [now.x - anchor.x, now.y - anchor.y];
    return {
      x: estimate.x + dx * Math.cos(turn) - dy * Math.sin(turn),
      y: estimate.y + dx * Math.sin(turn) + dy * Math.cos(turn),
      yaw: now.yaw + turn,
    };
  }

  /** Why poses arrive and yet `poseIn` gives none. */
  frameProblem(frame: string): string | undefined {
    const heard = this.estimate ?? this.odometry.at(-1);
    if (!heard || this.poseIn(frame)) return undefined;
    const [ours, theirs] = [quote(frame), quote(heard.frame)];
    const topic = this.estimate ? 'amcl_pose' : 'odom';
    return (
      `The frames differ: the model is in frame ${ours}, but ${topic} is in ${theirs}. ` +
      `Publish amcl_pose in ${ours}, or, if the model's poses really are in ${theirs}, give that as its "frame".`
    );
  }
}
