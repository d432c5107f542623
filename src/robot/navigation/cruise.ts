import { distance, type Point, type Pose } from '../../util/geometry.js';
import { densified, lengthOf, metresAlong, truncated } from '../../util/polyline.js';
import type { Done, GoalHandle, Move, Outcome } from '../goal-handle.js';
import { drivableBeyond, Trip, type Means, type TripGoal } from './trip.js';

export interface NavigatorPorts {
  /** The means that can be used now, the best first. The last is `pose`, whose server is waited for. */
  means: () => readonly Means[];
  /** A goal takes the place of one under way by the same means, whose `done` is then not called. */
  send: (means: Means, poses: readonly Pose[], done: Done) => GoalHandle;
  warn: (text: string) => void;
  wallTime: () => number;
}

const SECONDS = {
  /** For how long the robot drives on past a place without the next order. */
  unordered: 1,
  /** For a pose that shows the arrival, after the navigator has reported it. */
  arrival: 1,
};
const METRES = {
  /** How much of the way beyond a place is looked at to see that the robot has passed it. */
  sight: 1.5,
  passed: 0.02,
  /** A trip that ends within this is made longer, if the route goes on. */
  extension: 4,
  /** A goal that is this near along the way is taken off the navigator's list. */
  nearGoal: 0.35,
  /** A robot that has missed its place by more than this has failed. */
  correctable: 1.5,
  /** How far a correction aims past the place at most: Nav2 stops as soon as it is this near its goal. */
  overshoot: 0.25,
  trailSpacing: 0.05,
};
const MAX_CORRECTIONS = 2;
const TRAIL_POSES = 100;

/** The move that the pilot waits for. */
interface CruiseLeg {
  readonly move: Move;
  readonly done: Done;
  /** Whether the robot has been where the move asks, if only in passing. */
  touched: boolean;
  corrections: number;
  /** Whether it is tried with the navigator's own planner and recoveries, and whether without the way beyond it. */
  isPlanned: boolean;
  isAlone: boolean;
  isStopping: boolean;
}

/** The trip that the navigator has. */
interface Voyage {
  readonly trip: Trip;
  /** The corners that later moves may end at. */
  beyond: readonly Pose[];
  goals: readonly TripGoal[];
  handle?: GoalHandle;
  isCancelled: boolean;
  /** Whether a pose has come since it began. */
  isWatched: boolean;
  arrivedAt?: number;
}

/**
 * Carries out moves with a navigator such as Nav2, without a stop between them. The navigator is given the way beyond
 * a move too. The move is done once the robot is seen to pass its place, and the next one takes over the same trip.
 */
export class Cruise {
  private leg?: CruiseLeg;
  private voyage?: Voyage;
  private trail: Pose[] = [];
  private orderedUntil = -Infinity;

  constructor(private readonly ports: NavigatorPorts) {}

  /** Whether the robot drives on, or has driven on, past the end of its last move. */
  get isAhead(): boolean {
    return this.voyage !== undefined && !this.voyage.isCancelled && this.voyage.beyond.length > 0;
  }

  start(move: Move, done: Done): GoalHandle {
    const touched = this.voyage !== undefined && this.hasTouched(move, this.trail);
    const leg: CruiseLeg = { move, done, touched, corrections: 0, isPlanned: false, isAlone: false, isStopping: false };
    this.leg = leg;
    if (!this.takeOver(move)) this.replace();
    return {
      stop: () => {
        leg.isStopping = true;
        this.halt();
        if (!this.voyage) this.end(leg, 'stopped');
      },
      isWaiting: () => this.voyage?.handle?.isWaiting?.() ?? false,
    };
  }

  halt(): void {
    const { voyage } = this;
    if (!voyage || voyage.isCancelled) return;
    voyage.isCancelled = true;
    if (voyage.arrivedAt === undefined) voyage.handle!.stop();
    else this.voyage = undefined;
  }

