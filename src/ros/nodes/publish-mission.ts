import type { SendableMission } from '../../formats/mission/packed.js';
import { InputError } from '../../util/errors.js';
import { modelToMessage } from '../messages/mdp-message.js';
import { fitsMdpMessage, fitsTaskMessage, missionToMessage } from '../messages/mission-message.js';
import { taskToMessage } from '../messages/task-message.js';
import { LATCHED, runNode, type Publisher, type RosNode } from '../rcl/node.js';

const POLL_SECONDS = 0.05;
/** The wait after delivery, in which other subscribers are discovered and the planner takes the messages. */
const LINGER_SECONDS = 1;

type Sender = Omit<Publisher<never>, 'publish'>;

/** Publishes a mission, latched: as a model and a task where those messages hold it, since more programs read them. */
export function publishMission(node: RosNode, { model, task, packed }: SendableMission): Sender[] {
  if (!fitsMdpMessage(model) || !fitsTaskMessage(task)) {
    const message = missionToMessage(packed);
    const missions = node.publisher('rondo_planner/msg/Mission', 'mission/description', LATCHED);
    missions.publish(message);
    return [missions];
  }
  const models = node.publisher('rondo_planner/msg/Mdp', 'mission/mdp', LATCHED);
  const tasks = node.publisher('rondo_planner/msg/Task', 'mission/task', LATCHED);
  models.publish({ ...modelToMessage(model), header: node.header(model.frame) });
  tasks.publish(taskToMessage(task));
  return [models, tasks];
}

interface Delivery {
  /** The seconds to wait for a planner. */
  readonly timeout: number;
  /** Whether to stay until a signal, for planners that start later. */
  readonly keep: boolean;
  delivered: () => void;
}

/** Sends a mission, and ends once the subscribers have acknowledged it. */
export function runPublisher(mission: SendableMission, { timeout, keep, delivered }: Delivery): Promise<void> {
  return runNode('mission_publisher', (node) => {
    const publishers = publishMission(node, mission);
    let waited = 0;
    let settled = 0;
    node.every(POLL_SECONDS, () => {
      if (settled >= LINGER_SECONDS) return;
      const heard = publishers.every((publisher) => publisher.subscriptionCount > 0);
      if (heard && publishers.every((publisher) => publisher.waitForAllAcked(0n))) settled += POLL_SECONDS;
      else waited += POLL_SECONDS;
      if (settled >= LINGER_SECONDS) {
        delivered();
        if (!keep) node.stop();
      } else if (waited > timeout && !keep) {
        const where = `${publishers.at(-1)!.topic} in ROS domain ${process.env.ROS_DOMAIN_ID || 0}`;
        const cure = 'Start "rondo node" there first, or add --keep to wait for it.';
        node.stop(new InputError(`No planner took the mission from ${where} within ${timeout} s. ${cure}`));
      }
    });
  });
}
