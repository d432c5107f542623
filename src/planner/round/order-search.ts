// The best order of a tour. Distances between sites give a bound for each order, which is its cost if every site has
// one gate. Otherwise a leg's cost depends on the legs around it, and orders are tried until the bound rules out
// the rest.
import { shortestOrder } from '../../tour/cutting-planes.js';
import { isProven, lengthOf, type BoundedOrder, type Distances } from '../../tour/distances.js';
import { MOST_TABULATED_SITES, pathCosts } from '../../tour/held-karp.js';
import { neighbours } from '../../tour/local-search.js';
import { least, type GateCosts, type TourLegs } from './legs.js';

export interface OrderQuestion {
  readonly legs: TourLegs;
  readonly distances: Distances;
  /** The least cost per cycle of a round in this order. */
  readonly costOf: (order: readonly number[]) => number;
  readonly secondsLeft: () => number;
}

/** Branch and bound. Orders grow from their end: the legs so far are exact, and the table bounds the rest. */
function byBranching({ legs, distances, costOf, secondsLeft }: OrderQuestion): BoundedOrder {
  const pathCost = pathCosts(distances);
  let best = { order: [] as number[], cost: Infinity };
  /** The least bound of the orders for which there was no time. */
  let untried = Infinity;
  function extend(tail: number[], open: number, then?: GateCosts): void {
    const costsFrom = legs.towards(tail[0] ?? 0, then);
    if (open === 0) {
      if (isProven({ cost: best.cost, bound: least(costsFrom(0)) })) return;
      const cost = costOf([0, ...tail]);
      if (cost < best.cost) best = { order: [0, ...tail], cost };
      return;
    }
    const branches = [...distances.keys()]
      .filter((site) => site > 0 && (open >> (site - 1)) & 1)
      .map((site) => {
        const [costs, before] = [costsFrom(site), open ^ (1 << (site - 1))];
        return { site, costs, before, bound: pathCost(before, site) + least(costs) };
      })
      // Of orders that tie, the one nearest to the written order comes first.
      .sort((a, b) => Math.fround(a.bound) - Math.fround(b.bound) || b.site - a.site);
    for (const { site, costs, before, bound } of branches) {
      if (isProven({ cost: best.cost, bound })) continue;
      if (best.cost < Infinity && secondsLeft() <= 0) untried = Math.min(untried, bound);
      else extend([site, ...tail], before, costs);
    }
  }
  const all = 2 ** (distances.length - 1) - 1;
  extend([], all);
  return { ...best, bound: Math.min(best.cost, Math.max(untried, pathCost(all, 0))) };
}

/** A bound on an order's cost that errs only in letting the round end at another gate than it began at. */
function chainedBound(legs: TourLegs, order: readonly number[]): number {
  let then: GateCosts | undefined;
  for (let at = order.length - 1; at >= 0; at--) then = legs.towards(order[(at + 1) % order.length], then)(order[at]);
  return least(then!);
}

/** Takes the first better order among the neighbours, until there is none. */
function byDescent({ legs, distances, costOf, secondsLeft }: OrderQuestion, start: BoundedOrder): BoundedOrder {
  let best = start;
  for (let before; best !== before && !isProven(best);) {
    before = best;
    const isHopeless = (bound: number): boolean => isProven({ cost: best.cost, bound });
    for (const order of neighbours(before.order)) {
      if (secondsLeft() <= 0) return best;
      if (isHopeless(lengthOf(distances, order)) || isHopeless(chainedBound(legs, order))) continue;
      const cost = costOf(order);
      if (isHopeless(cost)) continue;
      best = { ...best, order, cost };
      break;
    }
  }
  return best;
}

export function bestOrder(question: OrderQuestion): BoundedOrder {
  if (question.distances.length <= MOST_TABULATED_SITES) return byBranching(question);
  const shortest = shortestOrder(question.distances, question.secondsLeft);
  const cost = question.costOf(shortest.order);
  return cost > shortest.cost ? byDescent(question, { ...shortest, cost }) : shortest;
}
