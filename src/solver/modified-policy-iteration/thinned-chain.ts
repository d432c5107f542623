// A policy's Markov chain without its unlikely outcomes. It only proposes corrections, so it need not be exact.
import type { Mdp } from '../../model/mdp.js';
import { GrowingArray } from '../../util/arrays.js';

/** Outcomes below this share of what leaves a state are left out, and the others scaled up to make up for them. */
const NEGLIGIBLE = 1e-3;
/** A state's own loop is solved for at once, but never as if it held the robot for more than this many steps. */
const LONGEST_STAY = 1000;

/**
 * The equations for the corrections x to a policy's values, each divided by the chance of leaving its state. The
 * correction to the gain is the sum of x over that of `reach`, so no state has to be an anchor that all runs pass.
 */
export class ThinnedChain {
  private readonly start: Uint32Array;
  private readonly target = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly weight = new GrowingArray<Float64Array>(Float64Array);
  /** Per state: the expected number of steps until it is left. */
  readonly stay: Float64Array;
  /** Per state: the progress that one sweep looks ahead from it. */
  private readonly reach: Float64Array;
  private totalReach = 1;

  constructor(private readonly mdp: Mdp) {
    this.start = new Uint32Array(mdp.stateCount + 1);
    this.stay = new Float64Array(mdp.stateCount);
    this.reach = new Float64Array(mdp.stateCount);
  }

  /** `progress` is per choice. The chain forgets the share `leak` of the future each time that it leaves a state. */
  follow(policy: Int32Array, progress: Float64Array, leak: number): void {
    const { start, target, weight, stay, reach } = this;
    target.clear();
    weight.clear();
    for (let state = 0; state < policy.length; state++) {
      stay[state] = policy[state] < 0 ? 0 : this.addRow(state, policy[state], leak);
      reach[state] = policy[state] < 0 ? 0 : stay[state] * progress[policy[state]];
      start[state + 1] = target.length;
    }
    reach.set(this.sweep(new Float64Array(reach.length), reach));
    this.totalReach = reach.reduce((sum, own) => sum + own, 0);
  }

  private addRow(state: number, choice: number, leak: number): number {
    const { outcomeStart, outcomeState, outcomeProbability } = this.mdp;
    const { target, weight } = this;
    const [first, end, row] = [outcomeStart[choice], outcomeStart[choice + 1], target.length];
    let leaves = 0;
    for (let outcome = first; outcome < end; outcome++) {
      if (outcomeState[outcome] !== state) leaves += outcomeProbability[outcome];
    }
    const least = leaves * Math.min(NEGLIGIBLE, 0.5 / (end - first));
    let kept = 0;
    for (let outcome = first; outcome < end; outcome++) {
      if (outcomeState[outcome] === state || outcomeProbability[outcome] < least) continue;
      target.push(outcomeState[outcome]);
      weight.push(outcomeProbability[outcome]);
      kept += outcomeProbability[outcome];
    }
    for (let entry = row; entry < weight.length; entry++) weight.values[entry] *= (1 - leak) / kept;
    return Math.min(LONGEST_STAY, 1 / leaves);
  }

  /** One Gauss-Seidel sweep over x, in place, with `source` added to each state. */
  sweep(x: Float64Array, source?: Float64Array): Float64Array {
    const { start } = this;
    const [target, weight] = [this.target.values, this.weight.values];
    for (let state = 0, entry = 0; state < x.length; state++) {
      let sum = source ? source[state] : 0;
      for (const end = start[state + 1]; entry < end; entry++) sum += weight[entry] * x[target[entry]];
      x[state] = sum;
    }
    return x;
  }

  gainOf(x: Float64Array): number {
    let sum = 0;
    for (let state = 0; state < x.length; state++) sum += x[state];
    return sum / this.totalReach;
  }

  /** The left side of the equations, once a sweep has been applied to both sides. */
  multiply(x: Float64Array, image: Float64Array): void {
    const { reach } = this;
    const gain = this.gainOf(x);
    image.set(x);
    this.sweep(image);
    for (let state = 0; state < x.length; state++) image[state] = x[state] - image[state] + gain * reach[state];
  }
}
