import { resolve } from 'node:path';
import { checkpointFile } from '../../../formats/stored/checkpoint.js';
import { readTask } from '../../../formats/task.js';
import type { InputKind } from '../../../supervisor/inputs.js';
import { Supervisor } from '../../../supervisor/supervisor.js';
import { InputError } from '../../../util/errors.js';
import { Throttle } from '../../../util/throttle.js';
import { actionMessage } from '../../messages/action-message.js';
import { taskFromMessage } from '../../messages/task-message.js';
import { RELIABLE, runNode, wallTime, type RosNode } from '../../rcl/node.js';
import { CountsKeeper } from './counts-keeper.js';
import { claimFile } from './file-claim.js';
import { publishMarkers } from './marker-publisher.js';
import { ModelIntake } from './model-intake.js';
import { misspellings, PLANNER_PARAMETERS, type PlannerParameters } from './parameters.js';
import { StatusPublisher } from './status-publisher.js';
import { defaultMemoryLimit, MEGABYTE } from './worker/memory.js';
import { WorkerThread } from './worker/worker-thread.js';

const TICK_SECONDS = 0.1;
const COUNTS_SECONDS = 5;
const INPUT_RATE = { perSecond: 10, burst: 30 };

/** Connects the supervisor, which decides everything, to topics, timers, files and a worker thread. */
class PlannerNode {
  private readonly parameters: PlannerParameters;
  private readonly supervisor: Supervisor;
  private readonly status: StatusPublisher;
  private readonly throttles = { model: new Throttle(INPUT_RATE, wallTime), task: new Throttle(INPUT_RATE, wallTime) };

  constructor(private readonly node: RosNode) {
    const parameters = (this.parameters = node.parameters(PLANNER_PARAMETERS));
    const { checkpoint_file, learning } = parameters;
    this.claimFiles();
    const actions = node.publisher('rondo_planner/msg/NextAction', 'mission/next_action', RELIABLE);
    const counts = learning ? new CountsKeeper(parameters) : undefined;
    const thread = this.newThread();
    this.supervisor = new Supervisor({
      readTask,
      planner: { start: (request, listener) => thread.start('plan', request, listener), stop: () => thread.stop() },
      checkpoints: checkpoint_file ? checkpointFile(checkpoint_file) : undefined,
      learner: counts?.learner,
      wallTime,
      robotTime: () => node.now(),
      actionTimeout: () => parameters.action_timeout,
      send: (order, details) => actions.publish(actionMessage(node.header(details.model.frame), order, details)),
    });
    this.status = new StatusPublisher(node, this.supervisor, wallTime);
    if (counts) this.keepCounts(counts);
    for (const text of misspellings(node.overrides.keys())) this.supervisor.warn(text, text);
  }

  start(): void {
    const { node, supervisor, status } = this;
    const intake = new ModelIntake(supervisor, this.newThread(), () => status.beat({ early: true }));
    node.subscribeLatchedOrNot('rondo_planner/msg/Mdp', 'mission/mdp', (message) => {
      this.admit('model', () => intake.take(message));
    });
    node.subscribeLatchedOrNot('rondo_planner/msg/Task', 'mission/task', (message) => {
      this.admit('task', () => supervisor.setTask(taskFromMessage(message)));
    });
    node.subscribe('rondo_planner/msg/RobotState', 'mission/robot_state', RELIABLE, ({ state, step }) => {
      supervisor.report({ state, step });
    });
    node.subscribe('std_msgs/msg/String', 'mission/command', RELIABLE, ({ data }) => supervisor.command(data));
    node.every(TICK_SECONDS, () => status.beat());
    node.every(TICK_SECONDS, () => {
      for (const throttle of Object.values(this.throttles)) throttle.flush();
      supervisor.tick();
    });
    publishMarkers(node, supervisor);
    node.onStop(() => status.farewell());
    if (this.parameters.mission_file) this.readMissionFile(this.parameters.mission_file);
    status.beat();
  }

  private claimFiles(): void {
    const { checkpoint_file, learning_file } = this.parameters;
    if (learning_file && resolve(learning_file) === resolve(checkpoint_file)) {
      throw new InputError('parameters "learning_file" and "checkpoint_file" must name different files');
    }
    for (const file of [checkpoint_file, learning_file].filter(Boolean)) {
      const problem = `${file}: another planner node is using this file. Stop it, or give each robot its own file.`;
      claimFile(file, () => this.node.stop(new InputError(problem)));
    }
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
  private readMissionFile(file: string): void {
    const { supervisor } = this;
    const thread = this.newThread();
    thread.start('read', file, {
      done: ({ model, task, warnings }) => {
        void thread.close();
        if (warnings.length > 0) supervisor.warn('mission file', warnings.join('\n'));
        supervisor.setStartingMission(model, task);
      },
      failed: (reason) => {
        void thread.close();
        supervisor.refuse('model', reason);
      },
    });
  }
}

/** Runs the node `mission_planner` until a signal. */
export function runPlannerNode(): Promise<void> {
  return runNode('mission_planner', (node) => new PlannerNode(node).start());
}
