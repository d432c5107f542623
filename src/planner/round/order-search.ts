// The best order of a tour. Distances between sites give a bound for each order, which is its cost if every site has
// one gate. Otherwise a leg's cost depends on the legs around it, and orders are tried until the bound rules out
// the rest.
import { shortestOrder } from '../../tour/cutting-planes.js';
import { isProven, lengthOf, type BoundedOrder, type Distances } from '../../tour/distances.js';
import { MOST_TABULATED_SITES, pathCosts } from '../../tour/held-karp.js';
import { neighbours } from '../../tour/local-search.js';
import { SpanningBound } from '../../tour/spanning-bound.js';
import { least, type GateCosts, type TourLegs } from './legs.js';

export interface OrderQuestion {
  readonly legs: TourLegs;
  readonly distances: Distances;
  /** The least cost per cycle of a round in this order. */
  readonly costOf: (order: readonly number[]) => number;
  readonly secondsLeft: () => number;
}

/** A bound on the paths from site 0 through some sites to `last`. It need not exceed `enough`. */
type PathBound = (through: readonly number[], last: number, enough: number) => number;

/** Branch and bound. Orders grow from their end: the legs so far are exact, and `pathBound` covers the rest. */
function byBranching(question: OrderQuestion, pathBound: PathBound, start: BoundedOrder): BoundedOrder {
  const { legs, distances, costOf, secondsLeft } = question;
  let best = start;
  const isHopeless = (bound: number): boolean => isProven({ cost: best.cost, bound: Math.max(bound, start.bound) });
  /** The least bound of the orders for which there was no time. */
  let untried = Infinity;
  function extend(tail: number[], open: readonly number[], then?: GateCosts): void {
    const costsFrom = legs.towards(tail[0] ?? 0, then);
    if (open.length === 0) {
      const cost = isHopeless(least(costsFrom(0))) ? Infinity : costOf([0, ...tail]);
      if (cost < best.cost) best = { ...best, order: [0, ...tail], cost };
      return;
    }
    const branches = open
      .map((site, at) => {
        const [costs, before] = [costsFrom(site), open.toSpliced(at, 1)];
        const rest = isLate() ? 0 : pathBound(before, site, best.cost - least(costs));
        return { site, costs, before, bound: rest + least(costs) };
      })
      // Of orders that tie, the one nearest to the written order comes first.
      .sort((a, b) => Math.fround(a.bound) - Math.fround(b.bound) || b.site - a.site);
    for (const { site, costs, before, bound } of branches) {
      if (isHopeless(bound)) continue;
      if (isLate()) untried = Math.min(untried, bound);
      else extend([site, ...tail], before, costs);
    }
  }
  function isLate(): boolean {
    return best.cost < Infinity && secondsLeft() <= 0;
  }
  extend([], [...distances.keys()].slice(1));
  return { ...best, bound: Math.min(best.cost, Math.max(untried, start.bound)) };
}

function byTable(question: OrderQuestion): BoundedOrder {
  const pathCost = pathCosts(question.distances);
  const setOf = (sites: readonly number[]): number => sites.reduce((set, site) => set | (1 << (site - 1)), 0);
  const start = { order: [], cost: Infinity, bound: pathCost(2 ** (question.distances.length - 1) - 1, 0) };
  return byBranching(question, (through, last) => pathCost(setOf(through), last), start);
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
  const { distances, costOf, secondsLeft } = question;
  if (distances.length <= MOST_TABULATED_SITES) return byTable(question);
  const shortest = shortestOrder(distances, secondsLeft);
  const improved = byDescent(question, { ...shortest, cost: costOf(shortest.order) });
  if (isProven(improved)) return improved;
  const spanning = new SpanningBound(distances);
  return byBranching(question, (through, last, enough) => spanning.of(through, last, enough), improved);
}
