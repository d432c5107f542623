// `npm run gazebo -- [MISSION] [options]`: the planner, the driver and Gazebo's physics in a closed loop over ROS.
import { execFileSync } from 'node:child_process';
import { join, resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { EXIT_BAD_INPUT, EXIT_INFEASIBLE } from '../dist/cli/exit.js';
import { positiveNumber, wholeNumber } from '../dist/cli/number-options.js';
import { enterRosWith } from '../dist/cli/ros-mission.js';
import { startChildNode } from '../dist/ros/nodes/child-node.js';
import { publishMission } from '../dist/ros/nodes/publish-mission.js';
import { LATCHED, RELIABLE, runNode } from '../dist/ros/rcl/node.js';
import { privateDomain } from '../dist/ros/setup/domain.js';
import { PACKAGE_ROOT } from '../dist/ros/setup/prefixes.js';
import { InputError } from '../dist/util/errors.js';
import { counted, figure } from '../dist/util/words.js';
import { classicSimulator } from './classic.js';
import { harmonicSimulator } from './harmonic.js';
import { Logbook } from './logbook.js';

const PUSH_AFTER_STEPS = 5;
const DEAD_ENDS = ['rejected', 'infeasible', 'violated', 'lost'];

/** npm runs a script in the package's folder, but the user's paths start where they typed the command. */
const userPath = (path) => resolve(process.env.INIT_CWD ?? '.', path);
const say = (line) => process.stderr.write(`${line}\n`);

function point(text) {
  const numbers = text.split(',').map((part) => (part.trim() === '' ? NaN : Number(part)));
  if (numbers.length === 2 && numbers.every(Number.isFinite)) return numbers;
  throw new InvalidArgumentError('It must be x,y in metres, such as 4.5,2.');
}

function worldOf(file, simulator) {
  const command = [join(PACKAGE_ROOT, 'dist/cli/main.js'), 'world', file, ...simulator.worldOptions];
  try {
    return execFileSync(process.execPath, command, { maxBuffer: Infinity });
  } catch {
    throw new InputError('Without a world there is nothing to simulate.');
  }
}

/** Runs until enough cycles have ended, and returns the planner's last status. */
async function closeTheLoop(file, mission, simulator, logbook, { cycles, push, gui, speed = gui ? 2 : Infinity }) {
  const world = worldOf(file, simulator);
  let status;
  await runNode('gazebo_loop', (node) => {
    const onPose = (pose) => {
      logbook.addPose(pose);
      if (logbook.failure) node.stop();
    };
    const { putDown } = simulator.start(node, world, { frame: mission.model.frame, gui, speed, onPose });
    if (push && !putDown) throw new InputError('--push works only with Gazebo 11.');
    const settings = ['--params-file', join(PACKAGE_ROOT, 'config/gazebo_params.yaml'), '--log-level', 'warn'];
    startChildNode(node, ['node', '--ros-args', '--log-level', 'fatal']);
    startChildNode(node, ['drive', '--ros-args', ...settings]);
    publishMission(node, mission);
    node.subscribe('rondo_planner/msg/RobotState', 'mission/robot_state', RELIABLE, (report) =>
      logbook.addReport(report),
    );
    node.subscribe('rondo_planner/msg/Status', 'mission/status', LATCHED, (newest) => {
      status = newest;
      if (DEAD_ENDS.includes(status.phase)) node.stop();
    });
    node.subscribe('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE, (order) => {
      if (logbook.pose && logbook.addOrder(order))
        say(`Cycle ${order.cycle} ends after ${figure(logbook.pose.time, 3)} s.`);
      if (order.cycle >= cycles) node.stop();
      else if (push && order.cycle >= cycles / 2 && logbook.stepsIntoCycle >= PUSH_AFTER_STEPS) {
        say(`Pushing the robot from ${order.state} to (${push.join(', ')}).`);
        logbook.expectPush(push);
        putDown(push);
        push = undefined;
      }
    });
  });
  return status;
}

function report(simulator, logbook, status, json) {
  const result = {
    simulator: simulator.name,
    cycles: logbook.cycleEnds.length,
    planned_acpc: status?.acpc ?? null,
    acpc: logbook.perCycle('cost'),
    metres_per_cycle: logbook.perCycle('metres'),
    seconds_per_cycle: logbook.perCycle('seconds'),
    wall_contacts: logbook.pose?.wallContacts ?? null,
  };
  const [metres, seconds] = [figure(result.metres_per_cycle, 4), figure(result.seconds_per_cycle, 4)];
  const lines = [
    `${counted(result.cycles, 'cycle')} in ${simulator.name}. Wall contacts: ${result.wall_contacts ?? 'unknown'}.`,
    `Cost per cycle: planned ${figure(result.planned_acpc)}, observed ${figure(result.acpc)}`,
  ];
  if (result.acpc !== null) lines.push(`Gazebo's poses give ${metres} m and ${seconds} s per cycle.`);
  console.log(json ? JSON.stringify(result) : lines.join('\n'));
}

async function main(given, options) {
  const file = given ? userPath(given) : join(PACKAGE_ROOT, 'config/gazebo_delivery.yaml');
  const mission = await enterRosWith(file);
  const simulator = harmonicSimulator() ?? (await classicSimulator());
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
    .option('--trace <file>', "write Gazebo's poses and the robot's reports, as JSON lines")
    .option('--json', 'print the result as one JSON object')
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT_BAD_INPUT))
    .action(main)
    .parseAsync();
} catch (error) {
  say(error instanceof InputError ? error.message : error.stack);
  process.exitCode = EXIT_BAD_INPUT;
}
