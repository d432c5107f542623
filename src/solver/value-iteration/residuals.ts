import { predecessorsOf } from '../../graph/predecessors.js';
import type { Problem } from '../problem.js';
import { bestChoice, type Worths } from './greedy.js';

/**
 * Mends the few states that a pass has left out of balance, mostly where two routes meet and the order was wrong:
 * updates each, then whatever leads to one that has moved. Gives up after `budget` updates.
 */
export function sweepResiduals(
  problem: Problem,
  worths: Worths,
  states: readonly number[],
  toleranceOf: (choice: number) => number,
  budget: number,
): void {
  const { mdp, allowed } = problem;
  const { value } = worths;
  const { start, choice: incoming, owner } = predecessorsOf(mdp);
  const queued = new Uint8Array(mdp.stateCount);
  let updates = 0;
  for (let round = [...states]; round.length > 0;) {
    if ((updates += round.length) > budget) return;
    for (const state of round) queued[state] = 1;
    const next: number[] = [];
    for (const state of round.sort((a, b) => value[a] - value[b])) {
      const { choice, change } = bestChoice(problem, worths, state);
      queued[state] = 0;
      if (!(Math.abs(change) > toleranceOf(choice))) continue;
      value[state] += change;
      for (let i = start[state]; i < start[state + 1]; i++) {
        const source = owner[incoming[i]];
        if (queued[source] === 0 && allowed[incoming[i]] === 1 && source !== state) {
          queued[source] = 1;
          next.push(source);
        }
      }
    }
    round = next;
  }
}
