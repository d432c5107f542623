import { ownersOf } from '../graph/predecessors.js';
import { workspaceOf } from '../kernels/host/workspace.js';
import { positions } from '../util/arrays.js';
import { Balance } from './balance.js';
import { estimate } from './estimate.js';
import { iteratePolicy } from './policy-iteration/policy-iteration.js';
import type { Problem } from './problem.js';

/** Lengths are good enough once a sweep changes none by this many steps. After MOST_SWEEPS, elimination is quicker. */
const CLOSE = 0.05;
const MOST_SWEEPS = 200;

/** The problem in which each masked choice costs `cost`, until an end or a state that has no masked choice. */
export function stepCounting({ mdp, ends }: Problem, mask: Uint8Array, cost: number): Problem {
  const owner = ownersOf(mdp);
  const inside = new Uint8Array(mdp.stateCount);
  const choices = positions(mask);
  for (const choice of choices) inside[owner[choice]] = 1;
  const choiceCost = new Float64Array(mask.length);
  const stops = new Uint8Array(ends.length);
  for (const choice of choices) {
    choiceCost[choice] = cost;
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      stops[outcome] = ends[outcome] | (1 - inside[mdp.outcomeState[outcome]]);
    }
  }
  return { objective: 'total', mdp: { ...mdp, choiceCost }, allowed: mask, ends: stops };
}

/** Undefined if some runs are too long for sweeps. */
function sweptLengths({ mdp, ends }: Problem, mask: Uint8Array): Float64Array | undefined {
  const space = workspaceOf(mdp);
  const choiceCost = space.take<Float64Array>(Float64Array, mask.length).fill(-1);
  const longest: Problem = { objective: 'total', mdp: { ...mdp, choiceCost }, allowed: mask, ends };
  const balance = new Balance(longest, space.zeros(Float64Array, mdp.stateCount));
  const isSettled = balance.sweepComponents((order, first, last) => {
    for (let sweeps = 0; sweeps < MOST_SWEEPS; sweeps++) if (balance.sweep(order, first, last) <= CLOSE) return true;
    return false;
  });
  return isSettled ? balance.value : undefined;
}

/**
 * Per state, about the largest expected number of consecutive steps by the masked choices, of which no end component
 * can be made.
 */
export function runLengths(problem: Problem, mask: Uint8Array): Float64Array {
  let negated = sweptLengths(problem, mask);
  if (!negated) {
    const longest = stepCounting(problem, mask, -1);
    negated = iteratePolicy(longest, estimate(longest).policy).value;
  }
  workspaceOf(problem.mdp).kernels.combine(negated, -1, negated, 0, negated, negated.length);
  return negated;
}
