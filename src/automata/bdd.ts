import { Overgrown, type Effort } from '../ltl/effort.js';

export const FALSE = 0;
export const TRUE = 1;

const CONSTANT = 0x7fffffff;
const MOST_NODES = 2 ** 22;
const MOST_CACHED = 2 ** 19;

function hash(first: number, second: number, third: number): number {
  const mixed = Math.imul(first, 0x9e3779b1) + Math.imul(second, 0x85ebca6b) + Math.imul(third, 0xc2b2ae35);
  return mixed ^ (mixed >>> 15);
}

/**
 * Reduced ordered binary decision diagrams (Bryant, 1986). A Boolean function is a number, and equal functions are
 * equal numbers. Lower variables are nearer the root. Nodes are never freed: a Bdd serves one translation.
 */
export class Bdd {
  /** Four slots per node: its variable, its low child, its high child, and the next node of its bucket. */
  private nodes = new Int32Array(4 * 64);
  private buckets = new Int32Array(64);
  /** Four slots per entry: the three arguments of `choose`, and its result. */
  private cache = new Int32Array(4 * 64);
  private count = 2;

  constructor(readonly effort: Effort) {
    this.nodes[4 * FALSE] = this.nodes[4 * TRUE] = CONSTANT;
  }

  /** A constant's variable comes after every other. */
  variableOf(node: number): number {
    return this.nodes[4 * node];
  }

  low(node: number): number {
    return this.nodes[4 * node + 1];
  }

  high(node: number): number {
    return this.nodes[4 * node + 2];
  }

  /** The function that is `high` where the variable holds, else `low`. Both depend only on later variables. */
  node(variable: number, low = FALSE, high = TRUE): number {
    if (low === high) return low;
    if (this.count === this.buckets.length) this.grow();
    const { nodes, buckets } = this;
    const bucket = hash(variable, low, high) & (buckets.length - 1);
    for (let node = buckets[bucket]; node !== 0; node = nodes[4 * node + 3]) {
      if (nodes[4 * node] === variable && nodes[4 * node + 1] === low && nodes[4 * node + 2] === high) return node;
    }
    this.effort.spend(2);
    const slot = 4 * this.count;
    nodes[slot] = variable;
    nodes[slot + 1] = low;
    nodes[slot + 2] = high;
    nodes[slot + 3] = buckets[bucket];
    return (buckets[bucket] = this.count++);
  }

  /** If-then-else. */
  choose(condition: number, then: number, otherwise: number): number {
    this.effort.spend(1);
    if (condition <= TRUE) return condition === TRUE ? then : otherwise;
    if (then === condition) then = TRUE;
    if (otherwise === condition) otherwise = FALSE;
    if (then === otherwise) return then;
    if (then === TRUE && otherwise === FALSE) return condition;
    const { cache } = this;
    const slot = 4 * (hash(condition, then, otherwise) & (cache.length / 4 - 1));
    if (cache[slot] === condition && cache[slot + 1] === then && cache[slot + 2] === otherwise) return cache[slot + 3];
    const top = Math.min(this.variableOf(condition), this.variableOf(then), this.variableOf(otherwise));
    const low = this.choose(this.given(condition, top, 0), this.given(then, top, 0), this.given(otherwise, top, 0));
    const high = this.choose(this.given(condition, top, 1), this.given(then, top, 1), this.given(otherwise, top, 1));
    // Making the node may exhaust an attempt's effort, which must not leave half an entry in the cache.
    const result = this.node(top, low, high);
    cache[slot] = condition;
    cache[slot + 1] = then;
    cache[slot + 2] = otherwise;
    return (cache[slot + 3] = result);
  }

  and(first: number, second: number): number {
    return this.choose(first, second, FALSE);
  }

  or(first: number, second: number): number {
    return this.choose(first, TRUE, second);
  }

  not(node: number): number {
    return this.choose(node, FALSE, TRUE);
  }

  without(kept: number, removed: number): number {
    return this.choose(removed, FALSE, kept);
  }

  /** Operands usually come in the order of their variables, and then folding from the right takes linear time. */
  all(nodes: readonly number[]): number {
    return nodes.reduceRight((rest, node) => this.and(node, rest), TRUE);
  }

  any(nodes: readonly number[]): number {
    return nodes.reduceRight((rest, node) => this.or(node, rest), FALSE);
  }

  /** The function with a variable fixed to 0 or 1. It must depend on no earlier variable. */
  given(node: number, variable: number, value: number): number {
    return this.nodes[4 * node] === variable ? this.nodes[4 * node + 1 + value] : node;
  }

  /** The variables that any of the functions depends on. */
  support(roots: readonly number[]): number[] {
    const nodes = new Set(roots);
    for (const node of nodes) if (node > TRUE) nodes.add(this.low(node)).add(this.high(node));
    this.effort.spend(2 * nodes.size);
    return [...new Set([...nodes].flatMap((node) => (node > TRUE ? this.variableOf(node) : [])))];
  }

  /** A function that puts another Boolean function in the place of each variable. */
  substitution(replacement: (variable: number) => number): (node: number) => number {
    const known = new Map<number, number>();
    const substituted = (node: number): number => {
      if (node <= TRUE) return node;
      if (!known.has(node)) {
        const [high, low] = [substituted(this.high(node)), substituted(this.low(node))];
        known.set(node, this.choose(replacement(this.variableOf(node)), high, low));
      }
      return known.get(node)!;
    };
    return substituted;
  }

  evaluate(root: number, holds: (variable: number) => boolean): boolean {
    let node = root;
    while (node > TRUE) node = holds(this.variableOf(node)) ? this.high(node) : this.low(node);
    return node === TRUE;
  }

  private grow(): void {
    const capacity = 2 * this.buckets.length;
    if (capacity > MOST_NODES) throw new Overgrown('takes too much memory to translate');
    const nodes = new Int32Array(4 * capacity);
    nodes.set(this.nodes);
    const buckets = new Int32Array(capacity);
    for (let node = 2; node < this.count; node++) {
      const bucket = hash(nodes[4 * node], nodes[4 * node + 1], nodes[4 * node + 2]) & (capacity - 1);
      nodes[4 * node + 3] = buckets[bucket];
      buckets[bucket] = node;
    }
    this.nodes = nodes;
    this.buckets = buckets;
    if (this.cache.length < 4 * MOST_CACHED) this.cache = new Int32Array(4 * Math.min(8 * capacity, MOST_CACHED));
  }
}
