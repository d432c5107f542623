import { workspaceOf } from '../kernels/host/workspace.js';
import type { Mdp } from '../model/mdp.js';

/**
 * One numerical question about an MDP. Some outcomes end something:
 * - `ratio`: they end a cycle, and the least cost per cycle is sought. The allowed choices form one end component.
 * - `total`: they end the run, and the least expected cost of a run that surely ends is sought. Every state that has an
 *   allowed choice can surely end, and only ending outcomes lead to the other states.
 * Costs are at least 0, except that all may be at most 0 in a `total` problem where every policy ends, solved `exact`.
 */
export interface Problem {
  readonly objective: 'ratio' | 'total';
  readonly mdp: Mdp;
  /** Per choice: 1 if a policy may take it. */
  readonly allowed: Uint8Array;
  /** Per outcome: 1 if it ends the cycle or the run. */
  readonly ends: Uint8Array;
  /**
   * Per choice of a `ratio` problem: its duration, if the least cost per unit of that is sought. The ending outcomes
   * are then exactly those of the choices that take time.
   */
  readonly durations?: Float64Array;
}

/** A guess at a problem's answer. */
export interface Values {
  /** The cost per cycle, the paper's lambda; 0 in a `total` problem. */
  readonly gain: number;
  /** Per state: the bias, the paper's h; in a `total` problem, the expected cost. */
  readonly value: Float64Array;
  /** Low-order parts to add to `gain` and `value`, which double their precision. */
  readonly fine?: { readonly gain: number; readonly value: Float64Array };
  /** The gain and values in fixed point, where even that is too coarse. It then counts instead of the others. */
  readonly wide?: { readonly bits: number; readonly gain: bigint; readonly value: readonly bigint[] };
}

/** Values and a policy to start from, such as the answer to a like problem. Nothing relies on their being right. */
export interface SolverHint extends Values {
  /** Per state: a choice, or -1. */
  readonly policy: Int32Array;
}

export interface Proof extends Values {
  /** Per state: a choice, or -1 if it has no allowed one. The policy surely ends runs, or cycles, from every state. */
  readonly policy: Int32Array;
  /**
   * What is proven. The optimum and what the policy achieves both lie within `error`, relatively, of `gain`; in a
   * `total` problem, of each `value` give or take `slack`. It is Infinity where nothing could be proven.
   */
  readonly error: number;
  readonly slack: number;
}

export interface Solution extends Proof {
  /** Per allowed choice: how much worse than the best it is. See regret.ts. Few callers need them, so they wait. */
  readonly regrets: () => Float64Array;
}

/** The relative error that a solution may have: two of them lie between the proven bounds. */
export const ACCURACY = 5e-7;

/** Told how far a solver is, from 0 to 1. */
export type Ticker = (fraction: number) => void;

/** A problem's arrays, in the order in which kernels take them. */
export function rowsOf({ mdp, allowed, ends }: Problem): ProblemRows {
  return [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState, mdp.outcomeProbability, mdp.choiceCost, allowed, ends];
}

export type ProblemRows = readonly [
  Uint32Array,
  Uint32Array,
  Uint32Array,
  Float64Array,
  Float64Array,
  Uint8Array,
  Uint8Array,
];

/** The durations and whether there are any, as kernels take them. */
export function timingOf({ mdp, durations }: Problem): readonly [Float64Array, boolean] {
  return [durations ?? mdp.choiceCost, durations !== undefined];
}

/** The same problem with all its arrays in its MDP's workspace. */
export function heldProblem({ objective, mdp, allowed, ends, durations }: Problem): Problem {
  const space = workspaceOf(mdp);
  const numbers = { choiceCost: space.hold(mdp.choiceCost), outcomeProbability: space.hold(mdp.outcomeProbability) };
  const flags = { allowed: space.hold(allowed), ends: space.hold(ends) };
  return { objective, mdp: { ...mdp, ...numbers }, ...flags, durations: durations && space.hold(durations) };
}

/** The probability that a choice ends the cycle or the run. */
export function endingProbability({ mdp, ends }: Pick<Problem, 'mdp' | 'ends'>, choice: number): number {
  let probability = 0;
  for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
    if (ends[outcome] === 1) probability += mdp.outcomeProbability[outcome];
  }
  return probability;
}

/** What a choice adds to the denominator of a `ratio` problem: its duration, or else its chance of ending a cycle. */
export function progressOf(problem: Problem, choice: number): number {
  return problem.durations ? problem.durations[choice] : endingProbability(problem, choice);
}

/** Replaces the choices of `policy` by the hinted ones, where those are allowed. */
export function adoptHint({ mdp, allowed }: Problem, policy: Int32Array, hint: SolverHint): void {
  hint.policy.forEach((choice, state) => {
    const isOwn = choice >= mdp.choiceStart[state] && choice < mdp.choiceStart[state + 1];
    if (isOwn && allowed[choice] === 1) policy[state] = choice;
  });
}

/** A mask of the choices that a policy takes. */
export function maskOf(mdp: Mdp, policy: Int32Array): Uint8Array {
  const mask = new Uint8Array(mdp.choiceCost.length);
  for (let state = 0; state < policy.length; state++) if (policy[state] >= 0) mask[policy[state]] = 1;
  return mask;
}

/** The probability that a choice leaves its state. A regret that is small only because this is small is no tie. */
export function leavingProbability(
  { mdp, ends }: Pick<Problem, 'mdp' | 'ends'>,
  state: number,
  choice: number,
): number {
  let probability = 0;
  for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
    if (ends[outcome] === 1 || mdp.outcomeState[outcome] !== state) probability += mdp.outcomeProbability[outcome];
  }
  return probability;
}
