// A policy's Markov chain without its unlikely outcomes. It only proposes corrections, so it need not be exact.
import type { Balance } from '../balance.js';
import { bicgstab } from './bicgstab.js';

/** An evaluation ends after this many steps, or when it has reduced the regrets to this share. */
const MOST_STEPS = 100;
const REDUCTION = 0.03;
const SAMPLES = 200;

/**
 * The equations for the corrections x to the values of some states, each divided by the chance of leaving its state.
 * A row follows that of its likeliest successor, so one sweep goes along whole routes.
 *
 * Where cycles go round, raising all values alike would be the slowest thing to learn. So one more unknown lowers all
 * anchors instead. It is the sum of x over that of `reach`.
 */
export class ThinnedChain {
  private readonly rowOf: Int32Array;

  constructor(private readonly balance: Balance) {
    this.rowOf = balance.space.take<Int32Array>(Int32Array, balance.value.length).fill(-1);
  }

  /** Moves the values of `members` towards those of the policy. */
  evaluate(members: Uint32Array): void {
    const { balance, rowOf } = this;
    const { space, problem, isCut, policy } = balance;
    const { kernels } = space;
    const { outcomeStart, outcomeState, outcomeProbability, choiceCost } = problem.mdp;
    const outcomes = [outcomeStart, outcomeState, outcomeProbability] as const;
    space.during(() => {
      const states = space.take<Uint32Array>(Uint32Array, members.length);
      const seeds = [members, members.length, !isCut && this.leadsUpwards(members)] as const;
      const size = kernels.arrangeRows(...outcomes, problem.ends, isCut, policy, ...seeds, rowOf, states);
      const entries = size + kernels.countOutcomes(outcomeStart, policy, states, size);
      const [regret, reach] = [0, 1].map(() => space.take<Float64Array>(Float64Array, size));
      const start = space.take<Uint32Array>(Uint32Array, size + 1).fill(0, 0, 1);
      const rows = [
        start,
        space.take<Uint32Array>(Uint32Array, entries),
        space.take<Float64Array>(Float64Array, entries),
      ] as const;
      const arranged = [states, size, rowOf, balance.longestStay] as const;
      kernels.fillRows(...outcomes, choiceCost, problem.ends, ...balance.present, ...arranged, ...rows, regret, reach);

      const totalReach = isCut ? Infinity : kernels.accumulate(...rows, size, reach);
      kernels.accumulate(...rows, size, regret);
      const multiply = (x: Float64Array, image: Float64Array): void =>
        kernels.multiplyChain(...rows, size, reach, totalReach, x, image);
      const correction = bicgstab(space, multiply, regret, REDUCTION, MOST_STEPS);
      kernels.correctRows(states, size, correction, balance.value, rowOf);
      if (!isCut) balance.lowerAnchors(kernels.sumOf(correction, size) / totalReach);
    });
  }

  /** Whether the policy leads more to states of higher numbers than of lower ones, judging by a few members. */
  private leadsUpwards(members: Uint32Array): boolean {
    const { policy, problem } = this.balance;
    const { outcomeStart, outcomeState, outcomeProbability } = problem.mdp;
    let rising = 0;
    for (let i = 0; i < members.length; i += Math.ceil(members.length / SAMPLES)) {
      const [state, choice] = [members[i], policy[members[i]]];
      if (choice < 0) continue;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        rising += outcomeProbability[outcome] * Math.sign(outcomeState[outcome] - state);
      }
    }
    return rising > 0;
  }
}
