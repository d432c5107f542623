import type { Ledger } from '../supervisor/recovery/ledger.js';
import { distanceToSegment, type Pose, type Box } from '../util/geometry.js';
import { lengthOf } from '../util/polyline.js';
import { quote } from '../util/text.js';
import { sameOrder, type Done, type GoalHandle, type HeardOrder, type Move, type Outcome } from './goal-handle.js';
import type { Localiser } from './localiser.js';
import { approachFor, isInPosition, moveFor } from './moves.js';
import { observedOutcome } from './observed.js';
import { PlannerWatchdog, type PlannerStatus } from './planner-watchdog.js';

/** Times are in seconds. */
interface PilotSettings {
  readonly planner_timeout: number;
  /** 0 for none. */
  readonly move_timeout: number;
  readonly job_duration: number;
  /** Whether a job without a server takes as long as the model says, instead of `job_duration`. */
  readonly timed_jobs?: boolean;
  /** The rest after a failure, so that a server that refuses everything is not asked in a tight loop. */
  readonly retry_delay: number;
  /** The actions that wheels cannot do and that may pass as a wait: names with commas between them, or `*`. */
  readonly wait_actions?: string;
}

export interface PilotPorts {
  /** Whether moves follow the model's edges, so that leaving one ends the move. Nav2 finds its own way. */
  readonly followsEdges: boolean;
  move: (move: Move, done: Done) => GoalHandle;
  /** Stops a robot that drives on after a move, along the way beyond it. */
  halt?: () => void;
  /** Whether the robot is away from its state for a good reason: it drives on in that way, or stands on a dock. */
  isAccountedFor?: () => boolean;
  /** Absent if the robot cannot dock. The next move leaves the dock. */
  dock?: (name: string, done: Done) => GoalHandle;
  assumeDocked?: () => void;
  /** Absent if jobs only take time. */
  job?: (order: HeardOrder, done: Done) => GoalHandle;
  /** False for a planner that keeps no ledger, and while there is no planner. */
  expectsLedger: () => boolean;
  report: (state: string, step: number) => void;
  warn: (text: string) => void;
  robotTime: () => number;
  wallTime: () => number;
}

/** One goal of an order. A job away from its place takes two: an approach or a docking, then the job. */
interface Activity {
  readonly order: HeardOrder;
  readonly kind: 'move' | 'approach' | 'dock' | 'job' | 'wait';
  /** How many times `move_timeout` it may take. */
  readonly patience: number;
  startedAt: number;
  handle?: GoalHandle;
  /** Set once it has been asked to stop. With a reason, it then counts as failed. */
  stopping?: { readonly failure?: string };
}

/** A roadmap's routes can be very long, so they get `move_timeout` for each so many metres. */
const METRES_PER_TIMEOUT = 30;

/**
 * Turns the planner's orders into moves and jobs, and their ends into reports. Each event changes what is known, and
 * `settle` then starts or stops whatever that calls for.
 */
export class Pilot {
  private localiser?: Localiser;
  private pose?: Pose;
  /** Where the localiser has the robot now. */
  private place?: string;
  /** What the planner was last told. */
  private state?: string;
  private order?: HeardOrder;
  /** The planner's way ahead, from the state of its newest order. */
  private route: readonly Pose[] = [];
  private boxes: readonly Box[] = [];
  /** The order that the robot has set out on, even if it was withdrawn since, until it is answered. */
  private begun?: HeardOrder;
  private answered?: HeardOrder;
  private refused?: HeardOrder;
  private approached?: HeardOrder;
  private activity?: Activity;
  private ledger?: Ledger;
  /** Whether the planner knows better than this driver what the robot has done: at the start, and after a job. */
  private isBehind = true;
  /** An outcome that the planner does not have on record yet. No other report may take its place. */
  private unheard?: { readonly state: string; readonly step: number };
  /** Whether a newer model is being built, whose routes may differ. */
  private isOutdated = false;
  /** The actions that have been warned of. */
  private readonly unobservable = new Set<string>();
  private restingUntil = -Infinity;
  private readonly watchdog: PlannerWatchdog;

  constructor(
    private readonly settings: PilotSettings,
    private readonly ports: PilotPorts,
  ) {
    this.watchdog = new PlannerWatchdog(settings);
  }

