import type { Pose } from '../util/geometry.js';
import { quote } from '../util/text.js';
import { bareFrame, transformed, TransformTree, type Link } from './transforms.js';

export interface Fix extends Pose {
  readonly frame: string;
  /** Seconds, by the sender's clock. */
  readonly time: number;
}

/** Ten seconds at 50 Hz: an estimate is stamped with the time of its scan, which is past when it arrives. */
const ODOMETRY_KEPT = 500;
/** How long tf may say nothing of the robot's motion, while another source does, before that source takes over. */
const TF_PATIENCE_SECONDS = 0.4;
export const DEFAULT_BASE_FRAME = 'base_link';

function sameFrame(a: string, b: string): boolean {
  return bareFrame(a) === bareFrame(b);
}

/**
 * Where the robot is in the model's frame. It is taken from the first of these that gives it:
 * 1. tf;
 * 2. odometry in that frame, or in one that tf joins to it;
 * 3. the newest estimate, such as AMCL's, which comes too rarely to steer by, carried forward by the odometry since.
 */
export class Positioning {
  private readonly tree = new TransformTree();
  private readonly odometry: Fix[] = [];
  private estimate?: Fix;
  /** The odometry at the time of the estimate. */
  private anchor?: Fix;
  /** The stamp of tf's newest word on the robot's motion. */
  private tfTime?: number;
  private readonly heardAt = { tf: -Infinity, others: -Infinity };

  constructor(
    private readonly baseFrame = DEFAULT_BASE_FRAME,
    private readonly wallTime: () => number = () => 0,
  ) {}

  /** True if the link is a new measurement of the robot's motion. */
  addLink(given: Link): boolean {
    const link = this.tree.add(given);
    if (!link || link !== this.movingLink() || (link.time !== 0 && link.time === this.tfTime)) return false;
    this.tfTime = link.time;
    this.heardAt.tf = this.wallTime();
    return true;
  }

  forgetLinks(): void {
    this.tree.clear();
  }

  /** False for a reading that says nothing new: one that is not finite, or whose stamp stands still. */
  addOdometry(fix: Fix): boolean {
    const last = this.odometry.at(-1);
    if (!Number.isFinite(fix.x + fix.y + fix.yaw) || (fix.time !== 0 && fix.time === last?.time)) return false;
    if (this.odometry.push(fix) > ODOMETRY_KEPT) this.odometry.shift();
    this.anchor ??= this.estimate && fix;
    this.heardAt.others = this.wallTime();
    return true;
  }

  addEstimate(fix: Fix): void {
    if (!Number.isFinite(fix.x + fix.y + fix.yaw)) return;
    const gap = (reading: Fix): number => Math.abs(reading.time - fix.time);
    this.estimate = fix;
    this.anchor = this.odometry.at(-1);
    this.heardAt.others = this.wallTime();
    if (fix.time === 0) return;
    for (const reading of this.odometry) if (gap(reading) < gap(this.anchor!)) this.anchor = reading;
  }

  poseIn(frame: string): (Pose & { readonly fromTf: boolean }) | undefined {
    const transform = this.tree.isEmpty ? undefined : this.tree.lookUp(frame, this.base());
    const isSilent = this.heardAt.others - this.heardAt.tf > TF_PATIENCE_SECONDS;
    const fallback = transform && !isSilent ? undefined : this.fallbackIn(frame);
    if (fallback) return { x: fallback.x, y: fallback.y, yaw: fallback.yaw, fromTf: false };
    return transform && { ...transformed(transform), fromTf: true };
  }

  /** The frame in which the robot's motion is known, when nothing ties that to the model's. */
  get looseFrame(): string | undefined {
    if (this.tree.has(this.base())) return this.tree.rootOf(this.base());
    const heard = this.estimate ?? this.odometry.at(-1);
    return heard && bareFrame(heard.frame);
  }

  /** Why poses arrive and yet `poseIn` gives none, as part of a sentence. */
  frameProblem(frame: string): string | undefined {
    if (this.poseIn(frame)) return undefined;
    const ours = `the model is in frame ${quote(frame)}`;
    const base = this.base();
    if (this.tree.has(base)) return `${ours}, but tf has ${quote(base)} only in ${quote(this.tree.rootOf(base))}`;
    if (this.tree.has(frame)) return `${ours}, but tf has no frame ${quote(base)} for the robot`;
    const heard = this.estimate ?? this.odometry.at(-1);
    return heard && `${ours}, but ${this.estimate ? 'amcl_pose' : 'odom'} is in ${quote(heard.frame)}`;
  }

  /** Whether tf has the frame, and no frame for the robot. */
  lacksBaseIn(frame: string): boolean {
    return this.tree.has(frame) && !this.tree.has(this.base());
  }

  /** Without a robot_state_publisher, tf may end at the footprint. */
  private base(): string {
    const isMissing = this.baseFrame === DEFAULT_BASE_FRAME && this.tree.linksAbove(this.baseFrame).length === 0;
    return isMissing && this.tree.linksAbove('base_footprint').length > 0 ? 'base_footprint' : this.baseFrame;
  }

  /** The link that the base publishes. Those above and below it may go on when the base has died. */
  private movingLink(): Link | undefined {
    const changing = this.tree.linksAbove(this.base()).filter(({ isStatic }) => !isStatic);
    return changing.find(({ parent }) => parent.includes('odom')) ?? changing[0];
  }

  private fallbackIn(frame: string): Pose | undefined {
    const { estimate, anchor } = this;
    const now = this.odometry.at(-1);
    if (now && sameFrame(now.frame, frame)) return now;
    const correction = now && this.tree.lookUp(frame, now.frame);
    if (correction) return transformed(correction, now);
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
}
