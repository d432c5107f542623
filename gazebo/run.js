// `npm run gazebo -- [MISSION] [options]`: the planner, the driver and Gazebo's physics in a closed loop over ROS.
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { EXIT_BAD_INPUT, EXIT_INFEASIBLE } from '../dist/cli/exit.js';
import { positiveNumber, wholeNumber } from '../dist/cli/number-options.js';
import { enterRosWith } from '../dist/cli/ros-mission.js';
import { privateDomain } from '../dist/ros/setup/domain.js';
import { PACKAGE_ROOT } from '../dist/ros/setup/prefixes.js';
import { InputError } from '../dist/util/errors.js';
import { counted, figure } from '../dist/util/words.js';
import { classicSimulator } from './classic.js';
import { harmonicSimulator } from './harmonic.js';
import { Logbook } from './logbook.js';
import { closeTheLoop, DEAD_ENDS, say } from './loop.js';

/** npm runs a script in the package's folder, but the user's paths start where they typed the command. */
const userPath = (path) => resolve(process.env.INIT_CWD ?? '.', path);

function point(text) {
  const numbers = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (numbers.length === 2 && numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError('It must be x,y in metres, such as 4.5,2.');
}

/** Harmonic wherever it can be had, unless `wanted` says which. */
async function chooseSimulator({ simulator: wanted, lidar }) {
  const harmonic = wanted === 'classic' ? undefined : await harmonicSimulator();
  if (harmonic) return harmonic;
  if (wanted === 'classic' && lidar)
    throw new InputError('--lidar needs Gazebo Harmonic. Leave out --simulator classic.');
  if (wanted === 'harmonic' || lidar) {
    const cure =
      'Install it, or put micromamba, mamba or conda on the PATH, and Rondo installs it in its cache folder.';
    throw new InputError(`Gazebo Harmonic${lidar ? ', which --lidar needs,' : ''} is not installed. ${cure}`);
  }
  return classicSimulator();
}

function report(simulator, logbook, status, json) {
  const result = {
    simulator: simulator.id,
    cycles: logbook.cycleEnds.length,
    planned_acpc: status?.acpc ?? null,
    acpc: logbook.perCycle('cost'),
    metres_per_cycle: logbook.perCycle('metres'),
    seconds_per_cycle: logbook.perCycle('seconds'),
    wall_contacts: logbook.pose?.wallContacts ?? null,
    least_battery: logbook.leastBattery ?? null,
  };
  const [metres, seconds] = [figure(result.metres_per_cycle, 4), figure(result.seconds_per_cycle, 4)];
  const lines = [
    `${counted(result.cycles, 'cycle')} in ${simulator.name}. Wall contacts: ${result.wall_contacts ?? 'unknown'}.`,
    `Cost per cycle: planned ${figure(result.planned_acpc)}, observed ${figure(result.acpc)}`,
  ];
  if (result.acpc !== null) lines.push(`Gazebo's poses give ${metres} m and ${seconds} s per cycle.`);
  if (result.least_battery !== null)
    lines.push(`The battery was never below ${Math.floor(100 * result.least_battery)}%.`);
  console.log(json ? JSON.stringify(result) : lines.join('\n'));
}

async function main(given, options) {
  const file = given ? userPath(given) : join(PACKAGE_ROOT, 'config/gazebo_delivery.yaml');
  if (options.gui && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY) {
    throw new InputError('--gui needs a display, and DISPLAY is not set. Leave it out to run without a window.');
  }
  const mission = await enterRosWith(file);
  const simulator = await chooseSimulator(options);
  Object.assign(process.env, await privateDomain());
  say(`Starting ${simulator.name}, the planner and the driver in ROS domain ${process.env.ROS_DOMAIN_ID}.`);
  const logbook = new Logbook(options.trace && userPath(options.trace));
  const status = await closeTheLoop(file, mission, simulator, logbook, options);
  report(simulator, logbook, status, options.json);
  const failure = DEAD_ENDS.includes(status?.phase) ? status.message : logbook.failure;
  if (failure === undefined) return;
  say(failure);
  process.exitCode = EXIT_INFEASIBLE;
}

try {
  await new Command('npm run gazebo --')
    .argument('[mission]', 'the mission file (default: a delivery in a workshop)')
    .option('--cycles <n>', 'how many cycles to run', wholeNumber(1), 5)
    .option('--gui', "open Gazebo's window")
    .option(
      '--speed <factor>',
      'the most simulated seconds a second (default: 2 with --gui, else no limit)',
      positiveNumber,
    )
    .option('--push <x,y>', 'put the robot down there, half way through the run and just into a cycle', point)
    .option('--wait-actions <names>', 'the actions that wheels cannot do and that may pass as a wait, or * for all')
    .option('--lidar', "publish the robot's lidar on scan, which needs Harmonic and OpenGL")
    .addOption(
      new Option('--simulator <name>', 'which Gazebo (default: harmonic, if it can be had)').choices([
        'harmonic',
        'classic',
      ]),
    )
    .option('--trace <file>', "write Gazebo's poses, the orders and the robot's reports, as JSON lines")
    .option('--json', 'print the result as one JSON object')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_BAD_INPUT))
    .action(main)
    .parseAsync();
} catch (error) {
  say(error instanceof InputError ? error.message : error.stack);
  process.exitCode = EXIT_BAD_INPUT;
}