  /** Whether the newest report still holds, and may be repeated. */
  get idle(): boolean {
    return this.activity === undefined && !(this.isBehind && this.ports.expectsLedger());
  }

  /** Whether the planner wants a step carried out, for all that has been heard. */
  stands(step: number): boolean {
    return !this.watchdog.hasHeard || this.watchdog.allows({ step }, this.ports.wallTime());
  }

  setLocaliser(localiser: Localiser): void {
    this.localiser = localiser;
    this.keepOut(this.boxes);
  }

  keepOut(boxes: readonly Box[]): void {
    this.boxes = boxes;
    this.localiser?.wayfinder?.keepOut(boxes);
  }

  expectModel(isExpected: boolean): void {
    this.isOutdated = isExpected;
    this.settle();
  }

  hearPose(pose: Pose): void {
    const { localiser, place } = this;
    if (!localiser) return;
    // In a state without a pose, such as "charging", the robot stays until an action takes it out.
    const isAbstract = place !== undefined && localiser.has(place) && !localiser.poseOf(place);
    const expected = this.activity && localiser.withoutJob(this.activity.order.intended);
    this.pose = pose;
    const isMoving = this.activity?.kind === 'move' || this.activity?.kind === 'approach';
    const isKept = isAbstract || (!isMoving && this.ports.isAccountedFor?.());
    if (!isKept || place === undefined)
      this.place = localiser.locate(pose, place, expected, !!expected && !this.ports.followsEdges);
    this.settle();
  }

  hearRoute(route: readonly Pose[]): void {
    this.route = route;
  }

  hearOrder(order: HeardOrder): void {
    if (sameOrder(this.answered, order) || sameOrder(this.order, order)) return;
    this.order = order;
    this.settle();
  }

  hearStatus(status: PlannerStatus): void {
    if (this.watchdog.hear(status, this.ports.wallTime())) this.order = this.begun = this.answered = undefined;
    if (status.phase === 'lost' && status.state === this.unheard?.state) this.unheard = undefined;
    this.settle();
  }

  hearLedger(ledger: Ledger): void {
    this.ledger = ledger;
    if (ledger.job) this.isBehind = true;
    this.settle();
  }

  /** To be called often, so that time-outs and waits end. */
  settle(): void {
    if (this.activity) this.supervise(this.activity);
    const { localiser } = this;
    if (!this.activity && !this.stands(Infinity)) this.ports.halt?.();
    if (this.activity || !localiser || this.place === undefined || !this.agreeWithLedger(localiser)) return;
    const { place, order, ledger } = this;
    if (this.state === undefined || this.hasLeft(this.state, order)) return this.tell(place, this.begun);
    if (!order || this.isOutdated || !this.watchdog.allows(order, this.ports.wallTime())) return;
    if (ledger && !ledger.openSteps.includes(order.step)) return;
    if (order.state !== this.state) this.tell(this.state, undefined);
    else if (this.ports.wallTime() >= this.restingUntil) this.begin(order, localiser);
  }

  /** Returns whether the robot may go on. No pose shows which node an edge was entered from, or what job was done. */
  private agreeWithLedger(localiser: Localiser): boolean {
    const { ledger, unheard } = this;
    if (!ledger) return !this.ports.expectsLedger();
    if (ledger.job || (unheard && ledger.openSteps.includes(unheard.step))) return false;
    const { state, answered } = ledger;
    const known = state !== undefined && localiser.has(state) ? localiser.withoutJob(state) : undefined;
    if (this.isBehind && known && localiser.isAtDock(state!, this.pose!)) this.ports.assumeDocked?.();
    if (this.isBehind && known && this.ports.isAccountedFor?.()) this.place = known;
    else if (this.isBehind && known) this.place = localiser.poseOf(known) ? localiser.locate(this.pose!, known) : known;
    const differs = this.isBehind || (state !== this.state && known === localiser.withoutJob(this.state ?? ''));
    if (state !== undefined && known === this.place && differs) {
      this.state = state;
      this.ports.report(state, answered);
    } else if (this.isBehind && known) {
      this.state = undefined;
    }
    this.isBehind = false;
    this.unheard = undefined;
    return true;
  }

