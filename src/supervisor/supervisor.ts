import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../model/model.js';
import type { TaskSpec } from '../task/spec.js';
import { Dispatcher } from './dispatcher.js';
import { Inputs, taskTexts, type InputKind } from './inputs.js';
import { Orders } from './orders.js';
import type { Ports } from './ports.js';
import { Recovery } from './recovery.js';
import { Replanner, type PendingPlan } from './replanner.js';
import { Tracker, type Report } from './tracker.js';
import { quoted, Warnings } from './warnings.js';

/** Why the robot is moving or not. Each is one of the status's phases, or a special case of one. */
export type Situation =
  | 'checkpoint_in_the_way'
  | 'cancelled'
  | 'refused'
  | 'waiting'
  | 'planning'
  | 'violated'
  | 'lost'
  | 'planning_failed'
  | 'infeasible'
  | 'paused'
  | 'ready'
  | 'checking_model'
  | 'action_forbidden'
  | 'checkpoint_unwritten'
  | 'executing';

/** How long a refused input shows as the phase of a mission that runs on. The status keeps only its newest message. */
const REJECTION_SECONDS = 1;

/**
 * The whole behaviour of the planner node, without ROS, threads, files or clocks. Each event changes what is known,
 * and `settle` then does whatever that calls for, so no order of events needs a rule of its own.
 */
export class Supervisor {
  readonly inputs: Inputs;
  readonly recovery: Recovery;
  readonly orders: Orders;
  readonly tracker: Tracker;
  readonly replanner: Replanner;
  readonly dispatcher: Dispatcher;
  readonly warnings: Warnings;
  situation: Situation = 'waiting';
  /** Whether a model has arrived that is still being checked. */
  modelExpected = false;
  private paused: boolean;
  private cancelled: boolean;
  /** Whether `cancel` came to this process, and not only from the checkpoint. */
  private heardCancel = false;
  /** The cancelled task, for `restart`. */
  private shelved?: TaskSpec;
  private rejected?: { until: number; situation: Situation };

  constructor(private readonly ports: Ports) {
    const inputs = (this.inputs = new Inputs(ports.readTask));
    const recovery = (this.recovery = new Recovery(ports.checkpoints, ports.readTask));
    const orders = (this.orders = new Orders(recovery.found?.orders));
    this.warnings = new Warnings(() => ports.wallTime());
    const tracker = (this.tracker = new Tracker(orders, ports.learner, (from, to) => {
      this.warnings.add('surprise', `The robot went from ${quoted(from)} to ${quoted(to)}, which was not foreseen.`);
    }));
    const ended = (pending: PendingPlan, failure?: string): void => this.planEnded(pending, failure);
    this.replanner = new Replanner({ ports, inputs, orders, tracker, recovery, ended });
    this.dispatcher = new Dispatcher(orders, ports);
    this.paused = recovery.found?.paused ?? false;
    this.cancelled = recovery.found?.cancelled ?? false;
    this.situation = this.assess();
  }

  /** The model must have passed its checks. */
  setModel(model: Model): void {
    this.settle({ refused: !this.inputs.offerModel(model) });
  }

  /** A model that is being checked may prove valid, and forbid any action. So none is sent, though one may stand. */
  expectModel(expected: boolean): void {
    this.modelExpected = expected;
    this.settle();
  }

  /** The mission that the node was started with. It takes a while to read, and whatever came meanwhile is newer. */
  setStartingMission(model: Model, spec: TaskSpec): void {
    const missing = this.inputs.missing();
    if (missing.includes('model')) this.setModel(model);
    if (this.cancelled && this.heardCancel) this.shelved ??= spec;
    else if (missing.includes('task')) this.setTask(spec);
  }

  setTask(spec: TaskSpec): void {
    // A mission file or a latched topic brings the task back after a power cut. That must not undo a `cancel`.
    if (this.cancelled && !this.shelved && isDeepStrictEqual(this.recovery.found?.task, taskTexts(spec))) {
      this.shelved = spec;
      return;
    }
    this.cancelled = false;
    this.shelved = undefined;
    this.settle({ refused: !this.inputs.offerTask(spec) });
  }

  refuse(kind: InputKind, reason: string): void {
    this.inputs.refuseMalformed(kind, reason);
    this.settle({ refused: true });
  }

  report(report: Report): void {
    if (this.recovery.found?.mission) this.tracker.hold(report);
    else this.tracker.hear(report, this.replanner.run);
    this.dispatcher.askRepeat();
    if (this.dispatcher.flooded()) {
      this.warnings.add('flood', 'A flood of repeated reports: most of them go unanswered. Report less often.');
    }
    this.settle();
  }

