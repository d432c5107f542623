import type { Model } from '../model/model.js';
import type { Barriers } from '../site/closures/barriers.js';
import type { TaskSpec } from '../task/spec.js';
import { accepted, parseCommand, refused, type Command, type CommandResult } from './commands.js';
import { Dispatcher } from './dispatcher.js';
import { Inputs, type InputKind } from './inputs.js';
import { JobLog, type JobReport } from './recovery/job-log.js';
import { nextOrder, reconsiderOrder, takeUpValues } from './next-order.js';
import { Orders } from './orders.js';
import { checkpointOf, factsOf, situationOf, type Parts } from './parts.js';
import { takeUpEnding } from './plan-ending.js';
import type { Ports } from './ports.js';
import { Recovery } from './recovery/recovery.js';
import { Replanner, type PlanEnding } from './replanner.js';
import { SiteValues } from './site/site-values.js';
import type { Situation } from './status/situation.js';
import { snapshotOf, type Snapshot } from './status/snapshot.js';
import { Warnings } from './status/warnings.js';
import { situationText, surpriseText, type Facts } from './status/wording.js';
import { Steering } from './steering/steering.js';
import { TaskGate } from './recovery/task-gate.js';
import { Tracker, type Report, type TakenStep } from './tracker.js';

/** How long a refused input shows as the phase of a mission that runs on. The status keeps only its newest message. */
const REJECTION_SECONDS = 1;
/** A planner speaks twice a second. */
const RIVAL_SECONDS = 2;

/**
 * The whole behaviour of the planner node, without ROS, threads, files or clocks. Each event changes what is known,
 * and `settle` then does whatever that calls for, so no order of events needs a rule of its own. It alone owns its
 * parts, and others see it only through `snapshot`.
 */
export class Supervisor {
  private readonly inputs: Inputs;
  private readonly replanner: Replanner;
  private readonly dispatcher: Dispatcher;
  private readonly warnings: Warnings;
  private readonly subscribers: ((snapshot: Snapshot) => void)[] = [];
  // These begin from the checkpoint, and begin again if that turns up late.
  private recovery!: Recovery;
  private orders!: Orders;
  private site!: SiteValues;
  private tracker!: Tracker;
  private jobs!: JobLog;
  private gate!: TaskGate;
  private steering!: Steering;
  private paused = false;
  private situation: Situation;
  private latest: Snapshot;
  /** Whether a model has arrived that is still being checked. */
  private modelExpected = false;
  private starting?: { model?: Model; fromFile?: TaskSpec; digest?: string };
  private lastSent?: { spec: TaskSpec; id?: string };
  private rivalUntil = -Infinity;
  private rejected?: { until: number; situation: Situation };

  constructor(private readonly ports: Ports) {
    this.inputs = new Inputs(ports.readTask);
    this.warnings = new Warnings(ports.wallTime);
    this.replanner = new Replanner(
      ports,
      (ending) => this.planEnded(ending),
      () => this.settle(),
    );
    this.dispatcher = new Dispatcher(ports);
    this.openCheckpoint();
    this.situation = situationOf(this.parts());
    this.latest = snapshotOf(this.facts());
  }

  /** How things stood after the last event. */
  get snapshot(): Snapshot {
    return this.latest;
  }

