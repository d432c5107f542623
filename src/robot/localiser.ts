import Flatbush from 'flatbush';
import { intendedState, type Model } from '../model/model.js';
import { stateFinder, stateName } from '../model/names.js';
import { InputError } from '../util/errors.js';
import { distance, distanceToSegment, progressAlong, type Point, type Pose } from './geometry.js';

/** All in metres. */
interface LocaliserSettings {
  /** How far past a border the robot must be before its state changes. At most a quarter of the states' spacing. */
  readonly hysteresis: number;
  /** Within this distance the robot is at a node of a graph, or on an edge. */
  readonly node_radius: number;
  /** Farther than this from every cell, node and edge, the robot is nowhere. */
  readonly max_distance: number;
}

/** What is reported for a robot that is nowhere. The planner does not know it, and so says that the robot is lost. */
export const NOWHERE = '(off the model)';

/** The nodes whose edges are searched for a robot that is at none of them. */
const NODES_SEARCHED = 16;

/** Turns points into places. A place is a state with a pose, other than the copy that a job leads to. */
export class Localiser {
  private readonly findState: (name: string) => number;
  private readonly places: Uint32Array;
  private readonly index: Flatbush;

  constructor(
    readonly model: Model,
    readonly settings: LocaliserSettings,
  ) {
    const { mdp, stateNames } = model;
    this.findState = stateFinder(stateNames);
    const isPlace = (state: number): boolean => {
      if (!model.poses || Number.isNaN(model.poses[3 * state] + model.poses[3 * state + 1])) return false;
      return state < stateNames.generated || this.placeOf(this.name(state)) === this.name(state);
    };
    this.places = Uint32Array.from({ length: mdp.stateCount }, (_, state) => state).filter(isPlace);
    if (this.places.length === 0) {
      throw new InputError('The model has no poses, so no robot can be located in it. Give its states a "pose".');
    }
    this.index = new Flatbush(this.places.length);
    for (const state of this.places) this.index.add(this.pose(state).x, this.pose(state).y);
    this.index.finish();
  }

  has(name: string): boolean {
    return this.findState(name) >= 0;
  }

  /** `dock` for `dock/pickup`; any other name as it is. */
  placeOf(name: string): string {
    const job = this.model.jobs.find((job) => name.endsWith(`/${job}`) && this.has(name.slice(0, -job.length - 1)));
    return job === undefined ? name : name.slice(0, -job.length - 1);
  }

  poseOf(name: string): Pose | undefined {
    const state = this.findState(name);
    const pose = state >= 0 && this.model.poses ? this.pose(state) : undefined;
    return pose && !Number.isNaN(pose.x + pose.y) ? pose : undefined;
  }

  /** Whether a robot at `point` counts as standing at the place, and not merely as being nearest to it. */
  isAt(name: string, point: Point): boolean {
    const reach = Math.max(this.settings.node_radius, this.model.grid?.cellSize ?? 0);
    return distance(this.poseOf(name) ?? point, point) <= reach;
  }

  /**
   * The place of a robot at `point` that was last at `current`. On a map that is its cell. On a graph a robot stays
   * in the node that it left until it comes to another. Among places with one pose, `expected` is preferred.
   */
  locate(point: Point, current = this.name(this.model.initial), expected?: string): string {
    const { node_radius, max_distance } = this.settings;
    const last = this.poseOf(current) ? this.findState(current) : -1;
    const [nearest] = this.nearest(point, 1);
    const reach = this.model.grid ? max_distance + this.model.grid.cellSize : node_radius;
    if (distance(point, this.pose(nearest)) <= reach) {
      if (last >= 0 && !this.hasCrossed(point, last, nearest)) return current;
      const twin = expected === undefined ? undefined : this.poseOf(expected);
      return twin && distance(twin, this.pose(nearest)) === 0 ? expected! : this.name(nearest);
    }
    if (this.model.grid) return NOWHERE;
    const candidates = [...(last >= 0 ? [last] : []), ...this.nearest(point, NODES_SEARCHED)];
    for (const radius of [node_radius, max_distance]) {
      const found = candidates.find((state) => this.distanceToEdges(point, state) <= radius);
      if (found !== undefined) return this.name(found);
    }
    return NOWHERE;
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
    return this.index.neighbors(x, y, count).map((slot) => this.places[slot]);
  }

  private pose(state: number): Pose {
    const poses = this.model.poses!;
    return { x: poses[3 * state], y: poses[3 * state + 1], yaw: poses[3 * state + 2] };
  }

  private name(state: number): string {
    return stateName(this.model.stateNames, state);
  }
}
