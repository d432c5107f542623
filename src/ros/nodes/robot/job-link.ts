import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { JobRunner, type JobAnswer, type JobServer } from '../../../robot/job-runner.js';
import type { DoJobFeedback, DoJobGoal, DoJobResult } from '../../messages/generated.js';
import { RELIABLE, RosNode, wallTime } from '../../rcl/node.js';
import type { RclGoalHandle } from '../../rcl/rclnodejs.js';

/** By the numbers of action_msgs/GoalStatus. */
const ENDINGS: Readonly<Record<number, JobAnswer>> = { 0: 'unknown', 4: 'succeeded', 5: 'canceled', 6: 'aborted' };
/** Of action_msgs/CancelGoal. */
const UNKNOWN_GOAL = 2;
/** How long the end of the process waits for the server to take a cancellation. */
const EXIT_MILLISECONDS = 1000;

/** A job runner on the DoJob action of the name `job_server`, and on mission/job. */
export function connectJobs(
  node: RosNode,
  settings: ConstructorParameters<typeof JobRunner>[0] & { readonly job_server: string },
  planner: { expectsLedger: () => boolean; stands: (step: number) => boolean },
): JobRunner {
  const client = node.actionClient<DoJobResult, DoJobFeedback>('rondo_planner/action/DoJob', settings.job_server);
  const reports = node.publisher('rondo_planner/msg/JobReport', 'mission/job', RELIABLE);
  const idOf = (goal: string): { uuid: Uint8Array } => {
    const uuid = new Uint8Array(16);
    uuid.set(Buffer.from(goal, 'hex').subarray(0, uuid.length));
    return { uuid };
  };
  // A handle is only a goal's id, so one can be made for a goal that another process sent.
  const handleOf = (goal: string): RclGoalHandle<DoJobResult> =>
    new node.rcl.ClientGoalHandle<DoJobResult>(client, idOf(goal), { accepted: true });
  const when = <T>(answer: Promise<T>, use: (value: T) => void): void => {
    answer.then(
      (value) => node.guarded(() => use(value)),
      (error: Error) => node.log.error(`The action "${settings.job_server}" failed: ${error.message}`),
    );
  };
  let wasAvailable = true;
  const server: JobServer = {
    available() {
      const available = client.isActionServerAvailable();
      if (wasAvailable && !available) {
        node.log.warn(`The action server "${settings.job_server}" is not there. Waiting for it.`);
      }
      return (wasAvailable = available);
    },
    send(goal, { action, state, step }) {
      const message: DoJobGoal = { job: action, state, step };
      when(client.sendGoal(message, undefined, idOf(goal)), ({ accepted }) =>
        runner.hearAnswer(goal, accepted ? 'accepted' : 'rejected'),
      );
    },
    ask(goal) {
      const handle = handleOf(goal);
      when(handle.getResult(), ({ message }) => runner.hearAnswer(goal, ENDINGS[handle.status] ?? 'unknown', message));
    },
    cancel(goal) {
      when(handleOf(goal).cancelGoal(), ({ return_code }) => {
        if (return_code !== UNKNOWN_GOAL) runner.hearAnswer(goal, 'cancel_heard');
      });
    },
  };
  const runner: JobRunner = new JobRunner(settings, {
    ...planner,
    server,
    newGoal: () => randomBytes(16).toString('hex'),
    report: (report) => reports.publish({ header: node.header(), ...report }),
    warn: (text) => node.log.error(text),
    wallTime,
  });
  node.onStop(async () => {
    const goal = runner.runningGoal;
    if (goal) await Promise.race([handleOf(goal).cancelGoal(), sleep(EXIT_MILLISECONDS)]);
  });
  return runner;
}