  hearPose(pose: Pose): void {
    const { leg, voyage, trail } = this;
    if (leg) leg.touched ||= this.hasTouched(leg.move, [...trail.slice(-1), pose]);
    if (voyage) voyage.isWatched = true;
    if (trail.length > 1 && distance(trail.at(-2)!, pose) < METRES.trailSpacing) trail.pop();
    this.trail = [...trail.slice(-TRAIL_POSES), pose];
    this.settle();
  }

  /** To be called often. */
  settle(): void {
    const { leg, voyage } = this;
    if (!voyage || voyage.isCancelled) return;
    if (!leg) return this.ports.wallTime() > this.orderedUntil ? this.halt() : undefined;
    if (voyage.arrivedAt !== undefined) return this.judgeArrival(leg, voyage);
    // A navigator that starts late may turn out to have better means than the one that was waited for.
    if (voyage.handle!.isWaiting?.() && this.meansFor(leg) !== voyage.trip.means) return this.replace();
    if (voyage.trip.means === 'poses') this.dropPassedGoals(voyage);
    if (voyage.beyond.length === 0 || !this.hasPassed(leg.move, voyage.beyond)) return;
    if (leg.touched) this.end(leg, 'succeeded');
    else this.retryAlone(leg);
  }

  private get robot(): Pose | undefined {
    return this.trail.at(-1);
  }

  private hasTouched({ isReached, isPassed = isReached }: Move, way: readonly Pose[]): boolean {
    const points = way.length > 0 ? densified(way, METRES.trailSpacing) : [];
    return !isPassed || points.some((point) => isPassed({ ...point, yaw: way.at(-1)!.yaw }));
  }

  private hasPassed({ from, via = [], to }: Move, beyond: readonly Point[]): boolean {
    const length = lengthOf([from, ...via, to]);
    const line = truncated([from, ...via, to, ...beyond], length + METRES.sight);
    return this.robot !== undefined && metresAlong(this.robot, line) >= length - METRES.passed;
  }

  /** Returns whether the trip under way holds this move, and goes on as the route now does. */
  private takeOver(move: Move): boolean {
    const { voyage, robot } = this;
    if (!voyage || voyage.isCancelled) return false;
    const [index, same] = [voyage.beyond.findIndex((pose) => distance(pose, move.to) === 0), move.beyond ?? []];
    const rest = voyage.beyond.slice(index + 1);
    if (index < 0 || rest.some((pose, at) => at >= same.length || distance(pose, same[at]) > 0)) return false;
    voyage.beyond = rest;
    const longer = drivableBeyond(move);
    const endsSoon = lengthOf([move.to, ...rest]) < METRES.extension && longer.length > rest.length;
    // Goals one at a time cannot be replaced without a stop, but more can follow them.
    const isExtended = endsSoon && robot && voyage.arrivedAt === undefined && voyage.trip.means !== 'pose';
    if (isExtended) this.setOut(new Trip(voyage.trip.means, move, longer));
    return true;
  }

  /** Gives the navigator a trip for the present move, as soon as it is rid of the last one. */
  private replace(): void {
    this.halt();
    const { leg, voyage } = this;
    if (!leg || voyage) return;
    this.setOut(new Trip(this.meansFor(leg), leg.move, leg.isAlone ? [] : drivableBeyond(leg.move)));
  }

  private meansFor({ isPlanned, corrections }: CruiseLeg): Means {
    if (corrections > 0) return 'pose';
    return this.ports.means().find((one) => !(one === 'path' && (isPlanned || !this.robot)))!;
  }

  private setOut(trip: Trip): void {
    const goals = trip.goalsFrom(this.robot ?? trip.line[0]);
    this.send((this.voyage = { trip, beyond: trip.beyond, goals, isCancelled: false, isWatched: false }));
  }