  /** Whether the robot is neither in the state, nor on the edge that the order leads along. */
  private hasLeft(state: string, order: HeardOrder | undefined): boolean {
    const localiser = this.localiser!;
    if (this.place === localiser.withoutJob(state)) return false;
    // Nav2 stops some way short of a cell.
    if (!this.ports.followsEdges && localiser.model.grid && localiser.insideOf(state)(this.pose!)) return false;
    const [from, to] = [localiser.poseOf(state), order?.state === state && localiser.poseOf(order.intended)];
    if (!order || !from || !to || localiser.wayfinder) return true;
    if (localiser.model.grid) return this.place !== localiser.withoutJob(order.intended);
    return distanceToSegment(this.pose!, from, to) > localiser.settings.node_radius;
  }

  private supervise(activity: Activity): void {
    const { order, kind } = activity;
    const now = this.ports.robotTime();
    // A simulator's clock reads 0 until its first message, and goes back when the simulator is reset.
    if (activity.startedAt === 0 || now < activity.startedAt || activity.handle?.isWaiting?.())
      activity.startedAt = now;
    const elapsed = now - activity.startedAt;
    const timeout = Math.ceil(this.settings.move_timeout * activity.patience * 10) / 10;
    const moving = kind === 'move' || kind === 'approach' || kind === 'dock';
    if (order !== this.order || !this.watchdog.allows(order, this.ports.wallTime())) {
      if (!activity.stopping && this.watchdog.plannerIsLost(this.ports.wallTime())) {
        this.ports.warn(
          `The planner has been silent for ${this.settings.planner_timeout} s. Stopping until it is back.`,
        );
      }
      this.stop(activity);
    } else if (this.isAstray(activity) || (moving && this.isOutdated)) this.stop(activity);
    else if (moving && timeout > 0 && elapsed > timeout) this.stop(activity, `no arrival in ${timeout} s`);
    else if (kind === 'wait' && elapsed >= this.restOf(order)) this.end(activity, 'succeeded');
  }

  private restOf({ state, action }: HeardOrder): number {
    return this.localiser!.restOf(state, action, this.settings.timed_jobs) ?? this.settings.job_duration;
  }

  private isAstray({ order, kind }: Activity): boolean {
    const localiser = this.localiser!;
    const hasLeft = this.hasLeft(order.state, order);
    if (kind !== 'move' && kind !== 'approach') return hasLeft && !localiser.isAt(order.state, this.pose!);
    return this.ports.followsEdges && (hasLeft || localiser.wayfinder?.isOnCourse(this.pose!) === false);
  }

  private stop(activity: Activity, failure?: string): void {
    if (activity.stopping) return;
    activity.stopping = { failure };
    if (activity.handle) activity.handle.stop();
    else this.end(activity, 'stopped');
  }

  private begin(order: HeardOrder, localiser: Localiser): void {
    if (!localiser.has(order.intended)) {
      const cure = 'Give this node the same mission as the planner.';
      return this.refuse(order, `leads to ${quote(order.intended)}, which is unknown here. ${cure}`);
    }
    const kind = this.kindOf(order, localiser);
    if (!kind) {
      const cure = `Set job_server, or add ${quote(order.action)} to wait_actions to have it pass as a wait.`;
      return this.refuse(order, `is ${quote(order.action)}, which wheels cannot do, so the robot stands. ${cure}`);
    }
    const { route, pose, ports } = this;
    let move: Move | string | undefined;
    if (kind === 'move') move = moveFor(localiser, pose!, order, { route, turns: !ports.followsEdges });
    if (kind === 'approach') move = approachFor(localiser, pose!, order);
    if (typeof move === 'string') return this.tell((this.place = move), this.begun);
    const metres = move?.via ? lengthOf([move.from, ...move.via, move.to]) : 0;
    const patience = Math.max(1, metres / METRES_PER_TIMEOUT);
    const activity: Activity = { order, kind, patience, startedAt: ports.robotTime() };
    const done: Done = (outcome, reason) => {
      this.end(activity, outcome, reason);
      this.settle();
    };
    this.activity = activity;
    this.begun = order;
    if (!move) ports.halt?.();
    if (kind === 'job') activity.handle = ports.job!(order, done);
    else if (kind === 'dock') activity.handle = ports.dock!(localiser.model.docks!.get(order.action)!, done);
    else if (move) activity.handle = ports.move(move, done);
  }

