import type { Fleet } from '../../../ui/live/fleet.js';
import type { CommandAnswer } from '../../../ui/protocol.js';
import type { OverviewMessage, StatusMessage } from '../../messages/generated.js';
import { posesOfPath, ROUTE_TOPIC } from '../../messages/path-message.js';
import { LATCHED, type Client, type RosNode } from '../../rcl/node.js';
import { ModelFetcher } from './model-fetcher.js';
import { newsOf } from './news.js';
import { followPose } from './robot-pose.js';

const ANSWER_SECONDS = 60;
const NO_PLANNER = {
  accepted: false,
  code: 'no_planner',
  message: 'The planner cannot be reached, so nothing was sent. Check that it runs.',
};
const NO_ANSWER = {
  accepted: false,
  code: 'no_answer',
  message: `The planner has not answered in ${ANSWER_SECONDS} seconds. It may still carry the command out.`,
};

function send(client: Client<'rondo_planner/srv/Command'>, command: string): Promise<CommandAnswer> {
  return new Promise((resolve) => {
    if (!client.isServiceServerAvailable()) return resolve(NO_PLANNER);
    setTimeout(resolve, 1000 * ANSWER_SECONDS, NO_ANSWER).unref();
    client.sendRequest({ command }, ({ accepted, code, message }) => resolve({ accepted, code, message }));
  });
}

/** Connects the page to the topics and services of the planner in one namespace. */
export function linkPlanner(node: RosNode, fleet: Fleet, namespace: string): void {
  const within = (name: string): string => `${namespace === '/' ? '' : namespace}/${name}`;
  const commands = node.client('rondo_planner/srv/Command', within('mission/command'));
  const planner = fleet.add(namespace, { command: (text) => send(commands, text), poseIn: followPose(node, within) });
  const models = new ModelFetcher(node, within, planner);
  let status: StatusMessage | undefined;
  let overview: OverviewMessage | undefined;
  node.subscribe('rondo_planner/msg/Status', within('mission/status'), LATCHED, (message) => {
    status = message;
    planner.hear(newsOf(status, overview));
    models.hear(status);
  });
  node.subscribe('rondo_planner/msg/Overview', within('mission/overview'), LATCHED, (message) => {
    overview = message;
    if (status) planner.hear(newsOf(status, overview));
  });
  node.subscribe('nav_msgs/msg/Path', within(ROUTE_TOPIC), LATCHED, (path) => planner.hearRoute(posesOfPath(path)));
}
