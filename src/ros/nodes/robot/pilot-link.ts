import { Pilot, type PilotPorts } from '../../../robot/pilot.js';
import { ledgerFromMessage } from '../../messages/ledger-message.js';
import { posesOfPath, ROUTE_TOPIC } from '../../messages/path-message.js';
import { LATCHED, RELIABLE, wallTime, type RosNode } from '../../rcl/node.js';
import { connectJobs } from './job-link.js';
import { Reporter } from './robot-link.js';

export const PILOT_PARAMETERS = {
  planner_timeout: { default: 3, min: 1.5, description: "Seconds without the planner's status before stopping." },
  move_timeout: { default: 300, min: 0, description: 'Seconds after which a move has failed. 0: never.' },
  retry_delay: { default: 1, min: 0, description: 'Seconds of rest after a failed move or job.' },
  job_server: { default: '', description: 'The DoJob action that carries out jobs. Empty: a job is a wait.' },
  job_accept_timeout: { default: 30, min: 1, description: 'Seconds that the job server may take to accept a goal.' },
  repeatable_jobs: { default: '', list: true, description: 'The jobs that may be done again if their end is unknown.' },
  wait_actions: { default: '', list: true, description: 'What wheels cannot do, yet may pass as a wait. *: all.' },
  job_duration: { default: 2, min: 0, dynamic: true, description: 'Seconds that a job takes without a job_server.' },
  timed_jobs: { default: false, description: 'Whether such a job takes as long as the mission says instead.' },
} as const;

const SETTLE_SECONDS = 0.05;

/** A pilot on the mission's topics, which makes its moves by the given means. The caller feeds it poses. */
export function connectPilot(
  node: RosNode,
  legs: Pick<PilotPorts, 'followsEdges' | 'move' | 'halt' | 'isAccountedFor' | 'dock' | 'assumeDocked'>,
): Pilot {
  const settings = node.parameters(PILOT_PARAMETERS);
  let hasLedger = false;
  const expectsLedger = (): boolean => (hasLedger ||= node.publishersOf('mission/ledger').length > 0);
  const stands = (step: number): boolean => pilot.stands(step);
  const jobs = settings.job_server ? connectJobs(node, settings, { expectsLedger, stands }) : undefined;
  const reporter = new Reporter(node, () => pilot.idle);
  const pilot: Pilot = new Pilot(settings, {
    ...legs,
    job: jobs && ((order, done) => jobs.start(order, done)),
    expectsLedger,
    report: (state, step) => reporter.report(state, step),
    warn: (text) => node.log.warn(text),
    robotTime: () => node.now(),
    wallTime,
  });
  node.subscribeInOrder('nav_msgs/msg/Path', ROUTE_TOPIC, [LATCHED], (path) => pilot.hearRoute(posesOfPath(path)));
  node.subscribeInOrder('rondo_planner/msg/NextAction', 'mission/next_action', [RELIABLE], (order) =>
    pilot.hearOrder(order),
  );
  node.subscribe('rondo_planner/msg/Status', 'mission/status', LATCHED, (status) => pilot.hearStatus(status));
  node.subscribe('rondo_planner/msg/Overview', 'mission/overview', LATCHED, ({ closures }) => {
    pilot.keepOut(closures.filter(({ box }) => box.length === 4).map(({ box }) => [box[0], box[1], box[2], box[3]]));
  });
  node.subscribe('rondo_planner/msg/Ledger', 'mission/ledger', RELIABLE, (message) => {
    const ledger = ledgerFromMessage(message);
    if (!ledger) return;
    pilot.hearLedger(ledger);
    jobs?.hearLedger(ledger);
  });
  node.every(SETTLE_SECONDS, () => {
    pilot.settle();
    jobs?.settle();
  });
  return pilot;
}
