// The least that an rclnodejs node can do between a RobotState and a NextAction.
import { loadRclnodejs } from '../../dist/ros/rcl/rclnodejs.js';

const { rcl } = loadRclnodejs();
await rcl.init();
const node = new rcl.Node('echo');
const actions = node.createPublisher('rondo_planner/msg/NextAction', 'mission/next_action');
node.createSubscription('rondo_planner/msg/RobotState', 'mission/robot_state', ({ state, step }) => {
  actions.publish({ step: step + 1, state, action: 'echo' });
});
node.spin();
