import { toWorld } from '../../model/grid.js';
import {
  DECISION,
  TERRAIN,
  type Backdrop,
  type ShownAction,
  type PageData,
  type PagePoint,
  type Profile,
} from '../page/data.js';
import { digitOf } from './picker.js';
import { inflate, unpack, type Whole } from './unpack.js';

export interface ShownPolicy {
  readonly layer: number;
  readonly decisions: Whole;
  readonly alternatives: Whole;
  /** The values of the variables that it is shown for, if the model has any. */
  readonly valuation?: number;
}

export type Measure = 'time' | 'cost';
export type Bounds = readonly [left: number, bottom: number, right: number, top: number];

/** The page's data, unpacked and indexed. States are numbered as they are shown. */
export class ShownWorld {
  readonly placeCount: number;
  /** The states at place p are firstState[p] up to firstState[p + 1]. */
  private readonly firstState: Uint32Array;
  /** Per state: where its actions start in a policy's `alternatives`. */
  private readonly firstAction: Uint32Array;
  private readonly policies = new Map<number, Promise<ShownPolicy>>();

  private readonly picked = new WeakMap<ShownPolicy, Map<number, number[]>>();

  static async load(base64: string): Promise<ShownWorld> {
    const data = (await inflate(base64).json()) as PageData;
    const { ground, placeSteps, profileOf, shares } = data;
    const [steps, profiles, time, cost] = await Promise.all(
      [placeSteps, profileOf, shares.time, shares.cost].map(unpack),
    );
    const pixels = ground.type === 'floor' ? ground.terrain : ground.backdrop?.tintOf;
    const terrain = pixels ? await unpack(pixels) : new Uint8Array();
    const valued = data.values && (await Promise.all([data.values.valuationOf, data.values.placeProfiles].map(unpack)));
    return new ShownWorld(data, steps, profiles, { time, cost }, terrain, ...(valued ?? []));
  }

  private constructor(
    readonly data: PageData,
    placeSteps: Whole,
    private readonly profileOf: Whole,
    readonly shares: Record<Measure, Whole>,
    /** Per place of a map: a TERRAIN. Per pixel of a roadmap's backdrop: its tint. */
    readonly terrain: Whole,
    private readonly valuationOf?: Whole,
    private readonly placeProfiles?: Whole,
  ) {
    this.placeCount = shares.time.length;
    this.firstState = new Uint32Array(this.placeCount + 1);
    this.firstAction = new Uint32Array(profileOf.length + 1);
    for (let state = 0, place = 0; state < profileOf.length; state++) {
      place += placeSteps[state];
      this.firstState[place + 1]++;
      this.firstAction[state + 1] = this.firstAction[state] + this.profile(state).actions.length;
    }
    for (let place = 0; place < this.placeCount; place++) this.firstState[place + 1] += this.firstState[place];
  }

  /** A layer's policy. Each is unpacked when it is first shown. */
  policy(layer: number): Promise<ShownPolicy> {
    const load = async (): Promise<ShownPolicy> => {
      const packed = this.data.layers[layer];
      const [decisions, alternatives] = await Promise.all([packed.decisions, packed.alternatives].map(unpack));
      return { layer, decisions, alternatives };
    };
    const policy = this.policies.get(layer) ?? load();
    this.policies.set(layer, policy);
    return policy;
  }

  profile(state: number): Profile {
    return this.data.profiles[this.profileOf[state]];
  }

  /** What a place looks like, whatever its jobs and values. Undefined if there is no state there. */
  lookOf(place: number): Profile | undefined {
    const { firstState, placeProfiles } = this;
    if (placeProfiles) return this.data.profiles[placeProfiles[place] - 1];
    return firstState[place] < firstState[place + 1] ? this.profile(firstState[place]) : undefined;
  }

  valuationAt(state: number): number | undefined {
    return this.valuationOf && this.data.values?.valuations[this.valuationOf[state]];
  }

  /** The states at a place. If the policy is shown for some values, only those that have them or come nearest. */
  statesAt(place: number, policy?: ShownPolicy): number[] {
    const known = policy && this.picked.get(policy)?.get(place);
    if (known) return known;
    const first = this.firstState[place];
    const all = Array.from({ length: this.firstState[place + 1] - first }, (_, offset) => first + offset);
    if (policy?.valuation === undefined) return all;
    const gaps = all.map((state) => (policy.decisions[state] ? this.gap(state, policy.valuation!) : Infinity));
    const least = gaps.reduce((a, b) => Math.min(a, b), Number.MAX_VALUE);
    const nearest = all.filter((_, index) => gaps[index] === least);
    this.picked.set(policy, (this.picked.get(policy) ?? new Map<number, number[]>()).set(place, nearest));
    return nearest;
  }

