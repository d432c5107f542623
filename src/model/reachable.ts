import type { Mdp } from './mdp.js';

/** Per state: 1 if some actions and some luck lead there from `start`. */
export function reachableFrom(mdp: Mdp, start: number): Uint8Array {
  const { stateCount, choiceStart, outcomeStart, outcomeState } = mdp;
  const reached = new Uint8Array(stateCount);
  // Breadth first, because generated models are numbered so, and their rows are then read in order.
  const queue = new Uint32Array(stateCount);
  let count = 0;
  reached[start] = 1;
  queue[count++] = start;
  for (let index = 0; index < count; index++) {
    const state = queue[index];
    const end = outcomeStart[choiceStart[state + 1]];
    for (let outcome = outcomeStart[choiceStart[state]]; outcome < end; outcome++) {
      const next = outcomeState[outcome];
      if (reached[next]) continue;
      reached[next] = 1;
      queue[count++] = next;
    }
  }
  return reached;
}
