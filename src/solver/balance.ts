// The Bellman update on a problem's own arrays: a state takes its best choice, and the value that balances it.
import { ComponentSearch } from '../graph/components.js';
import { workspaceOf, type Workspace } from '../kernels/host/workspace.js';
import { rowsOf, timingOf, type Problem, type ProblemRows } from './problem.js';

/** A free choice is solved to this share of the tolerance of the cheapest paid one. */
const FREE_SHARE = 0.02;
/** Without a discount, a loop that earns more than it costs would give its state no value at all. */
const LONGEST_STAY = 1000;
const GUESSES = 4;
/** The end of one discount changes the gain at most threefold. */
const MOST_SHIFT = 0.5;

/** What the residual of a free choice is judged against. */
export function freeWeightOf({ mdp, allowed }: Problem): number {
  return FREE_SHARE * workspaceOf(mdp).kernels.leastCost(mdp.choiceCost, allowed, allowed.length);
}

/** Values and a policy that are improved in place. They last as long as the workspace's present scope. */
export class Balance {
  /** A choice has one more outcome, with odds of `leak` times its weight, which is worth its own state's `anchor`. */
  private leak = 0;
  private anchor: Float64Array;
  private knownGain: number;
  readonly space: Workspace;
  readonly value: Float64Array;
  readonly policy: Int32Array;
  /** Per state: what it is worth to arrive there by an ending outcome, before the gain is taken off. */
  readonly arrival: Float64Array;
  /** Whether arrivals have fixed worths. Otherwise the cycles go round, and an arrival is worth the state's value. */
  readonly isCut: boolean;
  private readonly freeWeight: number;
  private readonly rows: ProblemRows;

  constructor(
    readonly problem: Problem,
    arrival?: Float64Array,
    gain = 0,
  ) {
    this.knownGain = gain;
    const space = (this.space = workspaceOf(problem.mdp));
    this.value = space.zeros(Float64Array, problem.mdp.stateCount);
    this.policy = space.take<Int32Array>(Int32Array, problem.mdp.stateCount).fill(-1);
    this.arrival = arrival ? space.hold(arrival) : this.value;
    this.anchor = this.value;
    this.isCut = arrival !== undefined;
    this.freeWeight = freeWeightOf(problem);
    this.rows = rowsOf(problem);
  }

  /** The most steps for which a state's own loop counts as holding the robot. It is Infinity only if `isCut`. */
  get longestStay(): number {
    return this.isCut ? Infinity : this.leak > 0 ? Number.MAX_SAFE_INTEGER : LONGEST_STAY;
  }

  get gain(): number {
    return this.knownGain;
  }

  /** The durations, the gain, the values and the policy, as kernels take them. */
  get present(): readonly [
    Float64Array,
    boolean,
    number,
    Float64Array,
    Float64Array,
    Int32Array,
    Float64Array,
    number,
  ] {
    return [...timingOf(this.problem), this.gain, this.value, this.arrival, this.policy, this.anchor, this.leak];
  }

  /**
   * A Gauss-Seidel sweep over the states from `first` up to `last`, which may lie before it. Returns the largest change
   * as a share of its choice's weight.
   */
  sweep(states: Uint32Array, first: number, last: number): number {
    const { rows, present, longestStay, freeWeight } = this;
    return this.space.kernels.balanceStates(...rows, ...present, 1 / longestStay, freeWeight, states, first, last);
  }

  /** Replaces the values of the states from `first` up to `last` by rough ones. */
  guess(states: Uint32Array, first: number, last: number): void {
    this.space.kernels.guessValues(...this.rows, this.value, this.arrival, states, first, last, GUESSES);
  }

  /** Takes the room for anchors, which must outlast every discount. */
  allowDiscounts(): void {
    this.anchor = this.space.zeros(Float64Array, this.value.length);
  }

  /** Anchors these states at their present values. */
  discount(states: Uint32Array, leak: number): void {
    this.space.kernels.copyAt(states, states.length, this.value, this.anchor);
    this.leak = leak;
  }

  /** Lowers the anchors so far that each choice's regret falls by this share of its weight. */
  lowerAnchors(share: number): void {
    this.space.kernels.rescale(this.anchor, 1, -share / this.leak, this.anchor.length);
  }

  /**
   * Values that lie above their anchors on average show that the gain is too low. So that share of each choice's weight
   * is shifted from its cost to its credit. Unlike a cost per cycle, this is finite where no cycle ever ends.
   */
  endDiscount(states: Uint32Array): void {
    const { value, anchor, leak, space } = this;
    this.leak = 0;
    if (this.isCut || leak === 0) return;
    const wanted = leak * space.kernels.meanExcess(states, states.length, value, anchor);
    const shift = Math.max(-MOST_SHIFT, Math.min(wanted, MOST_SHIFT));
    space.kernels.rescale(value, 1 / (1 - shift), 0, value.length);
    this.knownGain *= (1 + shift) / (1 - shift);
  }

  /**
   * Solves a problem that is cut, one strongly connected component after another from the ends back. One update settles
   * a single state, and `settle` must do the others. Returns false as soon as that does.
   */
  sweepComponents(settle: (order: Uint32Array, first: number, last: number) => boolean): boolean {
    const { space, problem } = this;
    const { mdp, allowed, ends } = problem;
    const components = new ComponentSearch(mdp, space).search(space.range(mdp.stateCount), allowed, ends);
    const { order } = components;
    let done = 0;
    for (const [first, last] of components.bounds()) {
      this.sweep(order, done, first);
      if (!settle(order, first, last)) return false;
      done = last;
    }
    this.sweep(order, done, order.length);
    return true;
  }
}
