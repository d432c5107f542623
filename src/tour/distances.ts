/** Per site: the cost of going from it to each site. The two directions may differ. */
export type Distances = readonly Float64Array[];

/** An order of all sites that begins with site 0, and what is proven about all orders. */
export interface BoundedOrder {
  readonly order: readonly number[];
  readonly cost: number;
  /** No order costs less. */
  readonly bound: number;
}

/** Orders whose costs differ by less than this, relatively, are equally good. It is the accuracy of a plan. */
const ORDER_TIE = 1e-6;

export function isProven({ cost, bound }: Pick<BoundedOrder, 'cost' | 'bound'>): boolean {
  return bound >= cost * (1 - ORDER_TIE);
}

/** The cost of visiting the sites in this order and returning to the first. */
export function lengthOf(distances: Distances, order: readonly number[]): number {
  return order.reduce((sum, site, index) => sum + distances[site][order[(index + 1) % order.length]], 0);
}

/** The same cycle, begun at `first`. */
export function begunAt(order: readonly number[], first: number): number[] {
  const at = order.indexOf(first);
  return [...order.slice(at), ...order.slice(0, at)];
}
