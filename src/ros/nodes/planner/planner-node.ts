import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkpointFile } from '../../../formats/stored/checkpoint.js';
import { readTask } from '../../../formats/task.js';
import type { InputKind } from '../../../supervisor/inputs.js';
import { Supervisor } from '../../../supervisor/supervisor.js';
import { InputError } from '../../../util/errors.js';
import { Throttle } from '../../../util/throttle.js';
import { actionMessage } from '../../messages/action-message.js';
import { jobReportFromMessage } from '../../messages/ledger-message.js';
import { taskFromMessage } from '../../messages/task-message.js';
import { RELIABLE, runNode, wallTime, type RosNode } from '../../rcl/node.js';
import { CountsKeeper } from './counts-keeper.js';
import { publishLedger } from './ledger-publisher.js';
import { publishMarkers } from './marker-publisher.js';
import { ModelIntake } from './model-intake.js';
import { ModelKeeper } from './model-keeper.js';
import { linkOperator } from './operator-link.js';
import { misspellings, PLANNER_PARAMETERS, type PlannerParameters } from './parameters.js';
import { RoutePublisher } from './route-publisher.js';
import { INPUT_TOPICS, watchSilentInputs } from './silent-inputs.js';
import { StatusPublisher } from './status-publisher.js';
import { hearVariables } from './variable-topics.js';
import { defaultMemoryLimit, MEGABYTE } from './worker/memory.js';
import type { StartingMission } from './worker/starting-mission.js';
import { WorkerThread } from './worker/worker-thread.js';

const TICK_SECONDS = 0.1;
const COUNTS_SECONDS = 5;
const INPUT_RATE = { perSecond: 10, burst: 30 };

/** Connects the supervisor, which decides everything, to topics, timers, files and a worker thread. */
class PlannerNode {
  private readonly parameters: PlannerParameters;
  private readonly supervisor: Supervisor;
  private readonly status: StatusPublisher;
  private readonly models: ModelKeeper;
  private readonly modelFile: string;
  private readonly reader: WorkerThread;
  private readonly throttles = { model: new Throttle(INPUT_RATE, wallTime), task: new Throttle(INPUT_RATE, wallTime) };

  constructor(private readonly node: RosNode) {
    const parameters = (this.parameters = node.parameters(PLANNER_PARAMETERS));
    const { checkpoint_file, learning } = parameters;
    if (parameters.learning_file && resolve(parameters.learning_file) === resolve(checkpoint_file)) {
      throw new InputError('parameters "learning_file" and "checkpoint_file" must name different files');
    }
    this.modelFile = checkpoint_file && `${checkpoint_file}.model`;
    this.reader = this.newThread();
    const actions = node.publisher('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE);
    const routes = new RoutePublisher(node);
    const counts = learning ? new CountsKeeper(parameters) : undefined;
    const [thread, router] = [this.newThread(), this.newThread()];
    this.supervisor = new Supervisor({
      readTask,
      planner: { start: (request, listener) => thread.start('plan', request, listener), stop: () => thread.stop() },
      router: { start: (request, listener) => router.start('errand', request, listener), stop: () => router.stop() },
      checkpoints: checkpoint_file ? checkpointFile(checkpoint_file) : undefined,
      startAgain: () => {
        this.models.startFrom(undefined);
        setImmediate(() => node.guarded(() => this.readStartingMission()));
      },
      learner: counts?.learner,
      wallTime,
      robotTime: () => node.now(),
      actionTimeout: () => parameters.action_timeout,
      retryAfter: () => parameters.retry_blocked_after,
      send: (order, details) => {
        routes.announce(details);
        actions.publish(actionMessage(node.header(details.model.frame), order, details));
      },
    });
    routes.follow(this.supervisor);
    publishLedger(node, this.supervisor);
    this.status = new StatusPublisher(node, this.supervisor, wallTime);
    this.models = new ModelKeeper(node, this.supervisor, this.modelFile, this.newThread());
    if (counts) this.keepCounts(counts);
    for (const text of misspellings(node.overrides.keys())) this.supervisor.warn(text, text);
  }

  start(): void {
    const { node, supervisor, status } = this;
    const intake = new ModelIntake(supervisor, this.models, this.newThread(), () => status.beat({ early: true }));
    node.subscribeLatchedOrNot('rondo_planner/msg/Mdp', INPUT_TOPICS.model, (message) => {
      this.admit('model', () => intake.take(message));
    });
    node.subscribeLatchedOrNot('rondo_planner/msg/Task', INPUT_TOPICS.task, (message, id) => {
      this.admit('task', () => intake.takeTask(taskFromMessage(message), id));
    });
    node.subscribeLatchedOrNot('rondo_planner/msg/Mission', INPUT_TOPICS.mission, (message, id) => {
      this.admit('model', () => intake.takeMission(message, id));
    });
    node.subscribeInOrder('rondo_planner/msg/RobotState', 'mission/robot_state', [RELIABLE], ({ state, step }) => {
      supervisor.report({ state, step });
    });
    node.subscribe('rondo_planner/msg/JobReport', 'mission/job', RELIABLE, (message) => {
      supervisor.reportJob(jobReportFromMessage(message));
    });
    linkOperator(node, supervisor, () => this.models.source());
    node.every(TICK_SECONDS, () => status.beat());
    node.every(TICK_SECONDS, () => {
      for (const throttle of Object.values(this.throttles)) throttle.flush();
      supervisor.tick();
    });
    hearVariables(node, supervisor);
    publishMarkers(node, supervisor);
    node.onStop(() => status.farewell());
    watchSilentInputs(node, supervisor);
    this.readStartingMission();
    status.beat();
  }

  private newThread(): WorkerThread {
    const memoryLimit = (): number => this.parameters.memory_limit_mb * MEGABYTE || defaultMemoryLimit();
    const thread = new WorkerThread(memoryLimit, (callback) => this.node.guarded(callback));
    this.node.onStop(() => thread.close());
    return thread;
  }

  private keepCounts(counts: CountsKeeper): void {
    const save = (): void => {
      counts.save();
      if (counts.problem) this.supervisor.warn('counts', counts.problem);
    };
    save();
    this.node.every(COUNTS_SECONDS, save);
    this.node.onStop(save);
  }

  private admit(kind: InputKind, take: () => void): void {
    const kept = this.throttles[kind].offer(() => {
      take();
      this.status.publish();
    });
    if (kept) return;
    const rule = `more than ${INPUT_RATE.perSecond} a second. Only the newest is read, and the others are refused.`;
    this.supervisor.warn(`${kind} flood`, `A flood of ${kind}s: ${rule}`);
  }

  /** In a thread of its own, since a large map takes seconds. */
  private readStartingMission(): void {
    const { supervisor, models, reader, modelFile } = this;
    const missionFile = this.parameters.mission_file;
    const done = (start: StartingMission): void => {
      void reader.close();
      models.startFrom(start);
      if (start.warnings.length > 0) supervisor.warn('mission file', start.warnings.join('\n'));
      supervisor.setStartingMission(start.model, start.task, start.digest);
      if (start.problem !== undefined) supervisor.refuse('model', start.problem);
    };
    const nothing = { restored: false, warnings: [] };
    const failed = (problem: string): void => done({ ...nothing, problem });
    if (missionFile || existsSync(modelFile)) reader.start('read', { missionFile, modelFile }, { done, failed });
    else done(nothing);
  }
}

/** Runs the node `mission_planner` until a signal. */
export function runPlannerNode(): Promise<void> {
  return runNode('mission_planner', (node) => new PlannerNode(node).start());
}
