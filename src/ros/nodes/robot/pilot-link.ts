import type { Done, GoalHandle, HeardOrder } from '../../../robot/goal-handle.js';
import { Pilot, type PilotPorts } from '../../../robot/pilot.js';
import type { DoJobFeedback, DoJobGoal, DoJobResult } from '../../messages/generated.js';
import { ActionClient } from '../../rcl/action-client.js';
import { LATCHED, RELIABLE, wallTime, type RosNode } from '../../rcl/node.js';
import { Reporter } from './robot-link.js';

export const PILOT_PARAMETERS = {
  planner_timeout: { default: 3, min: 1.5, description: "Seconds without the planner's status before stopping." },
  move_timeout: { default: 300, min: 0, description: 'Seconds after which a move has failed. 0: never.' },
  retry_delay: { default: 1, min: 0, description: 'Seconds of rest after a failed move or job.' },
  job_server: { default: '', description: 'The DoJob action that carries out jobs. Empty: a job is a wait.' },
  job_duration: { default: 2, min: 0, dynamic: true, description: 'Seconds that a job takes without a job_server.' },
} as const;

const SETTLE_SECONDS = 0.05;

function jobRunner(node: RosNode, name: string): (order: HeardOrder, done: Done) => GoalHandle {
  const client = new ActionClient<DoJobResult, DoJobFeedback>(node, {
    type: 'rondo_planner/action/DoJob',
    name,
    // A job that cannot be interrupted must be seen to its end: the task depends on whether it was done.
    patience: Infinity,
    explain: ({ message }) => message,
  });
  return ({ action, state, step }, done) => client.start((): DoJobGoal => ({ job: action, state, step }), done);
}

/** A pilot on the mission's topics, which makes its moves by the given means. The caller feeds it poses. */
export function connectPilot(node: RosNode, legs: Pick<PilotPorts, 'followsEdges' | 'move'>): Pilot {
  const settings = node.parameters(PILOT_PARAMETERS);
  const reporter = new Reporter(node, () => pilot.idle);
  const pilot: Pilot = new Pilot(settings, {
    ...legs,
    job: settings.job_server ? jobRunner(node, settings.job_server) : undefined,
    report: (state, step) => reporter.report(state, step),
    warn: (text) => node.log.warn(text),
    robotTime: () => node.now(),
    wallTime,
  });
  node.subscribe('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE, (order) => pilot.hearOrder(order));
  node.subscribe('rondo_planner/msg/Status', 'mission/status', LATCHED, (status) => pilot.hearStatus(status));
  node.every(SETTLE_SECONDS, () => pilot.settle());
  return pilot;
}
