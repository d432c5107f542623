import type { Command } from 'commander';
import { runNav2Node } from '../../ros/nodes/robot/nav2-node.js';
import { robotCommand } from '../ros-command.js';

export function define(program: Command): void {
  robotCommand(program, 'nav2', 'carry out the planned moves through Nav2', runNav2Node);
}