  /** `subscriber` gets the snapshot after every event, so it must be quick. */
  subscribe(subscriber: (snapshot: Snapshot) => void): void {
    this.subscribers.push(subscriber);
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

  /**
   * What the node was started with, and the digest of its mission file. It takes a while to read, and whatever came
   * meanwhile is newer.
   */
  setStartingMission(model: Model | undefined, fromFile: TaskSpec | undefined, digest?: string): void {
    this.settle({ refused: !this.startWith({ model, fromFile, digest }) });
  }

  /** `id` is the same each time that one message is delivered. */
  setTask(spec: TaskSpec, id?: string): void {
    this.lastSent = { spec, id };
    this.settle({ refused: this.gate.admits(spec, id) && !this.inputs.offerTask(spec) });
  }

  /** A model and a task that came in one message. The task must fit the model. */
  setMission(model: Model, spec: TaskSpec, id?: string): void {
    this.lastSent = { spec, id };
    const modelFits = this.inputs.offerModel(model);
    this.settle({ refused: !(this.gate.admits(spec, id) ? this.inputs.offerTask(spec) : modelFits) });
  }

  refuse(kind: InputKind | 'mission', reason: string): void {
    this.inputs.refuseMalformed(kind, reason);
    this.settle({ refused: true });
  }

  report(report: Report): void {
    // While a job is open, only its end is news: any other report would close its order and hide the outcome.
    if (!this.jobs.open) this.track(report);
    this.dispatcher.askRepeat();
    if (this.dispatcher.flooded()) {
      this.warnings.add('flood', 'A flood of repeated reports: most of them go unanswered. Report less often.');
    }
    this.settle();
  }

  reportJob(report: JobReport): void {
    // Until the mission is restored its progress cannot be saved. The driver goes on repeating itself.
    if (this.recovery.found?.mission || this.situation === 'checkpoint_in_the_way') return;
    const outcome = this.jobs.hear(report, this.dispatcher.standingWithDetails);
    if (outcome) this.trackJob(outcome);
    this.settle();
  }

  /** A reading of a variable or of the battery. `id` is the same each time that one message is delivered. */
  hearValue(name: string, value: number, id?: string): void {
    const problem = this.site.hear(name, value, { id, isNews: this.tracker.isHolding });
    if (problem !== undefined) this.warnings.add(`value of ${name}`, `A reading of ${value} was ignored. ${problem}`);
    this.settle();
  }

  /** Another planner has been heard in this namespace. */
  hearRival(): void {
    this.rivalUntil = this.ports.wallTime() + RIVAL_SECONDS;
    this.settle();
  }

  /** `answer` gets the result, which is also returned unless it takes planning, as that of `goto` does. */
  command(text: string, answer?: (result: CommandResult) => void): CommandResult | undefined {
    const command = parseCommand(text);
    const noted = (result: CommandResult): CommandResult => {
      if (!result.accepted) this.warnings.add('command', result.message);
      return result;
    };
    if ('target' in command) {
      const tell = (result: CommandResult): void => {
        const isHeld = noted(result).accepted && this.paused;
        answer?.(isHeld ? accepted(`${result.message} It is paused, and sets off on "resume".`) : result);
      };
      this.steering.errands.ask({ ...command, answer: tell });
      this.settle();
      return undefined;
    }
    const result = noted('name' in command ? this.obey(command) : command);
    // The answer is given once its effect is in the checkpoint.
    this.settle();
    answer?.(result);
    return result;
  }

  /** Shows a warning for a while. A newer one on the same subject replaces it. */
  warn(subject: string, text: string): void {
    this.warnings.add(subject, text);
    this.settle();
  }

  dropWarning(subject: string): void {
    this.warnings.drop(subject);
  }

  /** To be called about ten times a second. */
  tick(): void {
    this.dispatcher.tick();
    this.steering.closures.ways.reopen(this.ports.robotTime(), this.situation === 'blocked');
    this.settle();
  }

  private openCheckpoint(): void {
    const { checkpoints, readTask, learner, wallTime } = this.ports;
    const [wasCancelled, { spec }] = [this.gate?.cancelled, this.inputs.chosen()];
    this.recovery = new Recovery(checkpoints, readTask);
    const { found } = this.recovery;
    this.orders = new Orders(found?.orders);
    this.site = new SiteValues(found?.site, this.ports);
    this.tracker = new Tracker(this.orders, this.site, learner, (step) => this.stepTaken(step));
    this.jobs = new JobLog(found?.job, wallTime);
    this.gate = new TaskGate(found, readTask);
    this.steering = new Steering(found, this.steering, this.ports, {
      giveUp: (text) => {
        this.warnings.add('errand', text);
        reconsiderOrder(this.replanner.run!, this.parts());
      },
      settle: () => {
        this.dispatcher.askRepeat();
        this.settle();
      },
    });
    this.paused ||= found?.paused ?? false;
    if (!wasCancelled) return;
    this.gate.cancel(spec);
    this.recovery.dropMission();
  }

  /** A checkpoint that turns up late is taken up as if it had been there at the start, unless the robot has moved. */
  private meetForeignCheckpoint(): void {
    if (this.dispatcher.commanded) return this.recovery.yieldToForeign();
    const sent = this.gate.cancelled ? undefined : this.lastSent;
    this.replanner.endMission({ keepPlan: false });
    this.inputs.dropTasks();
    this.openCheckpoint();
    if (sent && this.gate.admits(sent.spec, sent.id)) this.inputs.offerTask(sent.spec);
    if (this.recovery.found) this.ports.startAgain?.();
    else if (this.starting) this.startWith(this.starting);
  }

  /** Returns false if it is refused. */
  private startWith(starting: NonNullable<Supervisor['starting']>): boolean {
    const { inputs } = this;
    const spec = this.gate.startWith(starting.fromFile, starting.digest);
    let fits = true;
    if (starting.model && inputs.newestModel() === this.starting?.model) fits = inputs.offerModel(starting.model);
    if (spec && inputs.missing().includes('task')) fits = inputs.offerTask(spec);
    this.starting = starting;
    return fits;
  }

  private track(report: Report): void {
    if (this.recovery.found?.mission) this.tracker.hold(report);
    else this.tracker.hear(report, this.replanner.run);
  }

  /** The outcome counts even if so many orders came since that the job's own has been forgotten. */
  private trackJob({ state, step }: Report): void {
    this.track({ state, step: this.orders.isDuplicate(step) ? 0 : step });
  }

  private obey(command: Exclude<Command, { name: 'goto' }>): CommandResult {
    if (command.name === 'close' || command.name === 'open') {
      this.replanner.retry();
      return this.steering.closures.obey(command, this.inputs.chosen().model);
    }
    if (command.name === 'set') {
      const problem = this.site.hear(command.variable, command.value);
      return problem === undefined ? accepted('It is set.') : refused('bad_setting', `Nothing was set. ${problem}`);
    }
    if (command.name === 'job done') return this.endJob('succeeded');
    return command.name === 'job failed' ? this.endJob('failed') : this[command.name]();
  }

  private endJob(ending: 'succeeded' | 'failed'): CommandResult {
    const { jobs } = this;
    if (this.recovery.found?.mission || (jobs.doubt === undefined && !jobs.orphaned)) {
      const why = jobs.open ? 'the driver may yet find out how the job ended' : 'no job is in doubt';
      return refused('no_job_in_doubt', `Nothing was recorded: ${why}.`);
    }
    this.trackJob(jobs.close(ending));
    return accepted(`The job is on record as ${ending === 'succeeded' ? 'done' : 'failed'}.`);
  }

  private pause(): CommandResult {
    this.paused = true;
    return accepted('Paused.');
  }

  private resume(): CommandResult {
    this.paused = false;
    this.steering.errands.release();
    this.replanner.retry();
    return accepted('Resumed.');
  }

  private cancel(): CommandResult {
    if (this.situation === 'checkpoint_in_the_way') {
      return refused('checkpoint_in_the_way', 'Nothing was cancelled: a checkpoint is in the way, and nothing runs.');
    }
    this.recovery.dropMission();
    this.gate.cancel(this.inputs.dropTasks());
    this.endMission({ keepPlan: false });
    return accepted('The mission was cancelled.');
  }

  private restart(): CommandResult {
    const { run } = this.replanner;
    try {
      const kept = this.recovery.abandon(this.situation === 'checkpoint_in_the_way');
      if (kept) this.warnings.add('checkpoint', `The old checkpoint was kept as ${kept}.`);
    } catch (error) {
      return refused('checkpoint_not_set_aside', `Nothing was restarted: ${(error as Error).message}`);
    }
    if (!run) this.inputs.forgetRefusals();
    const cancelledTask = this.gate.restart();
    if (cancelledTask) this.inputs.offerTask(cancelledTask);
    if (this.jobs.doubt !== undefined || this.jobs.orphaned) this.jobs.forget();
    this.paused = false;
    this.endMission({ keepPlan: true });
    // The robot may have been taken out of the place that broke the task without saying so yet.
    const { location } = this.tracker;
    if (location !== undefined && run?.knows(location) && run.breaksAtOnce(this.site.spotAt(location)))
      this.tracker.forgetLocation();
    return accepted('The task begins afresh.');
  }

  private endMission(options: { keepPlan: boolean }): void {
    this.replanner.endMission(options);
    this.site.stopClocks();
    this.steering.errands.drop();
    this.orders.withdraw();
    this.tracker.release(undefined);
  }

  private stepTaken(step: TakenStep): void {
    const { from, to, foreseen } = step;
    this.steering.noteStep(step);
    this.replanner.noteStep(to);
    if (!foreseen) this.warnings.add('surprise', surpriseText(from, to.state));
  }

  private planEnded(ending: PlanEnding): void {
    takeUpEnding(ending, this.parts(), this.warnings);
    this.settle({ refused: 'failure' in ending && ending.pending.cause !== 'learning' });
  }

  private settle({ refused } = { refused: false }): void {
    this.act();
    if (refused) this.rejected = { until: this.ports.wallTime() + REJECTION_SECONDS, situation: this.situation };
    this.latest = snapshotOf(this.facts());
    for (const subscriber of this.subscribers) subscriber(this.latest);
  }

  private act(): void {
    if (this.ports.checkpoints?.replaced()) this.meetForeignCheckpoint();
    const newcomer = this.gate.newcomer(this.inputs.newestModel());
    if (newcomer) this.inputs.offerTask(newcomer);
    this.site.follow(this.inputs.chosen().model);
    this.pursue();
    if (takeUpValues(this.parts(), this.situation)) this.pursue();
    const { run } = this.replanner;
    this.steering.screen(this.situation, run, () => situationText(this.facts()));
    const next = this.situation === 'executing' && run?.covered() ? nextOrder(run, this.parts()) : undefined;
    if (this.situation !== 'checkpoint_in_the_way') this.recovery.write(checkpointOf(this.parts()));
    if (next && this.replanner.forbids(next.order, this.inputs.newestModel())) this.situation = 'action_forbidden';
    if (next && this.recovery.writeFailure !== undefined) this.situation = 'checkpoint_unwritten';
    if (!next || this.situation !== 'executing') this.dispatcher.suspend();
    else if (!this.modelExpected) this.dispatcher.deliver(next.order, next.details);
    else if (next.order !== this.dispatcher.standing) this.dispatcher.suspend();
    if (this.dispatcher.commanded) this.recovery.confirm();
  }

  private pursue(): void {
    const { location } = this.tracker;
    const wanted = this.inputs.wanted();
    const { obstacle, mission: saved } = this.recovery.inheritance(wanted);
    const barriersIn = (model: Model): Barriers => this.steering.closures.barriersIn(model);
    const spot = location === undefined ? undefined : this.site.spotAt(location);
    this.replanner.pursue(obstacle === undefined ? wanted : undefined, { spot, saved, barriersIn });
    const mission = this.replanner.run?.mission;
    if (mission) this.site.startClocks(mission);
    this.steering.guide(this.replanner);
    this.situation = situationOf(this.parts());
  }

  private parts(): Parts {
    const { inputs, recovery, replanner, tracker, orders, dispatcher, jobs, gate, site, steering } = this;
    const { paused, modelExpected } = this;
    const hasRival = this.ports.wallTime() < this.rivalUntil;
    return {
      inputs,
      recovery,
      replanner,
      tracker,
      orders,
      dispatcher,
      jobs,
      gate,
      site,
      steering,
      paused,
      modelExpected,
      hasRival,
    };
  }

  private facts(): Facts {
    const { situation, rejected } = this;
    const isFresh = rejected?.situation === situation && this.ports.wallTime() < rejected.until;
    return factsOf(this.parts(), situation, isFresh, this.warnings.current());
  }
}
