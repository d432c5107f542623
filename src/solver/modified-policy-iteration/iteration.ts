// Modified policy iteration (Puterman and Shin 1978), for `ratio` problems whose choices have many outcomes, as when
// calls, doors and a battery all change at once. Elimination would fill such a problem's factors, so each policy is
// evaluated only roughly, by a Krylov method on its likely outcomes. The next round corrects what that missed.
import { addScaled } from '../../util/vectors.js';
import { certify, type RunLengths } from '../certificate.js';
import { ACCURACY, progressOf, type Problem, type Solution, type SolverHint, type Ticker } from '../problem.js';
import { bicgstab } from './bicgstab.js';
import { ThinnedChain } from './thinned-chain.js';

/** An evaluation ends after this many steps, or when it has reduced the regrets to this share. */
const MOST_STEPS = 100;
const REDUCTION = 0.01;
/**
 * The first policies are poor, and their exact values would lead astray. So an evaluation looks only about 1 / leak
 * steps ahead, as in Bertsekas and Ioffe's lambda-policy iteration (1996), and the leak shrinks from round to round.
 * It never vanishes, so that a policy with several recurrent classes has values too.
 */
const LEAK = { first: 0.03, hinted: 1e-3, shrink: 0.6, least: 1e-5 };
/** It gives up after this many rounds in a row that have come no closer. */
const PATIENCE = 25;

class ModifiedPolicyIteration {
  private gain = 0;
  private readonly value: Float64Array;
  private readonly policy: Int32Array;
  /** Per state: the regret of its choice. */
  private readonly regret: Float64Array;
  private readonly progress: Float64Array;
  private readonly chain: ThinnedChain;

  constructor(private readonly problem: Problem) {
    const { mdp, allowed } = problem;
    this.value = new Float64Array(mdp.stateCount);
    this.regret = new Float64Array(mdp.stateCount);
    this.policy = new Int32Array(mdp.stateCount).fill(-1);
    this.progress = mdp.choiceCost.map((_, choice) => (allowed[choice] ? progressOf(problem, choice) : 0));
    this.chain = new ThinnedChain(mdp);
  }

  solve(runLengths: RunLengths, tick?: Ticker, hint?: SolverHint): Solution {
    const { problem, value, policy } = this;
    const firstLeak = hint && this.startFrom(hint) ? LEAK.hinted : LEAK.first;
    const judge = (): Solution => certify(problem, { gain: this.gain, value }, policy, runLengths, { choose: true });
    let [closest, fruitless] = [Infinity, 0];
    for (let round = 0; fruitless < PATIENCE; round++) {
      const violation = this.improve();
      const solution = violation < ACCURACY / 3 ? judge() : undefined;
      if (solution && solution.error <= ACCURACY) return solution;
      // The first round has no values to judge.
      if (round > 0) [closest, fruitless] = violation < closest / 1.5 ? [violation, 0] : [closest, fruitless + 1];
      this.evaluate(Math.max(LEAK.least, firstLeak * LEAK.shrink ** round));
      tick?.(round / (round + 10));
    }
    return judge();
  }

  /** Takes the hint's values, unless they are not all numbers. */
  private startFrom({ gain, value }: SolverHint): boolean {
    if (!Number.isFinite(gain) || !value.every(Number.isFinite)) return false;
    this.gain = gain;
    this.value.set(value);
    return true;
  }

  /** Gives each state its best choice. Returns the largest regret of those, as a share of its weight. */
  private improve(): number {
    const { value, policy, regret, progress, gain } = this;
    const { allowed, mdp } = this.problem;
    const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
    let worst = 0;
    for (let state = 0; state < value.length; state++) {
      const here = value[state];
      let least = Infinity;
      for (let choice = choiceStart[state], last = choiceStart[state + 1]; choice < last; choice++) {
        if (allowed[choice] === 0) continue;
        let own = choiceCost[choice] - gain * progress[choice];
        for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
          own += outcomeProbability[outcome] * (value[outcomeState[outcome]] - here);
        }
        if (!(own < least)) continue;
        least = own;
        policy[state] = choice;
      }
      if (least === Infinity) continue;
      regret[state] = least;
      const weight = choiceCost[policy[state]] + Math.abs(gain) * progress[policy[state]];
      if (weight > 0) worst = Math.max(worst, Math.abs(least) / weight);
    }
    return worst;
  }

  private evaluate(leak: number): void {
    const { chain, regret, value } = this;
    chain.follow(this.policy, this.progress, leak);
    const source = regret.map((own, state) => own * chain.stay[state]);
    const b = chain.sweep(new Float64Array(value.length), source);
    const correction = bicgstab((x, image) => chain.multiply(x, image), b, REDUCTION, MOST_STEPS);
    addScaled(value, 1, correction);
    this.gain += chain.gainOf(correction);
  }
}

/** Returns the last solution reached, which is not good enough if its error is above ACCURACY. */
export function solveByModifiedPolicyIteration(
  problem: Problem,
  runLengths: RunLengths,
  tick?: Ticker,
  hint?: SolverHint,
): Solution {
  return new ModifiedPolicyIteration(problem).solve(runLengths, tick, hint);
}
