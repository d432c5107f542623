import type { SendableMission } from '../../formats/mission/packed.js';
import { SimulatedRobot } from '../../robot/simulated-robot.js';
import { InputError } from '../../util/errors.js';
import { seededRandom } from '../../util/random.js';
import type { NextActionMessage, StatusMessage } from '../messages/generated.js';
import { LATCHED, runNode, type RosNode } from '../rcl/node.js';
import { startChildNode } from './child-node.js';
import { publishMission } from './publish-mission.js';
import { connectRobot, ROBOT_NODE } from './robot/robot-node.js';

/** Without a number of cycles, the demo ends with the first cycle that ends after this many steps. */
export const DEFAULT_STEPS = 1000;

/** What an action takes while someone watches the page. */
const WATCHED_SECONDS = 0.8;

/** The run so far, by the robot's own account. */
export interface Tally {
  readonly cycles: number;
  readonly steps: number;
  readonly cost: number;
  readonly duration: number;
}

export interface Spectator {
  planning: (status: StatusMessage) => void;
  planned: (status: StatusMessage) => void;
  /** The seconds that the next action is to take, so that a person can follow it. */
  pace: (tally: Tally) => number;
  stepped: (order: NextActionMessage, outcome: string, labels: readonly string[]) => void;
  cycleEnded: (tally: Tally) => void;
  finished: (result: DemoResult) => void;
}

/** The web page, for which the robot slows down, and drives on when the run is over. */
export interface Audience {
  join: (node: RosNode) => void;
  isWatching: () => boolean;
  /** Asked again and again once the run is over. */
  wantsMore: () => boolean;
}

export interface DemoResult extends Tally {
  /** Per label: the steps that ended in a state that has it. */
  readonly visits: ReadonlyMap<string, number>;
  /** The status in which the plan was first ready. */
  readonly plan?: StatusMessage;
  /** The status that ended the run early, because the task cannot be met. */
  readonly failure?: StatusMessage;
}

/** Runs the planner as a child process, and a simulated robot in this one. They share nothing but ROS topics. */
export async function runDemo(
  mission: SendableMission,
  settings: { cycles?: number; seed: number },
  spectator: Spectator,
  audience?: Audience,
): Promise<DemoResult> {
  const robot = new SimulatedRobot(mission.model, seededRandom(settings.seed));
  let cycles = 0;
  let plan: StatusMessage | undefined;
  let failure: StatusMessage | undefined;
  let result: DemoResult | undefined;
  const visits = new Map([...mission.model.labels.keys()].map((label) => [label, 0]));
  const done = (order: NextActionMessage, outcome: string): void => {
    if (result) return;
    const { labels } = robot;
    for (const label of labels) visits.set(label, visits.get(label)! + 1);
    spectator.stepped(order, outcome, labels);
  };
  const tally = (): Tally => ({ cycles, steps: robot.steps, cost: robot.cost, duration: robot.duration });
  const finish = (): DemoResult => {
    if (!result) spectator.finished((result = { ...tally(), visits, plan, failure }));
    return result;
  };
  const pace = (): number => (result || audience?.isWatching() ? WATCHED_SECONDS : spectator.pace(tally()));

  await runNode(ROBOT_NODE, (node) => {
    const duration = (order: NextActionMessage): number | undefined => {
      if (result || order.cycle === cycles) return pace();
      cycles = order.cycle;
      spectator.cycleEnded(tally());
      const enough = settings.cycles === undefined ? robot.steps >= DEFAULT_STEPS : cycles >= settings.cycles;
      if (!enough) return pace();
      finish();
      if (audience?.wantsMore()) return pace();
      node.stop();
      return undefined;
    };
    audience?.join(node);
    node.every(1, () => result && !audience?.wantsMore() && node.stop());
    startChildNode(node, ['node', '--ros-args', '--log-level', 'fatal']);
    publishMission(node, mission);
    node.subscribe('rondo_planner/msg/Status', 'mission/status', LATCHED, (status) => {
      // Someone who has closed the only way can open it again.
      if (plan && audience?.isWatching()) return;
      if (status.phase === 'rejected') node.stop(new InputError(status.message));
      else if (['infeasible', 'violated', 'lost'].includes(status.phase)) {
        failure = status;
        node.stop();
      } else if (status.phase === 'planning') spectator.planning(status);
      else if (status.phase === 'ready' && !plan) {
        plan = status;
        spectator.planned(status);
        connectRobot(node, robot, { duration, done });
      }
    });
  });
  return finish();
}
