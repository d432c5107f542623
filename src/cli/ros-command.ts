import { Command, type ParseOptionsResult } from 'commander';
import { enterRos } from '../ros/setup/enter.js';

/** The arguments without the sections from `--ros-args` to `--` or the end, which ROS reads for itself. */
function withoutRosArguments(args: string[]): string[] {
  const start = args.indexOf('--ros-args');
  if (start < 0) return args;
  const end = args.indexOf('--', start);
  return [...args.slice(0, start), ...(end < 0 ? [] : withoutRosArguments(args.slice(end + 1)))];
}

class RosCommand extends Command {
  override parseOptions(args: string[]): ParseOptionsResult {
    return super.parseOptions(withoutRosArguments(args));
  }
}

/** Adds a command that runs a ROS node, and so takes `--ros-args`. */
export function rosCommand(program: Command, name: string): Command {
  const command = new RosCommand(name).copyInheritedSettings(program);
  program.addCommand(command);
  return command.option('--ros-args <args...>', 'remappings and parameters, as for any ROS node');
}

/** Adds a command that runs a node on the robot's side of the planner. */
export function robotCommand(
  program: Command,
  name: string,
  description: string,
  run: (missionFile: string | undefined) => Promise<void>,
): void {
  rosCommand(program, name)
    .description(description)
    .argument('[mission]', 'the mission file; without one, the model comes from mission/mdp')
    .action(async (file?: string) => {
      await enterRos();
      await run(file);
    });
}
