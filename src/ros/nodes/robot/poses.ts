import type { Model } from '../../../model/model.js';
import type { Pose } from '../../../util/geometry.js';
import { Localiser } from '../../../robot/localiser.js';
import { withoutValues } from '../../../site/variables/places.js';
import { Positioning, type Fix } from '../../../robot/positioning.js';
import type { PoseStamped } from '../../messages/standard.js';
import { NEWEST, type RosNode } from '../../rcl/node.js';
import { followModel, MISSION_FILE_PARAMETER } from './robot-link.js';

export const POSE_PARAMETERS = {
  ...MISSION_FILE_PARAMETER,
  hysteresis: { default: 0.05, min: 0, description: 'Metres past a border before the state changes.' },
  node_radius: { default: 0.5, min: 0.01, description: 'Metres within which the robot is at a node or on an edge.' },
  max_distance: { default: 2, min: 0, description: 'Metres from the model at which the robot is lost.' },
} as const;

const COMPLAINT_SECONDS = { first: 2, then: 30 };

interface PoseListener {
  localiser: (localiser: Localiser) => void;
  /** Told when a newer model has begun to be built, and when that is over. */
  building?: (isBuilding: boolean) => void;
  /** The robot's pose in the model's frame. `measured` says that fresh odometry brought it. */
  pose: (pose: Pose, measured: boolean) => void;
}

export function fixOf({ header: { stamp, frame_id }, pose: { position, orientation } }: PoseStamped): Fix {
  const { x, y, z, w } = orientation;
  const yaw = Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  return { x: position.x, y: position.y, yaw, frame: frame_id, time: stamp.sec + stamp.nanosec / 1e9 };
}

/** Follows the model, `odom` and `amcl_pose`, and says so in the log while they give no pose. */
export class PoseSource {
  readonly settings;
  private readonly positioning = new Positioning();
  private frame?: string;

  constructor(
    private readonly node: RosNode,
    private readonly listener: PoseListener,
  ) {
    this.settings = node.parameters(POSE_PARAMETERS);
  }

  start(missionFile: string | undefined): void {
    const { node, positioning } = this;
    const use = (model: Model): void => {
      this.listener.localiser(new Localiser(withoutValues(model), this.settings));
      this.frame = model.frame;
      this.update(false);
    };
    followModel(node, missionFile ?? this.settings.mission_file, use, this.listener.building);
    node.subscribe('nav_msgs/msg/Odometry', 'odom', NEWEST, ({ header, pose }) => {
      if (positioning.addOdometry(fixOf({ header, pose: pose.pose }))) this.update(true);
    });
    // AMCL latches its pose, and is silent while the robot stands still.
    node.subscribeLatchedOrNot('geometry_msgs/msg/PoseWithCovarianceStamped', 'amcl_pose', ({ header, pose }) =>
      this.addEstimate({ header, pose: pose.pose }),
    );
    let quietFor = COMPLAINT_SECONDS.first;
    node.every(1, () => {
      if (this.frame === undefined || positioning.poseIn(this.frame) || --quietFor > 0) return;
      const problem = positioning.frameProblem(this.frame);
      if (problem) node.log.error(problem);
      else if (quietFor % COMPLAINT_SECONDS.then === 0) node.log.warn('Waiting for a pose on odom or amcl_pose.');
      if (problem) quietFor = COMPLAINT_SECONDS.then;
    });
  }

  addEstimate(estimate: PoseStamped): void {
    this.positioning.addEstimate(fixOf(estimate));
    this.update(false);
  }

  private update(measured: boolean): void {
    const pose = this.frame === undefined ? undefined : this.positioning.poseIn(this.frame);
    if (pose) this.listener.pose(pose, measured);
  }
}
