import Flatbush from 'flatbush';
import { choiceNamed } from '../model/choices.js';
import { CHOICE_KIND, durationOf, intendedState, labelsAt, poseOf, type Model } from '../model/model.js';
import { plainName, stateFinder, stateName } from '../model/names.js';
import { jobOf, placeOf, sameValues } from '../model/states.js';
import { isDriven } from '../model/polyline.js';
import { range } from '../util/arrays.js';
import { InputError } from '../util/errors.js';
import { distance, distanceToSegment, progressAlong, type Point, type Pose } from '../util/geometry.js';
import { insideOf } from './arrival.js';
import { Wayfinder, type LocaliserSettings } from './wayfinder.js';

/** What is reported for a robot that is nowhere. The planner does not know it, and so says that the robot is lost. */
export const NOWHERE = '(off the model)';

/** The nodes whose edges are searched for a robot that is at none of them. */
const NODES_SEARCHED = 16;

/** How many states are searched for the one that a robot can have driven to. */
const STATES_SEARCHED = 10_000;

/** Turns points into the names of states. It never gives the state after a job, since no pose shows that. */
export class Localiser {
  /** Present on a roadmap. */
  readonly wayfinder?: Wayfinder;
  private readonly findState: (name: string) => number;
  /** The states that have a pose and no job. */
  private readonly located: Uint32Array;
  private readonly index: Flatbush;

  constructor(
    readonly model: Model,
    readonly settings: LocaliserSettings,
  ) {
    const { mdp, states } = model;
    this.findState = stateFinder(states);
    this.located = range(mdp.stateCount).filter((state) => !jobOf(states, state) && poseOf(model, state));
    if (this.located.length === 0) {
      throw new InputError('The model has no poses, so no robot can be located in it. Give its states a "pose".');
    }
    this.index = new Flatbush(this.located.length);
    for (const state of this.located) this.index.add(this.pose(state).x, this.pose(state).y);
    this.index.finish();
    this.wayfinder = model.roadmap && new Wayfinder(model, model.roadmap, settings);
  }

  has(name: string): boolean {
    return this.findState(name) >= 0;
  }

  /** `dock` for `dock/pickup`; any other name as it is. */
  withoutJob(name: string): string {
    const state = this.findState(name);
    return state < 0 ? name : plainName(this.model.states, state);
  }

  /** How long the robot stands for an action, if it is the mission's `wait`, a job at a dock, or `isTimed`. */
  restOf(name: string, action: string, isTimed = false): number | undefined {
    const choice = choiceNamed(this.model, this.findState(name), action);
    const isWait = this.model.choiceKind?.[choice] === CHOICE_KIND.wait;
    return choice >= 0 && (isTimed || isWait || this.model.docks?.has(action))
      ? durationOf(this.model, choice)
      : undefined;
  }

  /** Whether wheels take the robot from one state to another. From a state without a pose, they do to any with one. */
  isDriven(from: string, to: string): boolean {
    return this.poseOf(from) ? isDriven(this.model, this.findState(from), this.findState(to)) : !!this.poseOf(to);
  }

  /** Whether the state is that after a job at a dock, and a robot at `point` may still stand there. */
  isAtDock(name: string, point: Point): boolean {
    const job = jobOf(this.model.states, this.findState(name));
    const isNear = distance(this.poseOf(name) ?? point, point) <= this.settings.max_distance;
    return job !== undefined && this.model.docks?.has(job) === true && isNear;
  }

  /** Whether the task may care that the robot is in a state. */
  hasLabels(name: string): boolean {
    return labelsAt(this.model, this.findState(name)).length > 0;
  }

  /** Whether a point is at a place, and inside its regions. Any point is in a state without a pose. */
  insideOf(name: string): (point: Point) => boolean {
    return this.poseOf(name) ? insideOf(this.model, this.findState(this.withoutJob(name)), this.reach) : () => true;
  }

  poseOf(name: string): Pose | undefined {
    const state = this.findState(name);
    return state < 0 ? undefined : poseOf(this.model, state);
  }

  /** Whether a robot at `point` counts as standing at the place, and not merely as being nearest to it. */
  isAt(name: string, point: Point): boolean {
    return distance(this.poseOf(name) ?? point, point) <= this.reach;
  }

  /**
   * The place of a robot at `point` that was last at `current`. On a map that is its cell. On a graph a robot stays
   * in the node that it left until it comes to another. Among states with one pose, `expected` is preferred. For
   * roadmaps, see `Wayfinder`.
   */
  locate(point: Point, current?: string, expected?: string, findsOwnWay = false): string {
    if (!this.wayfinder) return this.nearestState(point, current ?? this.name(this.model.initial), expected);
    const last = this.placeOf(current);
    const place = this.wayfinder.locate(point, last, findsOwnWay);
    return place === last && last >= 0 ? current! : this.stateAt(place, current);
  }

