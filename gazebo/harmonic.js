// Runs a world in an installed Gazebo Harmonic, through ros_gz_bridge.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fixOf } from '../dist/ros/nodes/robot/poses.js';
import { NEWEST } from '../dist/ros/rcl/node.js';
import { PACKAGE_ROOT, prefixWith } from '../dist/ros/setup/prefixes.js';
import { outputOf } from './classic-setup.js';
import { startProgram } from './programs.js';

const BRIDGE = 'lib/ros_gz_bridge/parameter_bridge';

/** Undefined unless the sourced ROS has the bridge, and `gz sim` is there. */
export function harmonicSimulator() {
  const prefix = prefixWith(process.env, BRIDGE);
  if (!prefix || !outputOf('gz', 'sim', '--versions')) return undefined;
  return {
    name: 'Gazebo Harmonic',
    worldOptions: ['--harmonic'],
    start(node, world, { gui, onPose }) {
      const folder = mkdtempSync(join(tmpdir(), 'rondo-gazebo-'));
      writeFileSync(join(folder, 'world.sdf'), world);
      const env = { GZ_IP: '127.0.0.1', GZ_PARTITION: `rondo-${process.pid}` };
      startProgram(node, 'gz sim', ['gz', ['sim', '-r', ...(gui ? [] : ['-s']), join(folder, 'world.sdf')]], env);
      const settings = ['--ros-args', '-p', `config_file:=${join(PACKAGE_ROOT, 'config/gazebo_bridge.yaml')}`];
      startProgram(node, 'parameter_bridge', [join(prefix, BRIDGE), settings], env);
      node.onStop(() => rmSync(folder, { recursive: true, force: true }));
      node.subscribe('nav_msgs/msg/Odometry', 'odom', NEWEST, ({ header, pose }) => {
        const { time, x, y, yaw } = fixOf({ header, pose: pose.pose });
        onPose({ time, x, y, yaw });
      });
      return {};
    },
  };
}
