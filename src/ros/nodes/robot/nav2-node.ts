import { Cruise } from '../../../robot/navigation/cruise.js';
import { Docking } from '../../../robot/navigation/docking.js';
import { InputError } from '../../../util/errors.js';
import { MASK_TOPIC } from '../../messages/mask-message.js';
import { LATCHED, runNode, wallTime, type RosNode } from '../../rcl/node.js';
import { hasNav2Interface, Nav2Actions } from './nav2-actions.js';
import { connectPilot } from './pilot-link.js';
import { PoseSource } from './poses.js';
import { warnOfTurnedMap } from './turned-map.js';

const SETTLE_SECONDS = 0.02;

/** Tells Nav2's keep-out filter where the planner's mask is. */
function announceMask(node: RosNode): void {
  if (!hasNav2Interface('CostmapFilterInfo')) return;
  const publisher = node.publisher('nav2_msgs/msg/CostmapFilterInfo', 'mission/keepout_info', LATCHED);
  const filter_mask_topic = node.fullName.replace(/[^/]*$/, MASK_TOPIC);
  publisher.publish({ header: node.header(), type: 0, filter_mask_topic, base: 0, multiplier: 1 });
}

function setUp(node: RosNode, missionFile: string | undefined): void {
  let frame = '';
  const poses = new PoseSource(node, {
    localiser(localiser) {
      frame = localiser.model.frame;
      warnOfTurnedMap(node, localiser.model);
      pilot.setLocaliser(localiser);
    },
    building: (isBuilding) => pilot.expectModel(isBuilding),
    pose(pose) {
      pilot.hearPose(pose);
      cruise.hearPose(pose);
    },
  });
  const actions = new Nav2Actions(
    node,
    () => frame,
    (estimate) => poses.addEstimate(estimate),
  );
  const cruise = new Cruise({
    means: () => actions.means(),
    send: (means, goals, done) => actions.send(means, goals, done),
    warn: (text) => node.log.warn(text),
    wallTime,
  });
  const docking = new Docking(actions);
  const pilot = connectPilot(node, {
    followsEdges: false,
    move: (move, done) => docking.leave(() => cruise.start(move, done), done),
    halt: () => cruise.halt(),
    isAccountedFor: () => cruise.isAhead || docking.isDocked,
    dock: (name, done) => docking.dock(name, done),
    assumeDocked: () => docking.assumeDocked(),
  });
  node.every(SETTLE_SECONDS, () => cruise.settle());
  announceMask(node);
  poses.start(missionFile);
}

export function runNav2Node(missionFile: string | undefined): Promise<void> {
  if (!hasNav2Interface('NavigateToPose')) {
    throw new InputError(
      'This ROS has no nav2_msgs. Install Nav2 (on Ubuntu: sudo apt install ros-jazzy-navigation2), and source its ' +
        'setup.bash. To move a robot without Nav2, use "rondo drive".',
    );
  }
  return runNode('mission_navigator', (node) => setUp(node, missionFile));
}
