// The graph that routes are searched on. It joins waypoints that see each other, and connects all that pixels connect.
import Flatbush from 'flatbush';
import { GrowingArray } from '../../util/arrays.js';
import { distance, type Point } from '../../util/geometry.js';
import { centreOf, neighbourOf, pixelAt } from './pixels.js';
import { pulled } from './taut.js';
import { isSubset, type Tracer } from './tracer.js';
import { waypointsOf } from './waypoints.js';

/** In spacings of the lattice. The first gives 32 directions, which overstate a length by at most 1.3%. */
const LATTICE_RANGE = 3.7;
const CORNER_RANGE = 2.3;
const PAIR_STRIDE = 2 ** 26;

export interface SightGraph {
  /** In pixels. The anchors come first. */
  readonly points: readonly Point[];
  readonly spacing: number;
  /** The links from node n are linkStart[n] up to linkStart[n + 1]. */
  readonly linkStart: Uint32Array;
  readonly linkEnd: Uint32Array;
  readonly linkCost: Float64Array;
  /** Per link: an index into `contactSets`. */
  readonly linkContacts: Uint32Array;
  readonly contactSets: readonly bigint[];
}

function pairKey(first: number, second: number): number {
  return Math.min(first, second) * PAIR_STRIDE + Math.max(first, second);
}

class Linker {
  private readonly ends = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly costs = new GrowingArray<Float64Array>(Float64Array);
  private readonly contacts = new GrowingArray<Uint32Array>(Uint32Array);
  private readonly contactSets = new Map<bigint, number>();

  constructor(
    private readonly tracer: Tracer,
    readonly points: Point[],
  ) {}

  /** Links two nodes each way that the robot can drive straight between them. */
  link(first: number, second: number): void {
    const sight = this.tracer.sight(this.points[first], this.points[second]);
    if (!sight) return;
    if (!this.contactSets.has(sight.contacts)) this.contactSets.set(sight.contacts, this.contactSets.size);
    const contacts = this.contactSets.get(sight.contacts)!;
    this.add(first, second, sight.cost, contacts);
    this.add(second, first, sight.costBack, contacts);
  }

  /** Links the first nodes to those within range. Those after the `latticeEnd` have the shorter one. */
  linkNeighbours(latticeEnd: number, spacing: number): void {
    const { points } = this;
    const index = new Flatbush(points.length);
    for (const { x, y } of points) index.add(x, y);
    index.finish();
    points.forEach((point, node) => {
      const range = spacing * (node < latticeEnd ? LATTICE_RANGE : CORNER_RANGE);
      for (const other of index.search(point.x - range, point.y - range, point.x + range, point.y + range)) {
        if (other >= node || distance(point, points[other]) > range) continue;
        // Lattice points that lie in line with a nearer one add no direction.
        const [across, up] = [
          Math.abs(point.x - points[other].x) / spacing,
          Math.abs(point.y - points[other].y) / spacing,
        ];
        const isInLine = Number.isInteger(across + up) && across + up > 2 && (across === up || across * up === 0);
        if (!isInLine || node >= latticeEnd) this.link(other, node);
      }
    });
  }

  /** Links two nodes by way of a chain of pixels, unless a straight line has no more contacts than they have. */
  bridge(first: number, second: number, chain: () => Point[]): void {
    const { tracer, points } = this;
    const allowed = tracer.contactsAt(points[first]) | tracer.contactsAt(points[second]);
    const sees = (from: Point, to: Point): boolean => isSubset(tracer.sight(from, to)?.contacts ?? -1n, allowed);
    const path = [points[first], ...(sees(points[first], points[second]) ? [] : chain()), points[second]];
    const bends = pulled(path, (from, to) => sees(path[from], path[to])).slice(1, -1);
    const nodes = [first, ...bends.map((bend) => points.push(bend) - 1), second];
    nodes.slice(1).forEach((node, index) => this.link(nodes[index], node));
  }

  finish(spacing: number): SightGraph {
    const { points } = this;
    const [ends, count] = [this.ends.values, this.costs.length];
    const linkStart = new Uint32Array(points.length + 1);
    for (let link = 0; link < count; link++) linkStart[ends[2 * link] + 1]++;
    for (let node = 0; node < points.length; node++) linkStart[node + 1] += linkStart[node];
    const next = linkStart.slice();
    const [linkEnd, linkCost, linkContacts] = [new Uint32Array(count), new Float64Array(count), new Uint32Array(count)];
    for (let link = 0; link < count; link++) {
      const slot = next[ends[2 * link]]++;
      linkEnd[slot] = ends[2 * link + 1];
      linkCost[slot] = this.costs.values[link];
      linkContacts[slot] = this.contacts.values[link];
    }
    return { points, spacing, linkStart, linkEnd, linkCost, linkContacts, contactSets: [...this.contactSets.keys()] };
  }

