import { goalByGoal } from '../../../robot/waypoint-goals.js';
import { InputError } from '../../../util/errors.js';
import { poseMessage, type PoseStamped } from '../../messages/standard.js';
import { ActionClient } from '../../rcl/action-client.js';
import { runNode, type RosNode } from '../../rcl/node.js';
import { installedDefinitions } from '../../setup/interfaces.js';
import { connectPilot } from './pilot-link.js';
import { PoseSource } from './poses.js';

export const NAV2_PARAMETERS = {
  navigate_action: { default: 'navigate_to_pose', description: "The name of Nav2's NavigateToPose action." },
  behavior_tree: { default: '', description: "The behaviour tree of each goal. Empty: Nav2's default." },
} as const;

const CANCEL_PATIENCE_SECONDS = 5;

/** On Humble the result is empty. */
interface NavigateResult {
  readonly error_code?: number;
  readonly error_msg?: string;
}

function setUp(node: RosNode, missionFile: string | undefined): void {
  const { navigate_action, behavior_tree } = node.parameters(NAV2_PARAMETERS);
  let frame = '';
  const poses = new PoseSource(node, {
    localiser(localiser) {
      frame = localiser.model.frame;
      pilot.setLocaliser(localiser);
    },
    building: (isBuilding) => pilot.expectModel(isBuilding),
    pose: (pose) => pilot.hearPose(pose),
  });
  const client = new ActionClient<NavigateResult, { current_pose: PoseStamped }>(node, {
    type: 'nav2_msgs/action/NavigateToPose',
    name: navigate_action,
    patience: CANCEL_PATIENCE_SECONDS,
    explain: ({ error_code, error_msg }) => [error_msg, error_code && `(code ${error_code})`].filter(Boolean).join(' '),
    feedback({ current_pose }) {
      if (current_pose.header.frame_id === frame) poses.addEstimate(current_pose);
    },
  });
  const pilot = connectPilot(node, {
    followsEdges: false,
    move: (move, done) =>
      goalByGoal(move, done, ({ x, y, yaw }, ended) => {
        const pose = poseMessage(x, y, yaw);
        return client.start(() => ({ pose: { header: node.header(frame), pose }, behavior_tree }), ended);
      }),
  });
  poses.start(missionFile);
}

export function runNav2Node(missionFile: string | undefined): Promise<void> {
  if (!installedDefinitions(process.env, 'nav2_msgs').includes('NavigateToPose')) {
    throw new InputError(
      'This ROS has no nav2_msgs. Install Nav2 (on Ubuntu: sudo apt install ros-jazzy-navigation2), and source its ' +
        'setup.bash. To move a robot without Nav2, use "rondo drive".',
    );
  }
  return runNode('mission_navigator', (node) => setUp(node, missionFile));
}
