import type { Model } from '../../../model/model.js';
import { SimulatedRobot } from '../../../robot/simulated-robot.js';
import { seededRandom } from '../../../util/random.js';
import { quote } from '../../../util/text.js';
import type { NextActionMessage } from '../../messages/generated.js';
import { RELIABLE, runNode, type RosNode } from '../../rcl/node.js';
import { followModel, MISSION_FILE_PARAMETER, Reporter } from './robot-link.js';
import { publishReadings } from './sensors.js';

export const ROBOT_NODE = 'simulated_robot';

const PARAMETERS = {
  ...MISSION_FILE_PARAMETER,
  seed: { default: 1, integer: true, min: 0, description: 'The seed of the random outcomes.' },
  step_duration: { default: 0.5, min: 0, max: 3600, dynamic: true, description: 'The seconds that an action takes.' },
} as const;

interface RobotHooks {
  /** Asked before each new order: the seconds that it takes, or undefined to leave it undone. */
  duration: (order: NextActionMessage) => number | undefined;
  done: (order: NextActionMessage, outcome: string) => void;
}

/** Puts a simulated robot on the mission's topics. */
export function connectRobot(node: RosNode, robot: SimulatedRobot, hooks: RobotHooks): void {
  let underWay: { step: number; timer: NodeJS.Timeout } | undefined;
  const reporter = new Reporter(node, () => !underWay);
  const sense = publishReadings(node, () => robot.readings);
  const finish = (order: NextActionMessage): void => {
    underWay = undefined;
    const moved = robot.carryOut(order);
    sense();
    reporter.report(robot.state, moved ? order.step : 0);
    if (moved) hooks.done(order, robot.state);
  };
  node.subscribe('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE, (order) => {
    if (robot.hasDone(order) || order.step === underWay?.step) return;
    clearTimeout(underWay?.timer);
    const seconds = hooks.duration(order);
    if (seconds === 0) finish(order);
    else if (seconds !== undefined) {
      underWay = { step: order.step, timer: setTimeout(() => node.guarded(() => finish(order)), 1000 * seconds) };
    }
  });
  node.onStop(() => clearTimeout(underWay?.timer));
  sense();
  reporter.report(robot.state, 0);
}

export function runRobotNode(missionFile: string | undefined): Promise<void> {
  return runNode(ROBOT_NODE, (node) => {
    const parameters = node.parameters(PARAMETERS);
    let robot: SimulatedRobot | undefined;
    let isOutdated = false;
    const use = (model: Model): void => {
      if (robot) return robot.setModel(model);
      robot = new SimulatedRobot(model, seededRandom(parameters.seed));
      node.log.info(`The robot is in ${quote(robot.state)}. Waiting for the planner's first action.`);
      connectRobot(node, robot, {
        duration: () => (isOutdated ? undefined : parameters.step_duration),
        done: ({ step, state, action }, outcome) =>
          node.log.info(`Step ${step}: ${action} from ${state} to ${outcome}`),
      });
    };
    followModel(node, missionFile ?? parameters.mission_file, use, (isBuilding) => (isOutdated = isBuilding));
  });
}
