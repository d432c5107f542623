// The travelling salesman's problem by subtour elimination (Dantzig, Fulkerson and Johnson 1954). The linear program
// gives a bound, its reduced costs rule out most arcs, and integer programs over the others close the gap.
import { isProven, lengthOf, type BoundedOrder, type Distances } from './distances.js';
import type { ProgramAnswer, ProgramRow } from './highs/program.js';
import { HighsSolver } from './highs/solver.js';
import { shortOrder } from './local-search.js';
import { subtoursOf, type UsedArc } from './subtours.js';

/** The first linear program has the arcs to this many nearest sites. The others are added when they would help. */
const NEAREST = 6;
/** Costs are scaled so that a tour costs about this much, since the tolerances of HiGHS are absolute. */
const SCALED_LENGTH = 1e5;

/** The way from one site to another. Where direction makes no difference, one arc stands for both. */
type Arc = Pick<UsedArc, 'from' | 'to'>;

class CuttingPlanes {
  best: BoundedOrder;
  private readonly count: number;
  private readonly isSymmetric: boolean;
  private readonly scale: number;
  private readonly arcs: Arc[] = [];
  /** Sets of sites, each of which may hold one arc fewer than it has sites. */
  private readonly cuts = new Map<string, ReadonlySet<number>>();

  constructor(
    private readonly d: Distances,
    start: BoundedOrder,
    private readonly highs: HighsSolver,
    private readonly secondsLeft: () => number,
  ) {
    this.best = start;
    this.count = d.length;
    this.isSymmetric = d.every((row, from) => row.every((cost, to) => Math.abs(cost - d[to][from]) <= 1e-8 * cost));
    this.scale = 10 ** Math.round(Math.log10(SCALED_LENGTH / start.cost));
    for (let from = 0; from < d.length; from++) {
      for (let to = this.isSymmetric ? from + 1 : 0; to < d.length; to++) if (to !== from) this.arcs.push({ from, to });
    }
  }

  /** Solves the linear program, and returns the arcs that a better order could use. Undefined if none is sought. */
  relax(): Arc[] | undefined {
    const reach = this.d.map((row) => row.toSorted()[NEAREST]);
    const isInBest = this.usedByBest();
    let arcs = this.arcs.filter(
      (arc) => isInBest(arc) || this.d[arc.from][arc.to] <= Math.max(reach[arc.from], reach[arc.to]),
    );
    for (;;) {
      const answer = this.solve(arcs, false);
      if (!answer?.isOptimal) return undefined;
      const { bound, reducedCost } = this.priced(answer.duals);
      this.raiseBound(bound);
      if (isProven(this.best)) return undefined;
      const present = new Set(arcs);
      const helpful = this.arcs.filter((arc) => reducedCost(arc) < -1e-6 && !present.has(arc));
      if (!this.addCuts(usedArcs(arcs, answer, 1e-7)) && helpful.length === 0) {
        return this.arcs.filter((arc) => isInBest(arc) || bound + reducedCost(arc) < this.best.cost * this.scale);
      }
      arcs = arcs.concat(helpful.sort((a, b) => reducedCost(a) - reducedCost(b)).slice(0, 2 * this.count));
    }
  }

  /** Solves integer programs over these arcs, with more cuts each time, until the best order is proven. */
  close(arcs: readonly Arc[]): void {
    while (!isProven(this.best)) {
      const answer = this.solve(arcs, true);
      if (!answer) return;
      this.raiseBound(answer.bound);
      const used = usedArcs(arcs, answer, 0.5);
      const order = shortOrder(this.d, this.strungTogether(used), this.count);
      const cost = lengthOf(this.d, order);
      if (cost < this.best.cost) this.best = { order, cost, bound: Math.min(this.best.bound, cost) };
      if (!answer.isOptimal || !this.addCuts(used)) return;
      arcs = [...new Set([...arcs, ...this.arcs.filter(this.usedByBest())])];
    }
  }

  private raiseBound(scaled: number): void {
    if (scaled / this.scale > this.best.bound) {
      this.best = { ...this.best, bound: Math.min(this.best.cost, scaled / this.scale) };
    }
  }

  private costOf({ from, to }: Arc): number {
    return this.scale * (this.isSymmetric ? Math.min(this.d[from][to], this.d[to][from]) : this.d[from][to]);
  }

  private usedByBest(): (arc: Arc) => boolean {
    const next = new Map(this.best.order.map((site, at, order) => [site, order[(at + 1) % order.length]]));
    return ({ from, to }) => next.get(from) === to || (this.isSymmetric && next.get(to) === from);
  }

