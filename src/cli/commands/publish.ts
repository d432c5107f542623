import type { Command } from 'commander';
import { runPublisher } from '../../ros/nodes/publish-mission.js';
import { positiveNumber } from '../number-options.js';
import { rosCommand } from '../ros-command.js';
import { enterRosWith } from '../ros-mission.js';

export function define(program: Command): void {
  rosCommand(program, 'publish')
    .description('send a mission to a running planner node')
    .argument('<mission>', 'the mission file')
    .option('--timeout <seconds>', 'how long to wait for a planner', positiveNumber, 60)
    .option('--keep', 'keep the mission latched until Ctrl-C, for nodes that start later')
    .action(async (file: string, { timeout, keep = false }: { timeout: number; keep?: boolean }) => {
      const delivered = (): void => console.log(`Sent ${file}. The planner answers on mission/status.`);
      await runPublisher(await enterRosWith(file), { timeout, keep, delivered });
    });
}
