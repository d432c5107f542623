import type { Distances } from './distances.js';

/** The table has 2^(n - 1) * n entries. Up to here it is filled sooner than HiGHS loads. */
export const MOST_TABULATED_SITES = 16;

/**
 * The dynamic program of Held and Karp (1962). It returns the least cost of a path from site 0 through a set of other
 * sites to the site `last`, which is not in the set. Site i is bit i - 1 of the set.
 */
export function pathCosts(distances: Distances): (through: number, last: number) => number {
  const count = distances.length;
  const table = new Float64Array(2 ** (count - 1) * count).fill(Infinity);
  table.set(distances[0]);
  for (let set = 1; set < 2 ** (count - 1); set++) {
    for (let via = 1; via < count; via++) {
      if (((set >> (via - 1)) & 1) === 0) continue;
      const before = table[(set ^ (1 << (via - 1))) * count + via];
      for (let last = 0; last < count; last++) {
        table[set * count + last] = Math.min(table[set * count + last], before + distances[via][last]);
      }
    }
  }
  return (through, last) => table[through * count + last];
}
