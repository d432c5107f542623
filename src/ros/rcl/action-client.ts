import { setTimeout as sleep } from 'node:timers/promises';
import type { Done, GoalHandle } from '../../robot/goal-handle.js';
import { Goal, type GoalEnding } from './goal.js';
import { wallTime, type RosNode } from './node.js';
import type { RclActionClient } from './rclnodejs.js';

const POLL_SECONDS = 0.1;
/** Nav2 rejects every goal until it is active, and none after that. */
const REJECTED_SECONDS = 1;
/** How long the end of the process waits for a server to take a cancellation. */
const EXIT_MILLISECONDS = 1000;

const FAILURES = {
  canceled: 'someone else cancelled the goal',
  aborted: 'the goal was aborted',
};

interface ActionSpec<Result, Feedback> {
  readonly type: string;
  readonly name: string;
  /** The seconds to wait for a goal to end once it has been cancelled. */
  readonly patience: number;
  explain: (result: Result) => string;
  feedback?: (feedback: Feedback) => void;
}

interface Request<Result, Feedback> {
  readonly message: () => object;
  readonly done: Done;
  /** Absent while the server is away. */
  goal?: Goal<Result, Feedback>;
  /** The servers that were there when the goal was sent. */
  servers: readonly string[];
  stoppedAt?: number;
  rejectedAt?: number;
}

/** Runs one goal at a time, of a kind that may be repeated: it is sent until a server takes it, and after a restart. */
export class ActionClient<Result, Feedback> {
  private readonly client: RclActionClient<Result, Feedback>;
  private request?: Request<Result, Feedback>;
  /** A goal whose server dropped out of sight. If only the network failed, it is still being carried out. */
  private orphan?: Goal<Result, Feedback>;
  private absenceLogged = false;
  private rejectionLogged = false;

  constructor(
    private readonly node: RosNode,
    private readonly spec: ActionSpec<Result, Feedback>,
  ) {
    this.client = node.actionClient(spec.type, spec.name);
    node.every(POLL_SECONDS, () => this.poll());
    node.onStop(async () => {
      const goal = this.request?.goal;
      if (goal) await Promise.race([goal.cancel(), sleep(EXIT_MILLISECONDS)]);
    });
  }

  get isAvailable(): boolean {
    return this.client.isActionServerAvailable();
  }

  /** `message` is called for each sending, so that stamps are fresh. A goal under way is preempted. */
  start(message: () => object, done: Done): GoalHandle {
    const request: Request<Result, Feedback> = { message, done, servers: [] };
    this.request = request;
    this.poll();
    return {
      stop: () => {
        request.stoppedAt = wallTime();
        if (request.goal) this.watch(request.goal.cancel());
        else this.end(request, 'stopped');
      },
      isWaiting: () => !request.goal,
    };
  }

  private poll(): void {
    const { request, orphan } = this;
    if (!request && !orphan) return;
    const available = this.client.isActionServerAvailable();
    if (available && orphan) {
      this.orphan = undefined;
      this.watch(orphan.cancel());
    }
    if (request?.goal) {
      // A server that was killed stays in the graph for many seconds, so its successor is known by being new.
      const restarted = this.servers().some((server) => !request.servers.includes(server));
      const unresponsive = wallTime() - (request.stoppedAt ?? Infinity) > this.spec.patience;
      if (!available || restarted || unresponsive) this.abandon(request);
    } else if (request && available) {
      if (wallTime() >= (request.rejectedAt ?? -Infinity) + REJECTED_SECONDS) this.send(request);
    } else if (request && !this.absenceLogged) {
      this.absenceLogged = true;
      this.node.log.warn(`The action server "${this.spec.name}" is not there. Waiting for it.`);
    }
  }

  private servers(): string[] {
    return this.node.publishersOf(`${this.spec.name}/_action/status`);
  }

  private send(request: Request<Result, Feedback>): void {
    const feedback = (message: Feedback): void => this.node.guarded(() => this.spec.feedback?.(message));
    request.servers = this.servers();
    const goal = (request.goal = new Goal(this.node.rcl, this.client, request.message(), feedback));
    this.absenceLogged = false;
    this.watch(goal.ended.then((ending) => (request.goal === goal ? this.conclude(request, ending) : undefined)));
  }

  private conclude(request: Request<Result, Feedback>, { status, result }: GoalEnding<Result>): void {
    if (status !== 'rejected') this.rejectionLogged = false;
    if (status === 'unknown') this.abandon(request);
    else if (status === 'succeeded') this.end(request, 'succeeded');
    else if (request.stoppedAt !== undefined) this.end(request, 'stopped');
    else if (status === 'rejected') this.postpone(request);
    else
      this.end(request, 'failed', [FAILURES[status], result && this.spec.explain(result)].filter(Boolean).join(': '));
  }

  private postpone(request: Request<Result, Feedback>): void {
    request.goal = undefined;
    request.rejectedAt = wallTime();
    if (!this.rejectionLogged)
      this.node.log.warn(`"${this.spec.name}" rejects its goal, so it is not active yet. Waiting.`);
    this.rejectionLogged = true;
  }

  private abandon(request: Request<Result, Feedback>): void {
    this.node.log.warn(`The action server "${this.spec.name}" has restarted or stopped answering.`);
    this.orphan = request.goal;
    request.goal?.forget();
    request.goal = undefined;
    if (request.stoppedAt !== undefined) this.end(request, 'stopped');
  }

  private end(request: Request<Result, Feedback>, ...result: Parameters<Done>): void {
    if (this.request !== request) return;
    this.request = undefined;
    this.node.guarded(() => request.done(...result));
  }

  private watch(work: Promise<void>): void {
    work.catch((error: Error) => this.node.log.error(`The action "${this.spec.name}" failed: ${error.message}`));
  }
}
