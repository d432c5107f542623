// A `ratio` problem is cut where cycles end. What it is worth to arrive at each such state is guessed, the cost of one
// more cycle from there is solved for, and the guess is renewed: value iteration on the paper's cycle-to-cycle chain.
import { workspaceOf } from '../../kernels/host/workspace.js';
import { forEachEndingChoice } from '../estimate.js';
import type { Problem, Values } from '../problem.js';
import { sumOverCycles } from './lookahead.js';

/** Plain renewals go on for as long as each shrinks the span of the gains by this factor. */
const BRISK = 4;
const MIN_HORIZON = 10;

export class Arrivals {
  /** Per state: the worth of arriving by an ending outcome, which at the optimum is its bias less the gain. */
  readonly worth: Float64Array;
  /** The states that a cycle can end in. A `total` problem has none: its arrivals are all worth 0. */
  private readonly states: Uint32Array;
  /** How far apart the gains were at the last renewal. */
  private span = Infinity;
  /** Roughly the cost of crossing the model and coming back. It is 0 while plain renewals will do. */
  private roundTrip = 0;

  constructor(private readonly problem: Problem) {
    const { mdp, allowed, ends } = problem;
    const states = new Set<number>();
    forEachEndingChoice(problem, (choice) => {
      if (allowed[choice] === 0 || problem.objective === 'total') return;
      for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
        if (ends[outcome] === 1) states.add(mdp.outcomeState[outcome]);
      }
    });
    this.states = Uint32Array.from(states);
    this.worth = workspaceOf(mdp).zeros(Float64Array, mdp.stateCount);
  }

  /** Sets the worths to what they are if these values are the optimum. Returns whether they are all numbers. */
  startFrom({ gain, value }: Values): boolean {
    for (const state of this.states) this.worth[state] = value[state] - gain;
    return this.states.every((state) => Number.isFinite(this.worth[state]));
  }

  /** The least and the greatest cost of one more cycle. With exact values, the gain lies between them. */
  gains(value: Float64Array): { low: number; high: number } {
    let [low, high] = this.states.length > 0 ? [Infinity, -Infinity] : [0, 0];
    for (const state of this.states) {
      low = Math.min(low, value[state] - this.worth[state]);
      high = Math.max(high, value[state] - this.worth[state]);
    }
    return { low, high };
  }

  /** Renews the worths from the values that they led to, and returns how far they moved against one another. */
  renew(value: Float64Array): number {
    const { problem, states, worth } = this;
    const { low, high } = this.gains(value);
    const span = high - low;
    if (span === 0) return 0;
    // The most favoured state keeps its worth, so that the values near it stay as they are.
    const favourite = states.reduce((best, state, i) => (value[state] < value[states[best]] ? i : best), 0);
    const lowest = value[states[favourite]];
    if (this.span < BRISK * span) this.roundTrip ||= 2 * (value.reduce((a, b) => Math.max(a, b)) - lowest + high);
    this.span = span;
    const kept = lowest - worth[states[favourite]];
    const excess = Float64Array.from(states, (state) => value[state] - worth[state] - kept);
    // Over this horizon the worst loop loses the cost of a round trip, so the robot will want to leave it.
    const horizon = Math.max(MIN_HORIZON, this.roundTrip / span);
    const steps = this.roundTrip ? sumOverCycles(problem, { value, arrival: worth }, states, excess, horizon) : excess;
    let [least, most] = [0, 0];
    states.forEach((state, i) => {
      const step = steps[i] - steps[favourite];
      [least, most] = [Math.min(least, step), Math.max(most, step)];
      worth[state] += step;
    });
    return most - least;
  }
}