  /** On a roadmap: the line from the robot to `goal`. If it cannot get onto that route, the state to report instead. */
  courseTo(point: Point, state: string, goal: string, route?: readonly Point[]): readonly Point[] | string | undefined {
    const course = this.wayfinder?.courseTo(point, this.placeOf(state), this.placeOf(goal), route);
    return typeof course === 'number' ? this.stateAt(course, state) : course;
  }

  private get reach(): number {
    return Math.max(this.settings.node_radius, this.model.grid?.cellSize ?? 0);
  }

  private placeOf(name: string | undefined): number {
    return name !== undefined && this.poseOf(name) ? placeOf(this.model.states, this.findState(name)) : -1;
  }

  /** The state at a place of a robot that has only been moved since `current`. */
  private stateAt(place: number, current = ''): string {
    const { states, initial } = this.model;
    const last = this.has(current) ? this.findState(current) : initial;
    const there = place < 0 ? [] : this.located.filter((state) => placeOf(states, state) === place);
    const state = there.find((other) => sameValues(states, other, last)) ?? there.at(0);
    return state === undefined ? NOWHERE : this.name(state);
  }

  private nearestState(point: Point, current: string, expected?: string): string {
    const { node_radius, max_distance } = this.settings;
    const last = this.poseOf(current) ? this.findState(current) : -1;
    const [nearest] = this.nearest(point, 1);
    const reach = this.model.grid ? max_distance + this.model.grid.cellSize : node_radius;
    if (distance(point, this.pose(nearest)) <= reach) {
      if (last >= 0 && !this.hasCrossed(point, last, nearest)) return current;
      const twin = expected === undefined ? undefined : this.poseOf(expected);
      return twin && distance(twin, this.pose(nearest)) === 0 ? expected! : this.name(this.twinOf(nearest, current));
    }
    if (this.model.grid) return NOWHERE;
    const candidates = [...(last >= 0 ? [last] : []), ...this.nearest(point, NODES_SEARCHED)];
    for (const radius of [node_radius, max_distance]) {
      const found = candidates.find((state) => this.distanceToEdges(point, state) <= radius);
      if (found !== undefined) return found === last ? current : this.name(this.twinOf(found, current));
    }
    return NOWHERE;
  }

  /** Of the states on the spot of `found`, the one that a robot is in if it has only been moved since `current`. */
  private twinOf(found: number, current: string): number {
    const { x, y } = this.pose(found);
    const twins = this.index.search(x, y, x, y).map((slot) => this.located[slot]);
    const from = this.findState(current);
    if (twins.length === 1 || from < 0) return found;
    const alike = twins.filter((state) => sameValues(this.model.states, state, from));
    return (alike.length > 1 ? this.drivenTo(alike, from) : undefined) ?? alike.at(0) ?? found;
  }

  /**
   * The first of `targets` that moves alone lead to. This tells apart floors, and the loads of a model that only names
   * them: what changes without a change of position is not for a localiser to report.
   */
  private drivenTo(targets: readonly number[], from: number): number | undefined {
    const { choiceStart } = this.model.mdp;
    const reached = new Set([from]);
    for (const state of reached) {
      if (targets.includes(state)) return state;
      for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
        const next = intendedState(this.model, state, choice);
        if (reached.size < STATES_SEARCHED && distance(this.pose(state), this.pose(next)) > 0) reached.add(next);
      }
    }
    return undefined;
  }

  private hasCrossed(point: Point, from: number, to: number): boolean {
    const spacing = distance(this.pose(from), this.pose(to));
    const margin = Math.min(this.settings.hysteresis, spacing / 4);
    return progressAlong(point, this.pose(from), this.pose(to)) > spacing / 2 + margin;
  }

  private distanceToEdges(point: Point, state: number): number {
    const { choiceStart } = this.model.mdp;
    let least = distance(point, this.pose(state));
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const gap = distanceToSegment(point, this.pose(state), this.pose(intendedState(this.model, state, choice)));
      if (gap < least) least = gap;
    }
    return least;
  }

  private nearest({ x, y }: Point, count: number): number[] {
    return this.index.neighbors(x, y, count).map((slot) => this.located[slot]);
  }

  private pose(state: number): Pose {
    return poseOf(this.model, state) ?? { x: NaN, y: NaN, yaw: NaN };
  }

  private name(state: number): string {
    return stateName(this.model.states, state);
  }
}
