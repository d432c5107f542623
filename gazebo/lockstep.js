// Puts a simulator's robot on ROS topics, in lockstep with its driver. plugins/channel.hh is the other end.
import { createInterface } from 'node:readline';
import { ROBOT } from '../dist/formats/sdf/robot.js';
import { poseMessage } from '../dist/ros/messages/standard.js';
import { RELIABLE, wallTime } from '../dist/ros/rcl/node.js';

/** How long physics waits for the driver's answer to a pose, and for the planner's answer to a report. */
const PATIENCE_SECONDS = 2;
/** While the robot stands and has no order, the driver may not be there yet. */
const IDLE_PATIENCE_SECONDS = 0.05;
const BASE_FRAME = 'base_link';

const stampOf = (time) => ({ sec: Math.floor(time), nanosec: Math.round((time % 1) * 1000) * 1e6 });
/** C++ writes a ray that hits nothing as "inf". */
const numberOf = (word) => Number(word.replace('inf', 'Infinity'));

/** Returns a function that publishes a pose as /clock, odom and /tf. */
function poseTopics(node, frame) {
  const clock = node.publisher('rosgraph_msgs/msg/Clock', '/clock', RELIABLE);
  const odometry = node.publisher('nav_msgs/msg/Odometry', 'odom', RELIABLE);
  const tf = node.publisher('tf2_msgs/msg/TFMessage', '/tf', RELIABLE);
  return ({ time, x, y, yaw }) => {
    const frames = { header: { stamp: stampOf(time), frame_id: frame }, child_frame_id: BASE_FRAME };
    const pose = poseMessage(x, y, yaw);
    clock.publish({ clock: frames.header.stamp });
    tf.publish({ transforms: [{ ...frames, transform: { translation: pose.position, rotation: pose.orientation } }] });
    odometry.publish({ ...frames, pose: { pose } });
  };
}

function scanMessage([time, angle_min, angle_increment, range_min, range_max, ...ranges]) {
  const header = { stamp: stampOf(time), frame_id: BASE_FRAME };
  const angle_max = angle_min + angle_increment * (ranges.length - 1);
  return { header, angle_min, angle_max, angle_increment, range_min, range_max, ranges };
}

/**
 * Physics advances one period for each command, and stands still between a report and the next order. So a slow
 * machine makes the run longer and not the robot worse. While there is no order, as in a pause, time passes as on the
 * wall clock. Call `expectOrder` when the robot has answered an order, and `resume` when the next has come.
 */
export function bridge(node, channel, { frame, speed, lidar, onPose, hasOrder }) {
  const publishPose = poseTopics(node, frame);
  const scans = lidar && node.publisher('sensor_msgs/msg/LaserScan', 'scan', RELIABLE);
  let wheels = [0, 0];
  let putDownAt = [];
  /** The simulated time of the last answer, and when that answer was due on the wall clock. */
  let paced = { time: 0, dueAt: -Infinity };
  /** The pose that the simulator wants an answer to. */
  let waiting;
  let orderDueAt = -Infinity;

  const advance = () => {
    if (!waiting) return;
    const { time, timer } = waiting;
    clearTimeout(timer);
    waiting = undefined;
    const factor = hasOrder() ? speed : Math.min(speed, 1);
    // Time that was lost, such as in a pause, is not made up for.
    paced = { time, dueAt: Math.max(wallTime(), paced.dueAt + (time - paced.time) / factor) };
    const early = paced.dueAt - wallTime();
    const answer = () => channel.write(`${[...wheels, ...putDownAt.splice(0)].join(' ')}\n`);
    if (early > 0) setTimeout(answer, 1000 * early);
    else answer();
  };
  const resume = () => {
    if (waiting?.isAnswered && (hasOrder() || wallTime() > orderDueAt)) advance();
  };
  node.subscribe('geometry_msgs/msg/Twist', 'cmd_vel', RELIABLE, ({ linear, angular }) => {
    wheels = [-1, 1].map((side) => (linear.x + (side * angular.z * ROBOT.wheelSeparation) / 2) / ROBOT.wheelRadius);
    if (waiting) waiting.isAnswered = true;
    resume();
  });
  const hearPose = ([time, x, y, yaw, wallContacts]) => {
    onPose({ time, x, y, yaw, wallContacts });
    publishPose({ time, x, y, yaw });
    const isIdle = !hasOrder() && wallTime() > orderDueAt && wheels.every((wheel) => wheel === 0);
    waiting = { time, timer: setTimeout(advance, 1000 * (isIdle ? IDLE_PATIENCE_SECONDS : PATIENCE_SECONDS)) };
  };
  const hear = (line) => {
    const [kind, ...words] = line.split(' ');
    if (kind === 'pose') hearPose(words.map(numberOf));
    else scans.publish(scanMessage(words.map(numberOf)));
  };
  // The server's end is reported by `startProgram`, so a broken channel needs no word of its own.
  createInterface({ input: channel })
    .on('error', () => {})
    .on('line', (line) => node.guarded(() => hear(line)));
  node.onStop(() => clearTimeout(waiting?.timer));
  return {
    putDown: (point) => (putDownAt = [...point]),
    expectOrder: () => (orderDueAt = wallTime() + PATIENCE_SECONDS),
    resume,
  };
}
