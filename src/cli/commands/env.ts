import type { Command } from 'commander';
import { execInRos } from '../../ros/setup/enter.js';

export function define(program: Command): void {
  program
    .command('env')
    .description("run a command with ROS, its python3 with rclpy, and Rondo's messages")
    .argument('<command...>', 'the command and its arguments')
    .passThroughOptions()
    .action((command: string[]) => execInRos(command));
}
