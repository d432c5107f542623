import type { Policy } from './policy.js';
import type { ProductIndex } from './product/product-states.js';

export type Verdict = 'optimal' | 'near_optimal' | 'not_optimal' | 'infeasible';

/**
 * The planner's answer. It is plain data, so it passes from a worker as it is. Under `per`, each ACPC in it is a cost
 * per unit of duration.
 */
export interface Plan extends ProductIndex {
  /** The product state that the figures are for. */
  readonly start: number;
  readonly status: Verdict;
  /** The highest probability with which any policy meets the task. Exactly 1 or 0 only if the graph says so. */
  readonly probability: number;
  /** The infimum of ACPC over the policies that reach that probability, given success. NaN if `probability` is 0. */
  readonly lowerBound: number;
  /** What `policy` achieves, given success; with a counter, an upper bound. NaN if `probability` is 0. */
  readonly acpc: number;
  /** Proven bounds on the infimum. The paper's solver gives none. */
  readonly certificate?: { readonly lower: number; readonly upper: number };
  /** The best policy there is, even if the plan is infeasible because `probability` is too low. */
  readonly policy: Policy;
  /** Per product state: the highest probability of meeting the task from there. */
  readonly probabilityAt: Float64Array;
  /** Per product state: the least ACPC from there, given success. The paper's solver gives none. */
  readonly gainAt?: Float64Array;
  /**
   * Per product state: in a recurrent policy, the bias, the paper's h; in the prefix, the expected cost of the rest of
   * that way.
   */
  readonly valueAt: Float64Array;
  readonly seconds: { readonly translate: number; readonly product: number; readonly solve: number };
}

/** An earlier answer on the same product, to start from. A bad one costs time, and cannot change what is proven. */
export type PlanHint = Pick<Plan, 'policy' | 'valueAt'>;

/** Told now and then what the planner is doing, and how far the whole plan is, from 0 to 1. */
export type ProgressListener = (activity: string, fraction: number) => void;
