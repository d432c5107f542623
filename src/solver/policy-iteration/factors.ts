import FlatQueue from 'flatqueue';
import { LimitError } from '../../util/errors.js';

const MAX_ENTRIES = 120_000_000;

/** The transient part of a Markov chain, with its rows in the order of elimination. */
export interface TransientChain {
  readonly size: number;
  /** Row i moves to column[start[i]] up to column[start[i + 1]]. Staying in i is left out. */
  readonly start: Uint32Array;
  readonly column: Uint32Array;
  readonly probability: Float64Array;
  /** Per row: the probability of leaving the chain. Each row has one above 0, or can move to an earlier row. */
  readonly exit: Float64Array;
}

/**
 * LU factors of I - P. Each pivot is the sum of what leaves its row, so that nothing is ever subtracted and a
 * probability of 1e-9 keeps all its digits (Grassmann, Taksar and Heyman 1985). New entries below `threshold`, relative
 * to their row, are dropped as if they stayed in it, which keeps the row sums and makes the factors a good
 * preconditioner.
 */
export class LuFactors {
  /** Whether nothing was dropped. */
  exact = true;
  /** Row i has its lower entries from bounds[2i], and its upper ones from bounds[2i + 1] up to bounds[2i + 2]. */
  private readonly bounds: Uint32Array;
  private readonly pivot: Float64Array;
  private column: Uint32Array;
  private weight: Float64Array;

  constructor(chain: TransientChain, threshold: number) {
    this.bounds = new Uint32Array(2 * chain.size + 1);
    this.pivot = new Float64Array(chain.size);
    this.column = new Uint32Array(2 * chain.column.length + chain.size);
    this.weight = new Float64Array(this.column.length);
    this.eliminate(chain, threshold);
  }

  private eliminate({ size, start, column: targets, probability, exit }: TransientChain, threshold: number): void {
    const { bounds, pivot } = this;
    const escape = new Float64Array(size);
    const mass = new Float64Array(size);
    /** Per column: 2i + 1 if row i has gained it, 2i + 2 if row i had it from the start. */
    const stamp = new Uint32Array(size);
    const later = new Uint32Array(size);
    const earlier = new FlatQueue<number>();
    let count = 0;
    for (let row = 0; row < size; row++) {
      if (count + size > this.column.length) this.grow(count + size);
      const { column, weight } = this;
      let laterCount = 0;
      const add = (target: number, amount: number, mark: number): void => {
        if (stamp[target] > 2 * row) mass[target] += amount;
        else {
          stamp[target] = mark;
          mass[target] = amount;
          if (target < row) earlier.push(target, target);
          else later[laterCount++] = target;
        }
      };
      let leaving = exit[row];
      let moving = leaving;
      for (let i = start[row]; i < start[row + 1]; i++) {
        add(targets[i], probability[i], 2 * row + 2);
        moving += probability[i];
      }
      while (earlier.length > 0) {
        const via = earlier.pop()!;
        if (this.drops(mass[via], threshold * moving, stamp[via])) continue;
        column[count] = via;
        weight[count++] = mass[via];
        leaving += mass[via] * escape[via];
        for (let i = bounds[2 * via + 1]; i < bounds[2 * via + 2]; i++) {
          if (column[i] !== row) add(column[i], mass[via] * weight[i], 2 * row + 1);
        }
      }
      bounds[2 * row + 1] = count;
      let total = leaving;
      for (let i = 0; i < laterCount; i++) total += mass[later[i]];
      const least = threshold * total;
      total = leaving;
      for (let i = 0; i < laterCount; i++) {
        if (this.drops(mass[later[i]], least, stamp[later[i]])) continue;
        column[count] = later[i];
        total += weight[count++] = mass[later[i]];
      }
      bounds[2 * row + 2] = count;
      pivot[row] = Math.max(total, 1e-150);
      escape[row] = leaving / pivot[row];
      for (let i = bounds[2 * row + 1]; i < count; i++) weight[i] /= pivot[row];
    }
  }

  private drops(mass: number, least: number, stamp: number): boolean {
    if (mass >= least || stamp % 2 === 0) return false;
    this.exact = false;
    return true;
  }

  private grow(needed: number): void {
    if (needed > MAX_ENTRIES) {
      throw new LimitError(
        'this model is too large for its stiffness: solving it to a proven 1e-6 would take too much memory. ' +
          'Use a coarser model, or bring its smallest probabilities and costs closer to the others.',
      );
    }
    const { column, weight } = this;
    (this.column = new Uint32Array(2 * needed)).set(column);
    (this.weight = new Float64Array(2 * needed)).set(weight);
  }

  /** Overwrites b with the x of (I - P) x = b: the expected sum of b until the chain is left. */
  solve(b: Float64Array): Float64Array {
    const { bounds, pivot, column, weight } = this;
    for (let row = 0; row < pivot.length; row++) {
      let sum = b[row];
      for (let i = bounds[2 * row], end = bounds[2 * row + 1]; i < end; i++) sum += weight[i] * b[column[i]];
      b[row] = sum / pivot[row];
    }
    for (let row = pivot.length - 1; row >= 0; row--) {
      let sum = b[row];
      for (let i = bounds[2 * row + 1], end = bounds[2 * row + 2]; i < end; i++) sum += weight[i] * b[column[i]];
      b[row] = sum;
    }
    return b;
  }

  /** Overwrites a distribution over the rows with the expected visits to each until the chain is left. */
  visits(b: Float64Array): Float64Array {
    const { bounds, pivot, column, weight } = this;
    for (let row = 0; row < pivot.length; row++) {
      for (let i = bounds[2 * row + 1]; i < bounds[2 * row + 2]; i++) b[column[i]] += weight[i] * b[row];
    }
    for (let row = pivot.length - 1; row >= 0; row--) {
      b[row] /= pivot[row];
      for (let i = bounds[2 * row]; i < bounds[2 * row + 1]; i++) b[column[i]] += weight[i] * b[row];
    }
    return b;
  }
}
