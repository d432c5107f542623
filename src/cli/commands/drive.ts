import type { Command } from 'commander';
import { runDriveNode } from '../../ros/nodes/robot/drive-node.js';
import { robotCommand } from '../ros-command.js';

export function define(program: Command): void {
  robotCommand(program, 'drive', 'carry out the planned actions on cmd_vel', runDriveNode);
}
