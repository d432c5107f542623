import { stronglyConnected } from '../graph/components.js';
import { firstOutcome, type InducedChain } from './chain.js';
import { greatestCommonDivisor } from './counter.js';

/**
 * A number of cycles after which every loop of a pause is back in phase: the least common multiple, over the pauses'
 * strongly connected parts, of the greatest common divisor of the cycles that their loops count.
 * The chain must model each pause as a single position.
 */
export function pausePeriod({ mdp, pausing, counted }: InducedChain): number {
  const { componentOf } = stronglyConnected(mdp, pausing);
  const cyclesTo = new Int32Array(mdp.stateCount).fill(-1);
  const queue = new Uint32Array(mdp.stateCount);
  let period = 1;
  for (let root = 0; root < mdp.stateCount; root++) {
    if (cyclesTo[root] >= 0) continue;
    cyclesTo[root] = 0;
    queue[0] = root;
    let divisor = 0;
    for (let head = 0, tail = 1; head < tail; head++) {
      const node = queue[head];
      for (let at = firstOutcome(mdp, node); at < firstOutcome(mdp, node + 1); at++) {
        const next = mdp.outcomeState[at];
        if (componentOf[next] !== componentOf[root]) continue;
        if (cyclesTo[next] < 0) {
          cyclesTo[next] = cyclesTo[node] + counted[at];
          queue[tail++] = next;
        }
        divisor = greatestCommonDivisor(cyclesTo[node] + counted[at] - cyclesTo[next], divisor);
      }
    }
    if (divisor > 0) period *= divisor / greatestCommonDivisor(period, divisor);
  }
  return period;
}