  /** The rows that count each site's arcs come first: two arcs in one row, or those out and those in apart. */
  private get degrees(): { rows: number; arcs: number; firstArrival: number } {
    const { count } = this;
    return this.isSymmetric
      ? { rows: count, arcs: 2, firstArrival: 0 }
      : { rows: 2 * count, arcs: 1, firstArrival: count };
  }

  private solve(arcs: readonly Arc[], isWhole: boolean): ProgramAnswer | undefined {
    const seconds = this.secondsLeft();
    if (seconds <= 0) return undefined;
    const { degrees } = this;
    const atSites = Array.from({ length: degrees.rows }, (): number[] => []);
    arcs.forEach(({ from, to }, column) => {
      atSites[from].push(column);
      atSites[degrees.firstArrival + to].push(column);
    });
    const rows: ProgramRow[] = atSites.map((columns) => ({ columns, lower: degrees.arcs, upper: degrees.arcs }));
    for (const cut of this.cuts.values()) {
      const columns = [...arcs.keys()].filter((column) => cut.has(arcs[column].from) && cut.has(arcs[column].to));
      rows.push({ columns, lower: -Infinity, upper: cut.size - 1 });
    }
    const wholeFrom = isWhole ? arcs.map(this.usedByBest()).map(Number) : undefined;
    return this.highs.solve({ costs: arcs.map((arc) => this.costOf(arc)), rows, wholeFrom, seconds });
  }

  /** The Lagrangian bound over all arcs, which holds whatever the duals are, and what using an arc adds to it. */
  private priced(duals: Float64Array): { bound: number; reducedCost: (arc: Arc) => number } {
    const { count, degrees } = this;
    const inside = new Float64Array(count * count);
    let bound = degrees.arcs * duals.subarray(0, degrees.rows).reduce((sum, dual) => sum + dual, 0);
    [...this.cuts.values()].forEach((cut, index) => {
      const dual = duals[degrees.rows + index];
      if (dual >= 0) return;
      bound += dual * (cut.size - 1);
      for (const from of cut) for (const to of cut) inside[from * count + to] += dual;
    });
    const reducedCost = (arc: Arc): number =>
      this.costOf(arc) - duals[arc.from] - duals[degrees.firstArrival + arc.to] - inside[arc.from * count + arc.to];
    for (const arc of this.arcs) bound += Math.min(0, reducedCost(arc));
    return { bound, reducedCost };
  }

  /** Returns whether any was new. A set and its complement are the same cut, and the smaller makes the shorter row. */
  private addCuts(used: readonly UsedArc[]): boolean {
    const before = this.cuts.size;
    for (const found of subtoursOf(this.count, used)) {
      const isSmaller = 2 * found.length <= this.count;
      const sites = [...this.d.keys()].filter((site) => found.includes(site) === isSmaller);
      if (sites.length > 1) this.cuts.set(sites.join(), new Set(sites));
    }
    return this.cuts.size > before;
  }

  /** An order that follows the arcs, and where they close a subtour goes on to the nearest site that is left. */
  private strungTogether(used: readonly Arc[]): number[] {
    const left = new Set(this.d.keys());
    const order = [0];
    for (let site = 0; left.delete(site) && left.size > 0; order.push(site)) {
      const here = site;
      const joined = used.flatMap(({ from, to }) => (from === here ? to : this.isSymmetric && to === here ? from : []));
      site =
        joined.find((other) => left.has(other)) ??
        [...left].reduce((nearest, other) => (this.d[here][other] < this.d[here][nearest] ? other : nearest));
    }
    return order;
  }
}

function usedArcs(arcs: readonly Arc[], { values }: ProgramAnswer, least: number): UsedArc[] {
  return arcs.flatMap((arc, column) => (values[column] > least ? [{ ...arc, share: values[column] }] : []));
}

/** The shortest order of more than a handful of sites, or the best that was found in the time, with a bound. */
export function shortestOrder(distances: Distances, secondsLeft: () => number): BoundedOrder {
  // The thread starts first, so that it loads during the local search.
  const highs = new HighsSolver();
  try {
    const order = shortOrder(distances, [...distances.keys()]);
    const bound = distances.reduce((sum, row, from) => sum + Math.min(...row.filter((_, to) => to !== from)), 0);
    const start = { order, cost: lengthOf(distances, order), bound };
    if (isProven(start)) return start;
    const search = new CuttingPlanes(distances, start, highs, secondsLeft);
    const arcs = search.relax();
    if (arcs) search.close(arcs);
    return search.best;
  } finally {
    highs.close();
  }
}
