import type { Command } from 'commander';
import { runBatteryNode } from '../../ros/nodes/battery-node.js';
import { enterRos } from '../../ros/setup/enter.js';
import { rosCommand } from '../ros-command.js';

export function define(program: Command): void {
  rosCommand(program, 'battery')
    .description("simulate the mission's battery for a robot in a simulator")
    .argument('<mission>', 'the mission file')
    .action(async (file: string) => {
      await enterRos();
      await runBatteryNode(file);
    });
}
