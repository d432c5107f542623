import type { Command } from 'commander';
import { enterRos } from '../../ros/setup/enter.js';
import { rosCommand } from '../ros-command.js';

export function define(program: Command): void {
  rosCommand(program, 'node')
    .description('run the planner as the ROS node mission_planner')
    .action(async () => {
      await enterRos();
      const { runPlannerNode } = await import('../../ros/nodes/planner/planner-node.js');
      await runPlannerNode();
    });
}