  /** Leaves an order undone. The planner sends it again and again, and it is warned of once. */
  private refuse(order: HeardOrder, why: string): void {
    this.order = undefined;
    this.ports.halt?.();
    if (!sameOrder(this.refused, order)) this.ports.warn(`Step ${order.step} ${why}`);
    this.refused = order;
  }

  /** Undefined for an action that nothing here can do. */
  private kindOf(order: HeardOrder, localiser: Localiser): Activity['kind'] | undefined {
    const { state, action, intended, is_job } = order;
    const { ports, settings } = this;
    if (!is_job && localiser.isDriven(state, intended)) return 'move';
    // On a map, an action that goes nowhere and is no job is a wait, or a move into a wall.
    if (!is_job && (localiser.model.grid || localiser.restOf(state, action) !== undefined)) return 'wait';
    const changesState = !is_job && action !== 'wait' && intended !== localiser.withoutJob(state);
    const mayWait = settings.wait_actions?.split(',').some((name) => ['*', action].includes(name.trim()));
    if (changesState && !ports.job && !mayWait) return undefined;
    if (order !== this.approached) {
      if (is_job && ports.dock && localiser.model.docks?.has(action)) return 'dock';
      if (!isInPosition(localiser, state, this.pose!)) return 'approach';
    }
    return ports.job && !(changesState && mayWait) ? 'job' : 'wait';
  }

  private end(activity: Activity, ended: Outcome, reason?: string): void {
    const { order, kind, stopping } = activity;
    const localiser = this.localiser!;
    const outcome = ended === 'stopped' && stopping?.failure ? 'failed' : ended;
    this.activity = undefined;
    if (outcome === 'failed') {
      this.ports.warn(`Step ${order.step}, ${quote(order.action)}, failed: ${stopping?.failure ?? reason}.`);
      this.restingUntil = this.ports.wallTime() + this.settings.retry_delay;
      const hasArrived = kind === 'move' && localiser.wayfinder && localiser.isAt(order.intended, this.pose!);
      if (hasArrived) this.place = order.intended;
      this.tell(this.place!, order);
    } else if (outcome === 'succeeded' && (kind === 'approach' || kind === 'dock')) {
      this.approached = order;
      this.place = localiser.withoutJob(order.state);
    } else if (outcome === 'succeeded') {
      const reached = kind === 'move' ? order.intended : this.outcomeInPlace(order);
      if (reached === undefined) return;
      // Where Nav2's word was taken for an arrival, the pose that is known here is older than its own.
      this.place = localiser.withoutJob(reached);
      if (
        kind === 'move' &&
        !this.ports.followsEdges &&
        !this.ports.isAccountedFor?.() &&
        !localiser.isAt(reached, this.pose!)
      ) {
        this.pose = localiser.poseOf(reached);
      }
      this.tell(reached, order);
    }
  }

  /** Without an outcome that can be reported, the order stays unanswered, and is not carried out again. */
  private outcomeInPlace(order: HeardOrder): string | undefined {
    const reached = observedOutcome(order, this.localiser!.withoutJob(order.state), this.ports.job !== undefined);
    if (reached !== order.intended && !this.unobservable.has(order.action)) {
      const effect = reached === undefined ? 'so the robot stands' : 'so it reports that nothing happened';
      const cure = 'Make what changes by itself a variable, or report the outcome on mission/robot_state.';
      this.ports.warn(`This driver cannot see what chance makes of ${quote(order.action)}, ${effect}. ${cure}`);
      this.unobservable.add(order.action);
    }
    if (reached !== undefined) return reached;
    this.answered = order;
    this.order = this.begun = undefined;
    return undefined;
  }

  /** Reports an order's outcome or, without one, where the robot is. Either voids an order for another state. */
  private tell(state: string, answering: HeardOrder | undefined): void {
    this.state = state;
    this.begun = undefined;
    this.answered = answering ?? this.answered;
    if (answering) {
      this.unheard = { state, step: answering.step };
      this.isBehind = false;
    }
    if (this.order === answering || this.order?.state !== state) this.order = undefined;
    this.ports.report(state, answering?.step ?? 0);
  }
}
