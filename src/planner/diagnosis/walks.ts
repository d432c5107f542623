import FlatQueue from 'flatqueue';
import type { Mdp } from '../../model/mdp.js';

/** One outcome of one choice. */
export interface WalkStep {
  readonly from: number;
  readonly choice: number;
  readonly outcome: number;
  readonly to: number;
}

interface WalkRules {
  /** What a move costs beyond its length. Infinity forbids it. */
  readonly penalty?: (choice: number, outcome: number, from: number) => number;
  /** Whether a move may be the last. */
  readonly ends: (to: number, outcome: number, from: number) => boolean;
}

/** A short and likely walk of at least one move, by Dijkstra's algorithm; or undefined if there is none. */
export function shortWalk(mdp: Mdp, start: number, { penalty, ends }: WalkRules): WalkStep[] | undefined {
  const { stateCount: finish, choiceStart, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const distance = new Float64Array(finish + 1).fill(Infinity);
  const settled = new Uint8Array(finish + 1);
  // Three slots per state: the state, choice and outcome of the best move into it.
  const arrival = new Uint32Array(3 * (finish + 1));
  const heap = new FlatQueue<number>();
  heap.push(start, (distance[start] = 0));
  while (heap.length > 0) {
    const from = heap.pop()!;
    if (from === finish) break;
    if (settled[from]) continue;
    settled[from] = 1;
    for (let choice = choiceStart[from]; choice < choiceStart[from + 1]; choice++) {
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const to = ends(outcomeState[outcome], outcome, from) ? finish : outcomeState[outcome];
        if (settled[to]) continue;
        const length =
          distance[from] + 1 - Math.log(outcomeProbability[outcome]) + (penalty?.(choice, outcome, from) ?? 0);
        if (length >= distance[to]) continue;
        heap.push(to, (distance[to] = length));
        arrival[3 * to] = from;
        arrival[3 * to + 1] = choice;
        arrival[3 * to + 2] = outcome;
      }
    }
  }
  if (distance[finish] === Infinity) return undefined;
  const walk: WalkStep[] = [];
  for (let state = finish; state !== start; state = arrival[3 * state]) {
    const [from, choice, outcome] = arrival.subarray(3 * state, 3 * state + 3);
    walk.push({ from, choice, outcome, to: outcomeState[outcome] });
  }
  return walk.reverse();
}

export function endOf(walk: readonly WalkStep[], start: number): number {
  return walk.at(-1)?.to ?? start;
}
