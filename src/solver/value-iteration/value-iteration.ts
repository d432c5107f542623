// The fast solver: passes of ordered value iteration until the certificate holds.
import { workspaceOf, type Workspace } from '../../kernels/host/workspace.js';
import { freeWeightOf } from '../balance.js';
import { certify, forEachBatch } from '../certificate.js';
import { forEachLastStep } from '../estimate.js';
import { ACCURACY, rowsOf, type Problem, type Proof, type SolverHint, type Ticker } from '../problem.js';
import { Arrivals } from './arrivals.js';
import { bestChoice } from './greedy.js';
import { sortIntoLayers } from './layers.js';
import { sortByValue } from './sort.js';
import { StepGraph } from './step-graph.js';
import { warmStart } from './warm-start.js';
import { DEPTH, sweepInWindow } from './window.js';

const FINAL_TOLERANCE = ACCURACY / 3;
const LOOSEST_TOLERANCE = 3e-3;
/**
 * Ordered value iteration gives up after this many sweeps' worth of work, or this many passes in a row that have come
 * no closer.
 */
const MAX_WORK = 1000;
const PATIENCE = 20;
/** A hint is given up after this much, which is what a few cold starts take on a map. */
const MAX_HINTED_WORK = 200;
/** Once arrivals move by this many steps' cost, the order of the states is estimated anew. */
const REORDER = 60;
/** Mending may update each state this often on average. Beyond that, another pass is quicker. */
const MEND_WORK = 2;
const STEP_SAMPLES = 1000;

class OrderedValueIteration {
  private readonly space: Workspace;
  private readonly arrivals: Arrivals;
  private readonly value: Float64Array;
  private readonly policy: Int32Array;
  /** The states that have a choice. */
  private readonly order: Uint32Array;
  private readonly freeWeight: number;
  private readonly isHinted: boolean;
  private knownSteps?: StepGraph;

  constructor(
    private readonly problem: Problem,
    hint?: SolverHint,
  ) {
    const { stateCount } = problem.mdp;
    const space = (this.space = workspaceOf(problem.mdp));
    const value = (this.value = space.take<Float64Array>(Float64Array, stateCount));
    const policy = (this.policy = space.take<Int32Array>(Int32Array, stateCount).fill(-1));
    const states = space.take<Uint32Array>(Uint32Array, stateCount);
    this.arrivals = new Arrivals(problem);
    this.freeWeight = freeWeightOf(problem);
    const warm =
      hint && this.arrivals.startFrom(hint)
        ? warmStart(problem, () => this.steps, hint, { value, policy, states })
        : undefined;
    this.isHinted = warm !== undefined;
    if (hint && !warm) this.arrivals.worth.fill(0);
    this.order = warm ?? this.estimate(states);
    if (warm) this.clearUnreached();
  }

  private get steps(): StepGraph {
    return (this.knownSteps ??= new StepGraph(this.problem));
  }

  solve(tick?: Ticker): Proof {
    const { problem, space, arrivals, value, order, isHinted, freeWeight } = this;
    let budget = isHinted ? MAX_HINTED_WORK : MAX_WORK;
    const step = this.typicalStep();
    // Where nothing is left to chance, the estimate is exact.
    const isCertain = problem.mdp.outcomeState.length === problem.allowed.length;
    const first = isHinted && !isCertain ? 0 : arrivals.renew(value);
    if (first > (isCertain ? 0 : REORDER * step)) this.estimate(order);
    const atOnce = isCertain ? this.judge() : undefined;
    if (atOnce && (atOnce.error <= ACCURACY || isHinted)) return atOnce;
    if (isHinted) sortByValue(space, order, value);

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
      budget -= sweepInWindow(
        problem,
        { value, arrival: arrivals.worth, order, cuts, tolerance, freeWeight, budget },
        share,
      );
      const { low, high } = arrivals.gains(value);
      let solution = this.judge();
      if (solution.error > ACCURACY && isFinal && high - low <= (ACCURACY / 2) * low) solution = this.mend();
      const distance = (high - low) / (Math.abs(high) || 1) + Math.min(1, solution.error) * 1e-6;
      [closest, fruitless] = distance < closest / 1.5 ? [distance, 0] : [closest, fruitless + 1];
      if (solution.error <= ACCURACY || fruitless >= PATIENCE || budget <= 0) return solution;
      const moved = arrivals.renew(value);
      // Where a cycle forgets where it began, one renewal is nearly exact.
      doubt = pass === 0 ? moved / 100 : Math.min(moved, high - low);
      if (moved > REORDER * step) this.estimate(order);
      else sortByValue(space, order, value);
    }
  }

  private typicalStep(): number {
    const { problem, order, value } = this;
    const worths = { value, arrival: this.arrivals.worth };
    const stride = Math.ceil(order.length / STEP_SAMPLES);
    let [sum, count] = [0, 0];
    for (let rank = 0; rank < order.length; rank += stride, count++) {
      sum += problem.mdp.choiceCost[bestChoice(problem, worths, order[rank]).choice];
    }
    return sum / count;
  }

  /** Replaces the values by rough ones, and returns the states that have a choice by rising value, in `room`. */
  private estimate(room: Uint32Array): Uint32Array {
    const { problem, value } = this;
    const seeds = new Set<number>();
    value.fill(Infinity);
    forEachLastStep(problem, this.arrivals.worth, (state, _, cost) => {
      value[state] = Math.min(value[state], cost);
      seeds.add(state);
    });
    const order = this.steps.spread(value, seeds, room);
    this.clearUnreached();
    return order;
  }

  private clearUnreached(): void {
    const { value } = this;
    for (let state = -1; (state = value.indexOf(Infinity, state + 1)) >= 0;) value[state] = 0;
  }

  /** Also makes the policy the best one for the present values. */
  private judge(): Proof {
    const { problem, value, policy } = this;
    const { low, high } = this.arrivals.gains(value);
    return certify(problem, { gain: (low + high) / 2, value }, policy, { choose: true });
  }

  /** Mends the few states that a pass has left out of balance, mostly where two routes meet and the order was wrong. */
  private mend(): Proof {
    const { problem, space, value, policy, freeWeight, steps } = this;
    const { choiceStart, choiceCost } = problem.mdp;
    const { low, high } = this.arrivals.gains(value);
    space.during(() => {
      const states = space.take<Uint32Array>(Uint32Array, value.length);
      let count = 0;
      forEachBatch(problem, { gain: (low + high) / 2, value }, (batch) => {
        count = space.kernels.listUnbalanced(
          choiceStart,
          choiceCost,
          policy,
          FINAL_TOLERANCE,
          freeWeight,
          ...batch,
          states,
          count,
        );
      });
      const known = [...rowsOf(problem), value, this.arrivals.worth, policy, freeWeight, FINAL_TOLERANCE] as const;
      const queue = [states, count, space.zeros<Uint8Array>(Uint8Array, value.length), value.length] as const;
      space.kernels.mendStates(...known, steps.start, steps.source, ...queue, MEND_WORK * value.length);
    });
    return this.judge();
  }
}

/** Returns the last solution reached, which is not good enough if its error is above ACCURACY. */
export function solveByValueIteration(problem: Problem, tick?: Ticker, hint?: SolverHint): Proof {
  return new OrderedValueIteration(problem, hint).solve(tick);
}
