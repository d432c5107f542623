import { CYCLE_MARK } from '../automata/task-automaton.js';

/** One part of a detour: follow `offset` until a transition carries `mark`. */
export interface Leg {
  readonly mark: number;
  /**
   * Per product state of the recurrent policy, at `Policy.slot`: which of the model state's choices to take, counted
   * from its first.
   */
  readonly offset: Int32Array;
}

/**
 * What the robot does for ever once it is in one accepting end component: `interval` gain-optimal cycles, then each leg
 * in turn, and again. Without legs it only follows the gain-optimal policy.
 */
export interface RecurrentPolicy {
  /** The least ACPC of the component, the paper's lambda. */
  readonly gain: number;
  /** What this recurrent policy achieves; with a counter, an upper bound. */
  readonly acpc: number;
  /** The probability that the robot ends up in this recurrent policy, from the plan's start. */
  readonly probability: number;
  /** Whether the legs cost extra, so that a counter keeps them rare. Otherwise they only break ties. */
  readonly rare: boolean;
  /** The cycles of the pause between two detours. With 0, the legs follow one another without one. */
  readonly interval: number;
  /** The cycles that a detour itself ends on average, rounded up. It is at least 1 if there is a counter. */
  readonly detourCycles: number;
  /** Only under `per`, with a fixed counter: the mean time from one detour to the next, or an estimate of it. */
  readonly period?: number;
  /** Whether `service_every` has set the pause, and not the tolerance. */
  readonly capped: boolean;
  /** Whether the pause grows by `interval` after each detour. */
  readonly growing: boolean;
  /** The expected extra cost of one detour. */
  readonly detourCost: number;
  /** The marks that only the detour serves. Other legs pass marks that the gain-optimal policy serves as well. */
  readonly rareMarks: readonly number[];
  /** The last leg has CYCLE_MARK: it finishes the cycle that the detour interrupted. */
  readonly legs: readonly Leg[];
}

/** The fields of a recurrent policy that never leaves the gain-optimal one. */
export const WITHOUT_DETOURS = {
  rare: false,
  interval: 0,
  detourCycles: 0,
  capped: false,
  growing: false,
  detourCost: 0,
  rareMarks: [],
  legs: [],
};

/** N, as users see it: the pause, or under `service_every` the cycles from one service to the next, as that counts. */
export function intervalShown({ interval, detourCycles, capped }: RecurrentPolicy): number {
  return capped ? interval + detourCycles : interval;
}

/** A policy on the product. Plain data. It is optimal from every product state, not only from the start. */
export interface Policy {
  /**
   * Per product state: the choice in the prefix and between detours, counted from the model state's first.
   * It is -1 where the task can no longer be met.
   */
  readonly offset: Int32Array;
  /**
   * Per product state: an index into `recurrentPolicies`, or -1 in the prefix. The policy never leaves a recurrent
   * policy's product states.
   */
  readonly recurrentPolicyOf: Int32Array;
  /** Per product state of a recurrent policy: its index into that recurrent policy's legs. */
  readonly slot: Uint32Array;
  readonly recurrentPolicies: readonly RecurrentPolicy[];
}

/** What a policy remembers beside the product state. */
export interface Memory {
  /** The leg being followed, or -1 between detours. */
  readonly leg: number;
  /** The gain-optimal cycles since the last detour. */
  readonly cycles: number;
  /** The detours completed. */
  readonly detours: number;
}

export const FRESH_MEMORY: Memory = { leg: -1, cycles: 0, detours: 0 };

/**
 * The leg that applies. Memory may come from another recurrent policy or another plan: a detour that is due then
 * starts.
 */
export function currentLeg(recurrentPolicy: RecurrentPolicy, { leg, cycles, detours }: Memory): number {
  if (recurrentPolicy.legs.length === 0) return -1;
  if (leg >= 0) return leg < recurrentPolicy.legs.length ? leg : 0;
  return cycles >= recurrentPolicy.interval * (recurrentPolicy.growing ? detours + 1 : 1) ? 0 : -1;
}

/** Which of the model state's choices to take, counted from its first; -1 if the task can no longer be met. */
export function choiceOffset(policy: Policy, productState: number, memory: Memory): number {
  if (policy.recurrentPolicyOf[productState] < 0) return policy.offset[productState];
  const recurrentPolicy = policy.recurrentPolicies[policy.recurrentPolicyOf[productState]];
  const leg = currentLeg(recurrentPolicy, memory);
  return leg < 0 ? policy.offset[productState] : recurrentPolicy.legs[leg].offset[policy.slot[productState]];
}

/** The memory after a step from `productState` over an automaton transition with these marks. */
export function remember(policy: Policy, productState: number, memory: Memory, marks: readonly number[]): Memory {
  if (policy.recurrentPolicyOf[productState] < 0) return memory;
  const recurrentPolicy = policy.recurrentPolicies[policy.recurrentPolicyOf[productState]];
  const { legs } = recurrentPolicy;
  if (legs.length === 0) return memory;
  let leg = currentLeg(recurrentPolicy, memory);
  if (leg < 0) return marks.includes(CYCLE_MARK) ? { ...memory, cycles: memory.cycles + 1 } : memory;
  while (leg < legs.length && marks.includes(legs[leg].mark)) leg++;
  if (leg === legs.length) return { leg: -1, cycles: 0, detours: memory.detours + 1 };
  return leg === memory.leg ? memory : { ...memory, leg };
}
