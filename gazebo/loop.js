// The closed loop: the planner, the driver and a simulator's physics, over ROS topics.
import { join } from 'node:path';
import { missionWorld } from '../dist/cli/mission-world.js';
import { printWarnings } from '../dist/cli/warnings.js';
import { choiceNamed } from '../dist/model/choices.js';
import { durationOf } from '../dist/model/model.js';
import { stateFinder } from '../dist/model/names.js';
import { SimulatedBattery } from '../dist/robot/simulated-battery.js';
import { publishBattery } from '../dist/ros/nodes/battery-node.js';
import { startChildNode } from '../dist/ros/nodes/child-node.js';
import { publishMission } from '../dist/ros/nodes/publish-mission.js';
import { LATCHED, RELIABLE, runNode } from '../dist/ros/rcl/node.js';
import { PACKAGE_ROOT } from '../dist/ros/setup/prefixes.js';
import { withoutValues } from '../dist/site/variables/places.js';
import { figure } from '../dist/util/words.js';
import { bridge } from './lockstep.js';

/** The push comes this far into a cycle, by whichever is reached first. A roadmap's whole cycle may be four steps. */
const PUSH_AFTER = { steps: 5, metres: 2.5 };
export const DEAD_ENDS = ['rejected', 'infeasible', 'violated', 'lost'];

export const say = (line) => process.stderr.write(`${line}\n`);

/** The driver answers every pose. A slow node is no fault here, since the physics waits for it. */
const LOCKSTEP_PARAMETERS = { keep_braking: true, odom_timeout: 600, planner_timeout: 600, retry_delay: 0 };

function startRondo(node, mission, waitActions = '') {
  const parameters = Object.entries({ ...LOCKSTEP_PARAMETERS, wait_actions: waitActions });
  const settings = [
    ...['--params-file', join(PACKAGE_ROOT, 'config/gazebo_params.yaml'), '--log-level', 'warn'],
    ...parameters.flatMap(([name, value]) => ['-p', `${name}:=${JSON.stringify(value)}`]),
  ];
  // Hearing the clock takes time, and only deadlines and a battery go by it.
  const clock = `use_sim_time:=${mission.model.origin !== undefined}`;
  startChildNode(node, ['node', '--ros-args', '-p', clock, '--log-level', 'fatal']);
  startChildNode(node, ['drive', '--ros-args', ...settings]);
  publishMission(node, mission);
}

/** Returns the function that says how long an order takes. For an order from another model, its cost has to do. */
function orderDurations(missionModel) {
  const model = withoutValues(missionModel);
  const findState = stateFinder(model.states);
  return ({ state, action, cost }) => {
    const choice = findState(state) < 0 ? -1 : choiceNamed(model, findState(state), action);
    return choice < 0 ? cost : durationOf(model, choice);
  };
}

/** Runs until enough cycles have ended, and returns the planner's last status. */
export async function closeTheLoop(file, mission, simulator, logbook, options) {
  const { cycles, gui, lidar = false, speed = gui ? 2 : Infinity } = options;
  const world = missionWorld(file, simulator.worldOptions({ gui, lidar }));
  printWarnings(world.warnings.filter((warning) => !mission.warnings.includes(warning)));
  const battery = SimulatedBattery.of(mission.model);
  let { push } = options;
  let status;
  // A pause withdraws the open order.
  const hasOrder = () => logbook.hasOpenOrder && status?.action !== '';
  const durationOfOrder = orderDurations(mission.model);
  await runNode('gazebo_loop', (node) => {
    const followRobot = battery && publishBattery(node, battery);
    const pushIfDue = () => {
      const { steps, metres } = logbook.intoCycle;
      if (!push || logbook.cycleEnds.length < cycles / 2) return;
      if (steps < PUSH_AFTER.steps && metres < PUSH_AFTER.metres) return;
      say(`Pushing the robot to (${push.join(', ')}).`);
      logbook.expectPush(push);
      lockstep.putDown(push);
      push = undefined;
    };
    const onPose = (pose) => {
      followRobot?.(pose, pose.time);
      logbook.addPose(battery ? { ...pose, battery: battery.share } : pose);
      if (!hasOrder()) logbook.excuseStanding();
      if (logbook.failure) node.stop();
      else pushIfDue();
    };
    const channel = simulator.start(node, world.sdf, { gui, lidar });
    const lockstep = bridge(node, channel, { frame: mission.model.frame, speed, lidar, onPose, hasOrder });
    startRondo(node, mission, options.waitActions);
    node.subscribe('rondo_planner/msg/RobotState', 'mission/robot_state', RELIABLE, (report) => {
      if (logbook.addReport(report)) lockstep.expectOrder();
    });
    node.subscribe('rondo_planner/msg/Status', 'mission/status', LATCHED, (newest) => {
      status = newest;
      if (DEAD_ENDS.includes(status.phase)) node.stop();
    });
    node.subscribe('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE, (order) => {
      if (logbook.pose && logbook.addOrder(order, durationOfOrder(order)))
        say(`Cycle ${order.cycle} ends after ${figure(logbook.pose.time, 3)} s.`);
      if (order.cycle >= cycles) node.stop();
      else lockstep.resume();
    });
  });
  if (push) say('The run ended before the push was due, which is just into the first cycle of its second half.');
  return status;
}
