import type { Command } from 'commander';
import { runRobotNode } from '../../ros/nodes/robot/robot-node.js';
import { robotCommand } from '../ros-command.js';

export function define(program: Command): void {
  robotCommand(program, 'robot', 'run a simulated robot that samples its outcomes from the model', runRobotNode);
}
