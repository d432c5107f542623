import type { Distances } from './distances.js';

const ASCENT_STEPS = 30;

/**
 * Bounds on paths by spanning trees, with a price on each site that presses the tree towards a path (Held and Karp
 * 1970). Any prices give a true bound, so those of one question are the first guess for the next.
 */
export class SpanningBound {
  private readonly either: Distances;
  private readonly prices: Float64Array;

  constructor(distances: Distances) {
    this.either = distances.map((row, from) => row.map((cost, to) => Math.min(cost, distances[to][from])));
    this.prices = new Float64Array(distances.length);
  }

  /** No path from site 0 through these sites to `last` costs less. The bound is not raised beyond `enough`. */
  of(through: readonly number[], last: number, enough: number): number {
    const sites = [0, ...through, last];
    let best = 0;
    for (let step = 0, pace = 1; step < ASCENT_STEPS; step++, pace *= 0.9) {
      const { cost, excess } = this.cheapestTree(sites);
      const squares = excess.reduce((sum, edges) => sum + edges * edges, 0);
      best = Math.max(best, cost);
      if (best >= enough || squares === 0) break;
      sites.forEach((site, at) => (this.prices[site] += (excess[at] * pace * (1.01 * enough - cost)) / squares));
    }
    return best;
  }

  /** Prim's algorithm. `excess` has, per site, the edges of the tree less those of a path. */
  private cheapestTree(sites: readonly number[]): { cost: number; excess: Int32Array } {
    const { either, prices } = this;
    const excess = new Int32Array(sites.length).fill(-2);
    excess[0] = excess[sites.length - 1] = -1;
    const nearest = new Float64Array(sites.length).fill(Infinity);
    const parent = new Int32Array(sites.length);
    const outside = [...sites.keys()].slice(1);
    let cost = 0;
    for (let added = 0; outside.length > 0;) {
      const from = sites[added];
      let next = 0;
      for (let slot = 0; slot < outside.length; slot++) {
        const at = outside[slot];
        const priced = either[from][sites[at]] + prices[from] + prices[sites[at]];
        if (priced < nearest[at]) {
          nearest[at] = priced;
          parent[at] = added;
        }
        if (nearest[at] < nearest[outside[next]]) next = slot;
      }
      [added] = outside.splice(next, 1);
      cost += either[sites[parent[added]]][sites[added]];
      excess[added]++;
      excess[parent[added]]++;
    }
    return { cost: sites.reduce((sum, site, at) => sum + excess[at] * prices[site], cost), excess };
  }
}
