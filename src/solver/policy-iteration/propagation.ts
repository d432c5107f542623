// One round of policy iteration carries good news only a few states upstream, so a long chain needs thousands of them.
// Lowering each value as soon as it can be carries the news all the way. Values only fall, so no choice of the policy
// comes to have a regret above 0, and the policy that results is still an improvement.
import FlatQueue from 'flatqueue';
import { predecessorsOf } from '../../graph/predecessors.js';
import { leavingProbability, type Problem, type Values } from '../problem.js';
import { RegretMeter } from '../regret.js';

/** The updates allowed for each state, on average: about the cost of evaluating a policy. */
const BUDGET = 20;
/** Smaller gains, as shares of a choice's weight and of a state's value, are left to the exact rounds. */
const OF_WEIGHT = 1e-4;
const OF_VALUE = 1e-10;

/** Follows up the `changed` choices of a policy whose `values` were exact before, and adds to both policy and mask. */
export function propagateImprovements(problem: Problem, policy: Int32Array, values: Values, changed: Uint8Array): void {
  const { mdp, allowed } = problem;
  const { start, choice: incoming, owner } = predecessorsOf(mdp);
  const value = values.value.slice();
  const meter = new RegretMeter(problem, { gain: values.gain, value });
  const queued = changed.slice();
  const heap = new FlatQueue<number>();
  for (let state = 0; state < policy.length; state++) if (queued[state] === 1) heap.push(state, value[state]);
  for (let updates = 0; heap.length > 0 && updates < BUDGET * policy.length; updates++) {
    const state = heap.pop()!;
    queued[state] = 0;
    let [best, fall] = [-1, 0];
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if (allowed[choice] === 0) continue;
      const saving = -meter.measure(state, choice);
      if (!(saving > OF_WEIGHT * meter.weight + OF_VALUE * Math.abs(value[state]))) continue;
      const own = saving / leavingProbability(problem, state, choice);
      if (own > fall) [best, fall] = [choice, own];
    }
    if (best < 0) continue;
    if (best !== policy[state]) changed[state] = 1;
    policy[state] = best;
    value[state] -= fall;
    for (let i = start[state]; i < start[state + 1]; i++) {
      const source = owner[incoming[i]];
      if (queued[source] === 1 || allowed[incoming[i]] === 0) continue;
      queued[source] = 1;
      heap.push(source, value[state]);
    }
  }
}
