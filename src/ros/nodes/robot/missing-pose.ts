import type { Positioning } from '../../../robot/positioning.js';
import { quote } from '../../../util/text.js';
import type { RosNode } from '../../rcl/node.js';

const COMPLAINT_SECONDS = { first: 2, then: 30 };
const GIVE_A_POSE = 'Give one with "2D Pose Estimate" in RViz, or on the topic initialpose.';

/** Why there is no pose in the model's frame, and the cure. The ROS graph shows which localiser is running. */
function cause(node: RosNode, positioning: Positioning, frame: string): string {
  if (positioning.lacksBaseIn(frame)) return 'Start the base, or set "base_frame" to the name that it has in tf.';
  const loose = positioning.looseFrame;
  const rename = loose && `If the model's poses really are in ${quote(loose)}, give that as its "frame".`;
  if (loose && !loose.includes('odom') && !loose.includes('base')) {
    return `Publish the transform between the two. ${rename}`;
  }
  if (node.publishersOf('amcl_pose').length > 0) {
    return `AMCL is silent, as it is until it has been given an initial pose. ${GIVE_A_POSE}`;
  }
  const [waiting] = node.subscribersOf('initialpose');
  if (waiting) return `The node ${quote(waiting.node)} seems to wait for an initial pose. ${GIVE_A_POSE}`;
  if (loose) return `No localiser is running. Start one, such as AMCL or slam_toolbox. ${rename}`;
  return 'Start the robot and its localiser, in the namespace and ROS domain of this node.';
}

/** Logs why there is no pose: soon, whenever the cause changes, and twice a minute. */
export function explainMissingPose(
  node: RosNode,
  positioning: Positioning,
  modelFrame: () => string | undefined,
): void {
  let seconds = 0;
  let said = { text: '', at: 0 };
  node.every(1, () => {
    const frame = modelFrame();
    if (frame === undefined || positioning.poseIn(frame) || ++seconds < COMPLAINT_SECONDS.first) return;
    const problem = positioning.frameProblem(frame);
    const heard = problem ? `No pose: ${problem}.` : 'Waiting for a pose on tf, odom or amcl_pose.';
    const text = `${heard} ${cause(node, positioning, frame)}`;
    if (text === said.text && seconds - said.at < COMPLAINT_SECONDS.then) return;
    said = { text, at: seconds };
    node.log[problem ? 'error' : 'warn'](text);
  });
}