  private add(from: number, to: number, cost: number, contacts: number): void {
    if (cost === Infinity) return;
    this.ends.push(from);
    this.ends.push(to);
    this.costs.push(cost);
    this.contacts.push(contacts);
  }
}

/** The pixels that each node is nearest to, by steps over pixels of its own kind. */
class Territories {
  /** Per pixel: its node, or -1. */
  readonly owner: Int32Array;
  /** Per pixel: 1 more than the side on which it was reached, or 0 at a node. */
  private readonly cameFrom: Uint8Array;
  private readonly queue: Int32Array;
  private length = 0;
  private done = 0;

  constructor(
    private readonly tracer: Tracer,
    private readonly kindOf: Int32Array,
  ) {
    const { length } = tracer.floor.surfaceOf;
    this.owner = new Int32Array(length).fill(-1);
    this.cameFrom = new Uint8Array(length);
    this.queue = new Int32Array(length);
  }

  claim(pixel: number, node: number): void {
    if (this.owner[pixel] >= 0) return;
    this.owner[pixel] = node;
    this.queue[this.length++] = pixel;
  }

  spread(): void {
    const {
      owner,
      kindOf,
      tracer: { floor },
    } = this;
    while (this.done < this.length) {
      const pixel = this.queue[this.done++];
      const kind = kindOf[floor.surfaceOf[pixel]];
      for (let side = 0; side < 4; side++) {
        const next = neighbourOf(floor, pixel, side);
        if (next < 0 || owner[next] >= 0 || kindOf[floor.surfaceOf[next]] !== kind) continue;
        this.claim(next, owner[pixel]);
        this.cameFrom[next] = 1 + (side ^ 1);
      }
    }
  }

  /** The centres of the pixels from this one to its node. */
  wayHome(start: number): Point[] {
    const { floor } = this.tracer;
    const way = [centreOf(floor, start)];
    for (let pixel = start; this.cameFrom[pixel] > 0;) {
      pixel = neighbourOf(floor, pixel, this.cameFrom[pixel] - 1);
      way.push(centreOf(floor, pixel));
    }
    return way;
  }
}

/** Joins every two nodes whose territories touch, so that no passage is lost for being narrow or crooked. */
function bridgeTerritories(tracer: Tracer, kindOf: Int32Array, linker: Linker): void {
  const { floor } = tracer;
  const territories = new Territories(tracer, kindOf);
  const { owner } = territories;
  linker.points.forEach((point, node) => territories.claim(pixelAt(floor, point), node));
  territories.spread();
  for (let pixel = 0; pixel < owner.length; pixel++) {
    if (owner[pixel] >= 0 || kindOf[floor.surfaceOf[pixel]] < 0) continue;
    territories.claim(pixel, linker.points.push(centreOf(floor, pixel)) - 1);
    territories.spread();
  }
  const bridged = new Set<number>();
  for (let pixel = 0; pixel < owner.length; pixel++) {
    for (let side = 1; side < 4 && owner[pixel] >= 0; side += 2) {
      const next = neighbourOf(floor, pixel, side);
      if (next < 0 || owner[next] < 0 || owner[next] === owner[pixel]) continue;
      const key = pairKey(owner[pixel], owner[next]);
      if (bridged.has(key)) continue;
      bridged.add(key);
      linker.bridge(owner[pixel], owner[next], () => [
        ...territories.wayHome(pixel).reverse(),
        ...territories.wayHome(next),
      ]);
    }
  }
}

/** The robot must fit at each anchor, and there must be one. */
export function sightGraphOf(tracer: Tracer, anchors: readonly Point[]): SightGraph {
  const { spacing, kindOf, lattice, corners } = waypointsOf(tracer);
  const linker = new Linker(tracer, [...anchors, ...lattice, ...corners]);
  linker.linkNeighbours(anchors.length + lattice.length, spacing);
  bridgeTerritories(tracer, kindOf, linker);
  return linker.finish(spacing);
}
