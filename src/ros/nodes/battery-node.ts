import { readMission } from '../../formats/mission/mission.js';
import { SimulatedBattery } from '../../robot/simulated-battery.js';
import type { Point } from '../../util/geometry.js';
import { BATTERY_TOPIC } from '../messages/variables.js';
import { LATCHED, NEWEST, runNode, wallTime, type RosNode } from '../rcl/node.js';
import { fixOf } from './robot/poses.js';

/** A reading is sent after this many seconds, on the robot's clock or the wall's, whichever comes first. */
const READING_SECONDS = 0.5;

/** Publishes the battery's readings. Returns the function that tells it where the robot is, and when. */
export function publishBattery(node: RosNode, battery: SimulatedBattery): (point: Point, time: number) => void {
  const publisher = node.publisher('sensor_msgs/msg/BatteryState', BATTERY_TOPIC, LATCHED);
  let sent = { time: -Infinity, wall: -Infinity };
  return (point, time) => {
    battery.follow(point, time);
    if (Math.abs(time - sent.time) < READING_SECONDS && wallTime() - sent.wall < READING_SECONDS) return;
    sent = { time, wall: wallTime() };
    publisher.publish({ header: node.header(), percentage: battery.share, present: true });
  };
}

export function runBatteryNode(missionFile: string): Promise<void> {
  const { model } = readMission(missionFile);
  const battery = SimulatedBattery.of(model);
  return runNode('simulated_battery', (node) => {
    if (!battery) return node.log.info('The mission has no battery, so none is simulated.');
    const follow = publishBattery(node, battery);
    let hasWarned = false;
    node.subscribe('nav_msgs/msg/Odometry', 'odom', NEWEST, ({ header, pose }) => {
      const fix = fixOf({ header, pose: pose.pose });
      if (fix.frame === model.frame) return follow(fix, fix.time);
      if (!hasWarned)
        node.log.error(`odom is in the frame "${fix.frame}". The battery needs the true pose, in "${model.frame}".`);
      hasWarned = true;
    });
  });
}