  private send(voyage: Voyage): void {
    const { trip, goals } = voyage;
    const poses = { path: () => trip.pathFrom(this.robot!), poses: () => goals, pose: () => goals.slice(0, 1) };
    voyage.handle = this.ports.send(trip.means, poses[trip.means](), (...ending) => this.hearEnd(voyage, ...ending));
  }

  /** Nav2 looks for passed goals only every 3 s, and would turn back to one that it has missed. */
  private dropPassedGoals(voyage: Voyage): void {
    const along = this.robot ? metresAlong(this.robot, voyage.trip.line) : -Infinity;
    const left = voyage.goals.filter(
      (goal, index, all) => index === all.length - 1 || goal.along > along + METRES.nearGoal,
    );
    if (left.length === voyage.goals.length) return;
    voyage.goals = left;
    this.send(voyage);
  }

  private hearEnd(voyage: Voyage, outcome: Outcome, reason?: string): void {
    const { leg } = this;
    if (voyage !== this.voyage) return;
    if (outcome === 'succeeded' && !voyage.isCancelled) {
      voyage.goals = voyage.trip.means === 'pose' ? voyage.goals.slice(1) : [];
      if (voyage.goals.length > 0) return this.send(voyage);
      voyage.arrivedAt = this.ports.wallTime();
      return this.settle();
    }
    this.voyage = undefined;
    if (!leg) return;
    if (leg.isStopping) this.end(leg, 'stopped');
    else if (voyage.isCancelled) this.replace();
    else if (voyage.trip.means === 'path') {
      this.ports.warn(`The route could not be followed: ${reason}. Nav2 now plans its own way along it.`);
      leg.isPlanned = true;
      this.replace();
    } else if (voyage.beyond.length > 0) {
      // A later place may be the one that is blocked.
      this.ports.warn(`Nav2 gave up the route: ${reason}. It now tries the next place alone.`);
      this.retryAlone(leg);
    } else this.end(leg, 'failed', reason);
  }

  private retryAlone(leg: CruiseLeg): void {
    leg.isAlone = leg.isPlanned = true;
    this.replace();
  }

  /** Nav2 calls a goal reached up to 0.75 m from it. Only a robot that gives no pose is taken at Nav2's word. */
  private judgeArrival(leg: CruiseLeg, voyage: Voyage): void {
    const { robot } = this;
    const { to, isReached } = leg.move;
    const isBehind = voyage.beyond.length > 0 && leg.touched && this.hasPassed(leg.move, voyage.beyond);
    if (!robot || !isReached || isBehind || isReached(robot)) {
      return this.end(leg, 'succeeded');
    }
    if (this.ports.wallTime() < voyage.arrivedAt! + SECONDS.arrival) return;
    if (!voyage.isWatched && leg.corrections === 0) return this.end(leg, 'succeeded');
    const gap = distance(robot, to);
    // Nav2 may end the path that it had before a trip was made longer.
    if (gap > METRES.correctable && !leg.isAlone && voyage.trip.beyond.length > 0) return this.retryAlone(leg);
    if (gap > METRES.correctable || leg.corrections >= MAX_CORRECTIONS) {
      return this.end(
        leg,
        'failed',
        `Nav2 called its goal reached, but the robot is not in position: it is ${gap.toFixed(2)} m off`,
      );
    }
    const share = gap > 0 ? Math.min(1, METRES.overshoot / gap) : 0;
    const past = { x: to.x + share * (to.x - robot.x), y: to.y + share * (to.y - robot.y), yaw: to.yaw };
    leg.corrections++;
    this.setOut(new Trip('pose', { from: robot, to: past }, []));
  }

  private end(leg: CruiseLeg, ...ending: Parameters<Done>): void {
    if (leg !== this.leg) return;
    this.leg = undefined;
    this.orderedUntil = this.ports.wallTime() + SECONDS.unordered;
    if (ending[0] !== 'succeeded' || !this.isAhead) this.halt();
    leg.done(...ending);
  }
}
