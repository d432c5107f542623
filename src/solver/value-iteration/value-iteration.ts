// The fast solver: passes of ordered value iteration until the certificate holds.
import { certify, type RunLengths } from '../certificate.js';
import { estimate } from '../estimate.js';
import { ACCURACY, type Problem, type Solution, type SolverHint, type Ticker } from '../problem.js';
import { Arrivals } from './arrivals.js';
import { sortIntoLayers } from './layers.js';
import { sweepResiduals } from './residuals.js';
import { ValueSorter } from './sort.js';
import { warmStart } from './warm-start.js';
import { DEPTH, WindowSweeper } from './window.js';

const FINAL_TOLERANCE = ACCURACY / 3;
const LOOSEST_TOLERANCE = 3e-3;
/**
 * Ordered value iteration gives up after this many sweeps' worth of work, or this many passes in a row that have come
 * no closer.
 */
const MAX_WORK = 3000;
const PATIENCE = 20;
/** A hint is given up after this much, which is what a few cold starts take on a map. */
const MAX_HINTED_WORK = 200;
/** Once arrivals move by this many steps' cost, the order of the states is estimated anew. */
const REORDER = 60;
const STEP_SAMPLES = 1000;

class OrderedValueIteration {
  private readonly arrivals: Arrivals;
  private readonly value: Float64Array;
  private readonly policy: Int32Array;
  private readonly order: Uint32Array;
  private readonly regret: Float64Array;
  private readonly isHinted: boolean;
  private knownSweeper?: WindowSweeper;
  private sorter?: ValueSorter;

  constructor(
    private readonly problem: Problem,
    private readonly runLengths: RunLengths,
    hint?: SolverHint,
  ) {
    this.arrivals = new Arrivals(problem);
    const warm = hint && this.arrivals.startFrom(hint) ? warmStart(problem, hint) : undefined;
    this.isHinted = warm !== undefined;
    ({ value: this.value, policy: this.policy, order: this.order } = warm ?? estimate(problem));
    if (hint && !warm) this.arrivals.worth.fill(0);
    for (let state = -1; (state = this.policy.indexOf(-1, state + 1)) >= 0;) this.value[state] = 0;
    this.regret = new Float64Array(problem.allowed.length);
  }

  private get sweeper(): WindowSweeper {
    return (this.knownSweeper ??= new WindowSweeper(this.problem));
  }

  solve(tick?: Ticker): Solution {
    const { problem, arrivals, value, policy, order, isHinted } = this;
    const budget = isHinted ? MAX_HINTED_WORK : MAX_WORK;
    const step = this.typicalStep();
    // Where nothing is left to chance, the estimate is exact.
    const isCertain = problem.mdp.outcomeState.length === problem.allowed.length;
    const first = isHinted && !isCertain ? 0 : arrivals.renew(value);
    if (first > (isCertain ? 0 : REORDER * step)) this.estimateAnew();
    const atOnce = isCertain ? this.judge() : undefined;
    if (atOnce && (atOnce.error <= ACCURACY || isHinted)) return atOnce;
    if (isHinted) (this.sorter ??= new ValueSorter(order.length)).sort(order, value);

    // Where every state is a few steps from an end, one window would hold all stages of the task at once.
    const isWellMixed = value[order[order.length - 1]] - value[order[0]] < 2 * DEPTH * step;
    // How far the arrivals may still be off. There is no use in solving a cycle much more exactly.
    let doubt = first > 0 ? step : 0;
    let [closest, fruitless] = [Infinity, 0];
    for (let pass = 0; ; pass++) {
      const gain = arrivals.gains(value).high;
      const isFinal = doubt <= 10 * ACCURACY * Math.abs(gain);
      const tolerance = isFinal ? FINAL_TOLERANCE : Math.min(LOOSEST_TOLERANCE, (0.01 * doubt) / Math.abs(gain));
      const share = tick && ((fraction: number): void => tick(1 - 2 ** -pass * (1 - fraction / 2)));
      const cuts = isWellMixed ? sortIntoLayers(problem, order) : [];
      this.sweeper.pass({ value, arrival: arrivals.worth, order, cuts, policy, tolerance, budget }, share);
      const { low, high } = arrivals.gains(value);
      let solution = this.judge();
      if (solution.error > ACCURACY && isFinal && high - low <= (ACCURACY / 2) * low) solution = this.mend();
      const distance = (high - low) / (Math.abs(high) || 1) + Math.min(1, solution.error) * 1e-6;
      [closest, fruitless] = distance < closest / 1.5 ? [distance, 0] : [closest, fruitless + 1];
      if (solution.error <= ACCURACY || fruitless >= PATIENCE || this.sweeper.work >= budget) return solution;
      const moved = arrivals.renew(value);
      // Where a cycle forgets where it began, one renewal is nearly exact.
      doubt = pass === 0 ? moved / 100 : Math.min(moved, high - low);
      if (moved > REORDER * step) this.estimateAnew();
      else (this.sorter ??= new ValueSorter(order.length)).sort(order, value);
    }
  }

  private typicalStep(): number {
    const { order, policy } = this;
    const stride = Math.ceil(order.length / STEP_SAMPLES);
    let [sum, count] = [0, 0];
    for (let rank = 0; rank < order.length; rank += stride, count++) {
      sum += this.problem.mdp.choiceCost[policy[order[rank]]];
    }
    return sum / count;
  }

  private estimateAnew(): void {
    const { value, policy, order } = estimate(this.problem, this.arrivals.worth);
    for (let state = 0; state < value.length; state++) if (policy[state] >= 0) this.value[state] = value[state];
    this.policy.set(policy);
    this.order.set(order);
  }

  /** Also makes the policy the best one for the present values. */
  private judge(): Solution {
    const { problem, value, policy, regret } = this;
    const { low, high } = this.arrivals.gains(value);
    return certify(problem, { gain: (low + high) / 2, value }, policy, this.runLengths, { choose: true, regret });
  }

  private mend(): Solution {
    const { problem, value, policy, regret, sweeper } = this;
    const toleranceOf = (choice: number): number => FINAL_TOLERANCE * sweeper.weightOf(choice);
    const unbalanced: number[] = [];
    for (let state = 0; state < policy.length; state++) {
      if (policy[state] >= 0 && Math.abs(regret[policy[state]]) > toleranceOf(policy[state])) unbalanced.push(state);
    }
    sweepResiduals(problem, { value, arrival: this.arrivals.worth }, unbalanced, toleranceOf, this.order.length);
    return this.judge();
  }
}

/** Returns the last solution reached, which is not good enough if its error is above ACCURACY. */
export function solveByValueIteration(
  problem: Problem,
  runLengths: RunLengths,
  tick?: Ticker,
  hint?: SolverHint,
): Solution {
  return new OrderedValueIteration(problem, runLengths, hint).solve(tick);
}
