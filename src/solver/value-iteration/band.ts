import FlatQueue from 'flatqueue';
import type { Problem } from '../problem.js';

/** The band ends where a path is this much less likely than the likeliest, as a natural logarithm. */
const BAD_LUCK = 14;

/**
 * The states that a policy is likely to visit from `starts` until an end, each with its choice. The starts come first.
 */
export function bandOf(
  { mdp, ends }: Problem,
  starts: Iterable<number>,
  choiceOf: (state: number) => number,
): Map<number, number> {
  const { outcomeStart, outcomeState, outcomeProbability, stateCount } = mdp;
  const band = new Map(Array.from(starts, (state) => [state, -1]));
  const luck = new Float64Array(stateCount).fill(BAD_LUCK);
  const heap = new FlatQueue<number>();
  for (const state of band.keys()) heap.push(state, (luck[state] = 0));
  while (heap.length > 0) {
    const state = heap.pop()!;
    if ((band.get(state) ?? -1) >= 0) continue;
    const choice = choiceOf(state);
    band.set(state, choice);
    let likeliest = 0;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const stays = outcomeState[outcome] === state && ends[outcome] === 0;
      if (!stays) likeliest = Math.max(likeliest, outcomeProbability[outcome]);
    }
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const target = outcomeState[outcome];
      const needed = luck[state] + Math.max(0, Math.log(likeliest / outcomeProbability[outcome]));
      if (ends[outcome] === 0 && needed < luck[target]) heap.push(target, (luck[target] = needed));
    }
  }
  return band;
}
