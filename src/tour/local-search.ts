// Iterated local search with 2-opt and Or-opt moves (Martin, Otto and Felten 1991). It proves nothing.
import { seededRandom } from '../util/random.js';
import { begunAt, lengthOf, type Distances } from './distances.js';

const KICKS_PER_SITE = 20;
const LONGEST_MOVED = 3;
/** A kick exchanges two neighbouring stretches of at most this many sites. */
const LONGEST_KICKED = 30;

/** A better order, and the sites whose neighbours it changes. */
type Improvement = { order: number[]; touched: number[] } | undefined;

/** Reverses a stretch that begins at the second site, if that saves more than `noise`. */
function twoOpt(d: Distances, order: readonly number[], noise: number): Improvement {
  const [a, b] = order;
  let turning = 0;
  for (let end = 2; end < order.length; end++) {
    const last = order[end];
    const next = order[(end + 1) % order.length];
    turning += d[last][order[end - 1]] - d[order[end - 1]][last];
    if (d[a][last] + d[b][next] + turning - d[a][b] - d[last][next] >= -noise) continue;
    return { order: [a, ...order.slice(1, end + 1).reverse(), ...order.slice(end + 1)], touched: [a, b, last, next] };
  }
  return undefined;
}

/** Moves the first few sites elsewhere, either way round, if that saves more than `noise`. */
function orOpt(d: Distances, order: readonly number[], noise: number): Improvement {
  const [first, before] = [order[0], order[order.length - 1]];
  let turning = 0;
  for (let size = 1; size <= LONGEST_MOVED && size + 2 <= order.length; size++) {
    const [last, after] = [order[size - 1], order[size]];
    if (size > 1) turning += d[last][order[size - 2]] - d[order[size - 2]][last];
    const saved = d[before][first] + d[last][after] - d[before][after];
    for (let at = size; at + 1 < order.length; at++) {
      const left = order[at];
      const right = order[at + 1];
      const forward = d[left][first] + d[last][right];
      const backward = d[left][last] + d[first][right] + turning;
      if (Math.min(forward, backward) - d[left][right] - saved >= -noise) continue;
      const moved = forward <= backward ? order.slice(0, size) : order.slice(0, size).reverse();
      const touched = [first, last, before, after, left, right];
      return { order: [...order.slice(size, at + 1), ...moved, ...order.slice(at + 1)], touched };
    }
  }
  return undefined;
}

function descend(d: Distances, start: readonly number[], sites: readonly number[]): readonly number[] {
  const noise = 1e-10 * lengthOf(d, start);
  const pending = new Set(sites);
  let order = start;
  for (const site of pending) {
    pending.delete(site);
    const turned = begunAt(order, site);
    const better = twoOpt(d, turned, noise) ?? orOpt(d, turned, noise);
    if (!better) continue;
    order = better.order;
    for (const touched of better.touched) pending.add(touched);
  }
  return order;
}

/** A short order, no longer than `start`. The same input gives the same order. */
export function shortOrder(d: Distances, start: readonly number[], kicks = KICKS_PER_SITE * d.length): number[] {
  const random = seededRandom(1);
  const below = (limit: number): number => Math.floor(random() * limit);
  const longest = Math.min(LONGEST_KICKED, (d.length - 2) >> 1);
  let best = descend(d, start, start);
  for (let kick = 0; kick < kicks && longest > 0; kick++) {
    const order = begunAt(best, below(d.length));
    const middle = 2 + below(longest);
    const end = middle + 1 + below(longest);
    const kicked = [order[0], ...order.slice(middle, end), ...order.slice(1, middle), ...order.slice(end)];
    const touched = [0, 1, middle - 1, middle, end - 1, end].map((at) => order[at]);
    const settled = descend(d, kicked, touched);
    if (lengthOf(d, settled) <= lengthOf(d, best)) best = settled;
  }
  return begunAt(best, 0);
}

/** Every order that one reversal, or the move of one site, makes of this one. Site 0 stays first. */
export function* neighbours(order: readonly number[]): Generator<number[]> {
  for (let span = 1; span < order.length; span++) {
    for (let from = 1, to = from + span; to < order.length; from++, to++) {
      yield [...order.slice(0, from), ...order.slice(from, to + 1).reverse(), ...order.slice(to + 1)];
      if (span === 1) continue;
      yield order.toSpliced(from, 1).toSpliced(to, 0, order[from]);
      yield order.toSpliced(to, 1).toSpliced(from, 0, order[to]);
    }
  }
}