  command(text: string): void {
    const command = text.trim().toLowerCase();
    if (command === 'pause') this.paused = true;
    else if (command === 'resume') this.resume();
    else if (command === 'cancel') this.cancel();
    else if (command === 'restart') this.restart();
    else this.warnings.add('command', `Unknown command ${quoted(text)}. Use pause, resume, cancel or restart.`);
    this.settle();
  }

  /** To be called about ten times a second. */
  tick(): void {
    this.dispatcher.tick();
    this.settle();
  }

  /** Whether an input was refused just now, and nothing has changed since. */
  justRejected(): boolean {
    const fresh = this.rejected?.situation === this.situation && this.ports.wallTime() < this.rejected.until;
    return fresh && this.inputs.rejection() !== undefined;
  }

  private resume(): void {
    this.paused = false;
    this.replanner.failure = undefined;
  }

  private cancel(): void {
    if (this.situation === 'checkpoint_in_the_way') return;
    this.recovery.found &&= { ...this.recovery.found, mission: undefined };
    this.shelved = this.inputs.dropTasks() ?? this.shelved;
    this.cancelled = this.heardCancel = true;
    this.replanner.run = undefined;
    this.endMission();
  }

  private restart(): void {
    const { run } = this.replanner;
    try {
      const kept = this.recovery.abandon();
      if (kept) this.warnings.add('checkpoint', `The old checkpoint was kept as ${kept}.`);
    } catch (error) {
      this.warnings.add('checkpoint', `Nothing was restarted: ${(error as Error).message}`);
      return;
    }
    if (!run) this.inputs.forgetRefusals();
    if (this.shelved) this.inputs.offerTask(this.shelved);
    this.cancelled = false;
    this.shelved = undefined;
    this.endMission();
    // The robot may have been taken out of the place that broke the task without saying so yet.
    const state = run && this.tracker.location !== undefined ? run.findState(this.tracker.location) : -1;
    if (state >= 0 && run?.breaksAtOnce(state)) this.tracker.location = undefined;
  }

  private endMission(): void {
    this.resume();
    this.replanner.stop();
    this.replanner.run?.reset();
    this.orders.withdraw();
    this.tracker.release(undefined);
  }

  private planEnded(pending: PendingPlan, failure: string | undefined): void {
    if (failure !== undefined && pending.background) {
      this.warnings.add('learning', `The plan was not updated with what has been learnt: ${failure}`);
    }
    this.settle({ refused: failure !== undefined && !pending.background });
  }

  private settle({ refused } = { refused: false }): void {
    this.act();
    if (refused) this.rejected = { until: this.ports.wallTime() + REJECTION_SECONDS, situation: this.situation };
    this.ports.changed();
  }

  private act(): void {
    const wanted = this.inputs.wanted();
    const blocked = this.recovery.obstacle(wanted) !== undefined;
    this.replanner.pursue(blocked ? undefined : wanted);
    this.situation = this.assess();
    const { run } = this.replanner;
    const next = this.situation === 'executing' && run?.executor && this.dispatcher.prepare(run, run.executor.state);
    if (!blocked) this.saveCheckpoint();
    if (next && this.replanner.forbids(next.order)) this.situation = 'action_forbidden';
    if (next && this.recovery.writeFailure !== undefined) this.situation = 'checkpoint_unwritten';
    if (!next || this.situation !== 'executing') this.dispatcher.suspend();
    else if (!this.modelExpected) this.dispatcher.deliver(next.order, run, next.choice);
    else if (next.order !== this.dispatcher.standing) this.dispatcher.suspend();
  }

  private assess(): Situation {
    const { run, pending, failure } = this.replanner;
    const { location } = this.tracker;
    if (this.recovery.obstacle(this.inputs.wanted()) !== undefined) return 'checkpoint_in_the_way';
    if (this.cancelled) return 'cancelled';
    if (pending && !(pending.background && run?.covered())) return 'planning';
    if (!run) return this.inputs.rejection() === undefined ? 'waiting' : 'refused';
    if (run.broken() !== undefined) return 'violated';
    if (location !== undefined && run.findState(location) < 0) return 'lost';
    if (failure) return 'planning_failed';
    if (run.mission ? run.covered() && run.choice() < 0 : run.plan.status === 'infeasible') return 'infeasible';
    if (this.paused) return 'paused';
    if (location === undefined) return 'ready';
    const { standing } = this.dispatcher;
    return this.modelExpected && !(standing && standing === this.orders.current()) ? 'checking_model' : 'executing';
  }

  private saveCheckpoint(): void {
    if (!this.ports.checkpoints) return;
    const { run } = this.replanner;
    const { found } = this.recovery;
    const inForce = run?.assignment.task.spec ?? this.shelved;
    const task = inForce ? taskTexts(inForce) : found?.task;
    if (!task) return;
    const { paused, cancelled } = this;
    this.recovery.write({ task, paused, cancelled, orders: this.orders.record(), mission: (run ?? found)?.mission });
  }
}
