import { Positioning } from '../../../robot/positioning.js';
import type { PlannerPort } from '../../../ui/live/watched-planner.js';
import { LATCHED, NEWEST, wallTime, type RosNode } from '../../rcl/node.js';
import { fixOf } from '../robot/poses.js';
import { linkOf, TF_PROFILES } from '../robot/tf.js';

/** After this long without word of the robot's motion, the page shows the planner's place instead. */
const STALE_SECONDS = 3;

/** Follows a robot's pose as the drivers do, but only on the topics of its own namespace. */
export function followPose(node: RosNode, within: (name: string) => string): PlannerPort['poseIn'] {
  const positioning = new Positioning(undefined, wallTime);
  let movedAt = -Infinity;
  for (const [topic, qos] of Object.entries(TF_PROFILES)) {
    node.subscribe('tf2_msgs/msg/TFMessage', within(topic), qos, ({ transforms }) => {
      for (const transform of transforms) if (positioning.addLink(linkOf(transform, qos.latched))) movedAt = wallTime();
    });
  }
  node.subscribe('nav_msgs/msg/Odometry', within('odom'), NEWEST, ({ header, pose }) => {
    if (positioning.addOdometry(fixOf({ header, pose: pose.pose }))) movedAt = wallTime();
  });
  node.subscribe('geometry_msgs/msg/PoseWithCovarianceStamped', within('amcl_pose'), LATCHED, ({ header, pose }) =>
    positioning.addEstimate(fixOf({ header, pose: pose.pose })),
  );
  return (frame) => (wallTime() < movedAt + STALE_SECONDS ? positioning.poseIn(frame) : undefined);
}
