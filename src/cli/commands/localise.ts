import type { Command } from 'commander';
import { runLocaliserNode } from '../../ros/nodes/robot/localiser-node.js';
import { robotCommand } from '../ros-command.js';

export function define(program: Command): void {
  robotCommand(program, 'localise', 'report the state that odom or amcl_pose lies in', runLocaliserNode);
}