  /** Whether the robot is anywhere in a policy's stage with the values that it is shown for. */
  isReached(policy: ShownPolicy): boolean {
    return policy.decisions.some((decision, state) => decision > 0 && this.gap(state, policy.valuation!) < Infinity);
  }

  /** How far a state's values are from those that were picked. Of two as near, the lower level wins. */
  private gap(state: number, picked: number): number {
    const own = this.valuationAt(state)!;
    let gap = 0;
    for (const variable of this.data.values!.variables) {
      const steps = digitOf(own, variable) - digitOf(picked, variable);
      if (Math.abs(steps) > variable.leeway) return Infinity;
      gap += Math.abs(steps) + (steps > 0 ? 0.25 : 0);
    }
    return gap;
  }

  /** The best that holds for any state at a place: DECISION.first if one has an action. */
  outlook(place: number, policy: ShownPolicy): number {
    const { decisions } = policy;
    let best: number = DECISION.unreachable;
    if (policy.valuation === undefined) {
      // A large map has millions of places, so this makes no list.
      for (let state = this.firstState[place]; state < this.firstState[place + 1]; state++) {
        best = Math.max(best, decisions[state]);
      }
    } else for (const state of this.statesAt(place, policy)) best = Math.max(best, decisions[state]);
    return Math.min(best, DECISION.first);
  }

  actionOf(state: number, { decisions }: ShownPolicy): ShownAction | undefined {
    return this.profile(state).actions[decisions[state] - DECISION.first];
  }

  consequence(state: number, action: number, { alternatives }: ShownPolicy): string {
    return this.data.consequences[alternatives[this.firstAction[state] + action]];
  }

  pointOf(place: number): PagePoint {
    const { ground } = this.data;
    if (ground.type === 'network') return ground.points[place];
    return [(place % ground.columns) + 0.5, Math.floor(place / ground.columns) + 0.5];
  }

  /** The cell under a point or the nearest node within `reach` of it; -1 if there is no state there. */
  placeAt([x, y]: PagePoint, reach: number): number {
    const { ground } = this.data;
    if (ground.type === 'floor') {
      const place = Math.floor(y) * ground.columns + Math.floor(x);
      return x >= 0 && y >= 0 && x < ground.columns && y < ground.rows && this.lookOf(place) ? place : -1;
    }
    const distances = ground.points.map((point) => Math.hypot(point[0] - x, point[1] - y));
    const nearest = distances.reduce((best, distance, place) => (distance < distances[best] ? place : best), 0);
    return distances[nearest] <= reach ? nearest : -1;
  }

  get backdrop(): Backdrop | undefined {
    return this.data.ground.type === 'network' ? this.data.ground.backdrop : undefined;
  }

  /** The box around all states. It leaves out a map's unexplored surroundings. */
  bounds(): Bounds {
    let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const point of this.outline()) {
      left = Math.min(left, point[0]);
      right = Math.max(right, point[0]);
      bottom = Math.min(bottom, point[1]);
      top = Math.max(top, point[1]);
    }
    const rim = this.data.ground.type === 'floor' ? 1.5 : 0;
    return [left - rim, bottom - rim, right + rim, top + rim];
  }

  /** Points that the picture must show: the places, and the ends of each row of a roadmap's floor. */
  private *outline(): Generator<PagePoint> {
    for (let place = 0; place < this.placeCount; place++) if (this.lookOf(place)) yield this.pointOf(place);
    if (!this.backdrop) return;
    const { columns, rows, cellSize, origin, tints } = this.backdrop;
    const isFloor = (tint: number): boolean => tints[tint].terrain === TERRAIN.free;
    for (let row = 0; row < rows; row++) {
      const pixels = this.terrain.subarray(row * columns, (row + 1) * columns);
      for (const column of [pixels.findIndex(isFloor), pixels.findLastIndex(isFloor)]) {
        if (column >= 0) yield toWorld(origin, column * cellSize, row * cellSize);
      }
    }
  }
}
