// Shortest paths on a sight graph.
import FlatQueue from 'flatqueue';
import { distance } from '../../util/geometry.js';
import type { SightGraph } from './sight-graph.js';

/** With more targets than this, an estimate of the distance left costs more than it saves. */
const MOST_AIMED_AT = 4;

export interface NodePath {
  readonly nodes: readonly number[];
  readonly contacts: bigint;
}

/** Dijkstra's algorithm, or A* for a few targets. It keeps its arrays from one search to the next. */
export class PathSearch {
  private readonly cost: Float64Array;
  private readonly previous: Int32Array;
  private readonly arrivedBy: Uint32Array;
  private readonly isSettled: Uint8Array;

  constructor(
    private readonly graph: SightGraph,
    private readonly leastWeight: number,
  ) {
    const { length } = graph.points;
    this.cost = new Float64Array(length);
    this.previous = new Int32Array(length);
    this.arrivedBy = new Uint32Array(length);
    this.isSettled = new Uint8Array(length);
  }

  /** Per target: the cheapest path that has none of the `forbidden` contacts, if there is one. */
  paths(source: number, targets: readonly number[], forbidden: bigint): (NodePath | undefined)[] {
    const { cost, previous, arrivedBy, isSettled } = this;
    const { points, linkStart, linkEnd, linkCost, linkContacts, contactSets } = this.graph;
    const isOpen = Uint8Array.from(contactSets, (contacts) => +((contacts & forbidden) === 0n));
    const aims = targets.length <= MOST_AIMED_AT ? targets.map((target) => points[target]) : [];
    const estimate = (node: number): number => {
      let least = aims.length > 0 ? Infinity : 0;
      for (const aim of aims) least = Math.min(least, distance(points[node], aim));
      return this.leastWeight * least;
    };
    const waiting = new Set(targets);
    const queue = new FlatQueue<number>();
    isSettled.fill(0);
    cost.fill(Infinity)[source] = 0;
    previous[source] = -1;
    queue.push(source, 0);
    while (queue.length > 0 && waiting.size > 0) {
      const node = queue.pop()!;
      if (isSettled[node]) continue;
      isSettled[node] = 1;
      waiting.delete(node);
      for (let link = linkStart[node]; link < linkStart[node + 1]; link++) {
        const next = linkEnd[link];
        const through = cost[node] + linkCost[link];
        if (through >= cost[next] || !isOpen[linkContacts[link]] || isSettled[next]) continue;
        cost[next] = through;
        previous[next] = node;
        arrivedBy[next] = link;
        queue.push(next, through + estimate(next));
      }
    }
    return targets.map((target) => (isSettled[target] ? this.pathTo(target) : undefined));
  }

  private pathTo(target: number): NodePath {
    const { linkContacts, contactSets } = this.graph;
    const nodes = [target];
    let contacts = 0n;
    for (let node = target; this.previous[node] >= 0; node = this.previous[node]) {
      contacts |= contactSets[linkContacts[this.arrivedBy[node]]];
      nodes.push(this.previous[node]);
    }
    return { nodes: nodes.reverse(), contacts };
  }
}
