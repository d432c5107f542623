import { estimate, spread } from '../estimate.js';
import { maskOf, progressOf, type Problem } from '../problem.js';
import { LuFactors, type TransientChain } from './factors.js';
import { conjugateResidual, type LinearSystem } from './krylov.js';

/** Drop thresholds, tried in turn. The last is exact elimination. */
const THRESHOLDS = [1e-2, 1e-4, 1e-8, 0];
/** Up to this many states, exact elimination is as quick as any. */
const SMALL = 250;

/** Which threshold has served so far, kept from one policy to the next. */
export interface DropLevel {
  level: number;
}

/**
 * The linear equations that say that each of a policy's choices has regret 0. In a `ratio` problem each recurrent class
 * has an anchor, whose bias is 0 and whose slot in the vector of unknowns holds the gain. Vectors are indexed by row.
 */
export class PolicySystem implements LinearSystem {
  /** Per row: its state. The anchors come first. */
  readonly states: Uint32Array;
  /** Per state: its row. */
  readonly rowOf: Uint32Array;
  private readonly chain: TransientChain;
  /** Per row: the probability of ending a cycle, or the duration. */
  private readonly progress: Float64Array;
  private factors!: LuFactors;
  /** Per row: the expected cycles until an anchor is entered. */
  private cycles!: Float64Array;

  constructor(
    private readonly problem: Problem,
    private readonly policy: Int32Array,
    private readonly anchors: readonly number[] = [],
    private readonly effort: DropLevel = { level: 0 },
  ) {
    this.states = this.eliminationOrder();
    this.rowOf = new Uint32Array(policy.length);
    this.states.forEach((state, row) => (this.rowOf[state] = row));
    this.chain = this.buildChain();
    this.progress = new Float64Array(anchors.length > 0 ? this.states.length : 0);
    this.progress.forEach((_, row) => (this.progress[row] = progressOf(problem, policy[this.states[row]])));
    if (this.states.length <= SMALL) effort.level = THRESHOLDS.length - 1;
    this.factorise();
  }

  /** Outwards from the ends or anchors, so that the likely moves lead to rows that are already eliminated. */
  private eliminationOrder(): Uint32Array {
    const { mdp } = this.problem;
    const chain = { ...this.problem, allowed: maskOf(mdp, this.policy) };
    if (this.anchors.length === 0) return estimate(chain).order;
    const distance = new Float64Array(mdp.stateCount).fill(Infinity);
    this.anchors.forEach((anchor, index) => (distance[anchor] = (index - this.anchors.length) * Number.MIN_VALUE));
    return spread(chain, distance, new Int32Array(mdp.stateCount), true).order;
  }

  private buildChain(): TransientChain {
    const { mdp, ends, objective } = this.problem;
    const { outcomeStart, outcomeState, outcomeProbability } = mdp;
    const { states, rowOf, policy } = this;
    const size = states.length;
    const entries = states.reduce(
      (sum, state) => sum + outcomeStart[policy[state] + 1] - outcomeStart[policy[state]],
      0,
    );
    const [start, column] = [new Uint32Array(size + 1), new Uint32Array(entries)];
    const [probability, exit] = [new Float64Array(entries), new Float64Array(size)];
    for (let row = 0, count = 0; row < size; row++) {
      const choice = policy[states[row]];
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const target = rowOf[outcomeState[outcome]];
        if (objective === 'total' ? ends[outcome] === 1 : target < this.anchors.length) {
          exit[row] += outcomeProbability[outcome];
        } else if (target !== row) {
          column[count] = target;
          probability[count++] = outcomeProbability[outcome];
        }
      }
      start[row + 1] = count;
    }
    return { size, start, column, probability, exit };
  }

  private factorise(): void {
    this.factors = new LuFactors(this.chain, THRESHOLDS[this.effort.level]);
    this.cycles = this.progress.length > 0 ? this.factors.solve(this.progress.slice()) : this.progress;
  }

  get exact(): boolean {
    return this.factors.exact;
  }

  /** Makes the factors more exact, and tells whether they could be. */
  sharpen(): boolean {
    if (this.factors.exact) return false;
    this.effort.level++;
    this.factorise();
    return true;
  }

  /** Per row: the cost of its choice. */
  costs(): Float64Array {
    return Float64Array.from(this.states, (state) => this.problem.mdp.choiceCost[this.policy[state]]);
  }

  /** Per anchor: roughly the gain of its class. */
  gains(): number[] {
    const total = this.factors.solve(this.costs());
    return this.anchors.map((_, row) => total[row] / this.cycles[row]);
  }

  /** The state that is visited most between two visits to the first anchor, and roughly how often. */
  busiest(): { state: number; visits: number } {
    const visits = new Float64Array(this.states.length);
    visits[0] = 1;
    this.factors.visits(visits);
    const row = visits.reduce((best, count, index) => (count > visits[best] ? index : best), 0);
    return { state: this.states[row], visits: visits[row] };
  }

  multiply(x: Float64Array): Float64Array {
    const { size, start, column, probability, exit } = this.chain;
    const anchored = this.anchors.length > 0;
    const image = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      const here = anchored && row === 0 ? 0 : x[row];
      let sum = exit[row] * here + (anchored ? x[0] * this.progress[row] : 0);
      for (let i = start[row], end = start[row + 1]; i < end; i++) sum += probability[i] * (here - x[column[i]]);
      image[row] = sum;
    }
    return image;
  }

  precondition(b: Float64Array): Float64Array {
    const x = this.factors.solve(b.slice());
    if (this.anchors.length === 0) return x;
    const gain = x[0] / this.cycles[0];
    for (let row = 1; row < x.length; row++) x[row] -= gain * this.cycles[row];
    x[0] = gain;
    return x;
  }

  /** The unknowns if the choices cost b, to about `reduction` or better. There may be at most one anchor. */
  solve(b: Float64Array, reduction: number): Float64Array {
    return this.solveSharpening(this, b, reduction);
  }

  /** Per row of a `total` problem: the expected visits to it on a run from `state`. */
  visitsFrom(state: number): Float64Array {
    const { size, start, column, probability, exit } = this.chain;
    const transposed: LinearSystem = {
      precondition: (b) => this.factors.visits(b.slice()),
      multiply(x) {
        const image = x.map((visits, row) => visits * exit[row]);
        for (let row = 0; row < size; row++) {
          for (let i = start[row]; i < start[row + 1]; i++) {
            image[row] += probability[i] * x[row];
            image[column[i]] -= probability[i] * x[row];
          }
        }
        return image;
      },
    };
    const source = new Float64Array(size);
    source[this.rowOf[state]] = 1;
    return this.solveSharpening(transposed, source, 1e-12);
  }

  private solveSharpening(system: LinearSystem, b: Float64Array, reduction: number): Float64Array {
    while (!this.exact) {
      const x = conjugateResidual(system, b, reduction);
      if (x) return x;
      this.sharpen();
    }
    return system.precondition(b);
  }
}
