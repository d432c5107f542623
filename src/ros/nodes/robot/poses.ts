import type { Model } from '../../../model/model.js';
import type { Pose } from '../../../util/geometry.js';
import { Localiser } from '../../../robot/localiser.js';
import { withoutValues } from '../../../site/variables/places.js';
import { DEFAULT_BASE_FRAME, Positioning, type Fix } from '../../../robot/positioning.js';
import type { PoseStamped } from '../../messages/standard.js';
import { NEWEST, wallTime, type RosNode } from '../../rcl/node.js';
import { explainMissingPose } from './missing-pose.js';
import { followModel, MISSION_FILE_PARAMETER } from './robot-link.js';
import { followTf } from './tf.js';

export const POSE_PARAMETERS = {
  ...MISSION_FILE_PARAMETER,
  base_frame: { default: DEFAULT_BASE_FRAME, description: "The robot's frame, in tf and in a TwistStamped." },
  hysteresis: { default: 0.05, min: 0, description: 'Metres past a border before the state changes.' },
  node_radius: { default: 0.5, min: 0.01, description: 'Metres within which the robot is at a node or on an edge.' },
  max_distance: { default: 2, min: 0, description: 'Metres from the model at which the robot is lost.' },
} as const;

interface PoseListener {
  localiser: (localiser: Localiser) => void;
  /** Told when a newer model has begun to be built, and when that is over. */
  building?: (isBuilding: boolean) => void;
  /** The robot's pose in the model's frame. `measured` says that a new measurement of its motion brought it. */
  pose: (pose: Pose, measured: boolean) => void;
}

export function fixOf({ header: { stamp, frame_id }, pose: { position, orientation } }: PoseStamped): Fix {
  const { x, y, z, w } = orientation;
  const yaw = Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  return { x: position.x, y: position.y, yaw, frame: frame_id, time: stamp.sec + stamp.nanosec / 1e9 };
}

/** Follows the model, tf, `odom` and `amcl_pose`, and says so in the log while they give no pose. */
export class PoseSource {
  readonly settings;
  private readonly positioning: Positioning;
  private frame?: string;
  private measuredAt?: number;

  constructor(
    private readonly node: RosNode,
    private readonly listener: PoseListener,
  ) {
    this.settings = node.parameters(POSE_PARAMETERS);
    this.positioning = new Positioning(this.settings.base_frame, wallTime);
  }

  start(missionFile: string | undefined): void {
    const { node, positioning } = this;
    const use = (model: Model): void => {
      this.listener.localiser(new Localiser(withoutValues(model), this.settings));
      this.frame = model.frame;
      this.update();
    };
    followModel(node, missionFile ?? this.settings.mission_file, use, this.listener.building);
    node.subscribe('nav_msgs/msg/Odometry', 'odom', NEWEST, ({ header, pose }) => {
      const fix = fixOf({ header, pose: pose.pose });
      if (positioning.addOdometry(fix)) this.update({ time: fix.time, fromTf: false });
    });
    followTf(
      node,
      (links) => {
        const moved = links.filter((link) => positioning.addLink(link)).at(-1);
        if (moved) this.update({ time: moved.time, fromTf: true });
        else if (links.some(({ isStatic }) => isStatic)) this.update();
      },
      () => positioning.forgetLinks(),
    );
    // AMCL latches its pose, and is silent while the robot stands still.
    node.subscribeLatchedOrNot('geometry_msgs/msg/PoseWithCovarianceStamped', 'amcl_pose', ({ header, pose }) =>
      this.addEstimate({ header, pose: pose.pose }),
    );
    explainMissingPose(node, positioning, () => this.frame);
  }

  addEstimate(estimate: PoseStamped): void {
    this.positioning.addEstimate(fixOf(estimate));
    this.update();
  }

  /** Passes the pose on. A measurement counts if it is from the source in use, and once for each stamp. */
  private update(measurement?: { time: number; fromTf: boolean }): void {
    const found = this.frame === undefined ? undefined : this.positioning.poseIn(this.frame);
    if (!found) return;
    const { fromTf, ...pose } = found;
    if (measurement && measurement.fromTf !== fromTf) return;
    const isNew = measurement !== undefined && (measurement.time === 0 || measurement.time !== this.measuredAt);
    if (isNew) this.measuredAt = measurement.time;
    this.listener.pose(pose, isNew);
  }
}
