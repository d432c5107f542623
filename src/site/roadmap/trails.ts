// The ways between anchors: for each set of regions that a task might forbid, the cheapest that keeps clear of them.
import { surfaceAt } from './pixels.js';
import { PathSearch, type NodePath } from './search.js';
import { sightGraphOf, type SightGraph } from './sight-graph.js';
import { tightened } from './taut.js';
import { isSubset, membersOf, trailOf, type Tracer, type Trail } from './tracer.js';
import type { Point } from '../../util/geometry.js';

/** There may be exponentially many sets to forbid. This many searches are shared among the anchors. */
const SEARCHES = 1000;
const FEWEST_SEARCHES_EACH = 8;
/** A way through a region is kept only if it saves this share over one that goes round. */
const WORTH_ENTERING = 0.007;

/** What a search found for one target. */
interface Finding {
  readonly forbidden: bigint;
  readonly path?: NodePath;
}

export class TrailFinder {
  private readonly graph: SightGraph;
  private readonly search: PathSearch;

  constructor(
    private readonly tracer: Tracer,
    private readonly anchors: readonly Point[],
  ) {
    this.graph = sightGraphOf(tracer, anchors);
    this.search = new PathSearch(this.graph, tracer.leastWeight);
  }

  /** Per target: the trails to it from an anchor, of which none is as good as another in both cost and contacts. */
  trails(source: number, targets: readonly number[]): Trail[][] {
    const findings = this.findings(source, targets);
    return targets.map((target) => {
      const trails = findings.get(target)!.flatMap(({ path }) => (path && this.trailAlong(path)) ?? []);
      const kept: Trail[] = [];
      // A subset is the smaller number, so each trail comes after all that could replace it.
      for (const trail of trails.sort((a, b) => Number(a.contacts - b.contacts) || a.cost - b.cost)) {
        const replaces = ({ contacts, cost }: Trail): boolean =>
          isSubset(contacts, trail.contacts) && cost <= (1 + WORTH_ENTERING) * trail.cost;
        if (!kept.some(replaces)) kept.push(trail);
      }
      return kept;
    });
  }

  /** The cheapest trail between two anchors that has only contacts which are `allowed`. */
  trailWithin(source: number, target: number, allowed: bigint): Trail | undefined {
    const [path] = this.search.paths(source, [target], ~allowed);
    return path && this.trailAlong(path);
  }

  /**
   * Searches with nothing forbidden, and then again without each contact that a path had, breadth first. If that takes
   * too long, the last search for each target forbids all that can be forbidden.
   */
  private findings(source: number, targets: readonly number[]): Map<number, Finding[]> {
    const { tracer, anchors } = this;
    const findings = new Map(targets.map((target): [number, Finding[]] => [target, []]));
    const atEnds = (target: number): bigint => tracer.contactsAt(anchors[source]) | tracer.contactsAt(anchors[target]);
    const isAnswered = (target: number, forbidden: bigint): boolean =>
      findings
        .get(target)!
        .some((known) => isSubset(known.forbidden, forbidden) && !((known.path?.contacts ?? 0n) & forbidden));
    const run = (forbidden: bigint, wanted: Iterable<number>): number[] => {
      const open = [...wanted].filter((target) => !isAnswered(target, forbidden));
      const paths = open.length > 0 ? this.search.paths(source, open, forbidden) : [];
      paths.forEach((path, index) => findings.get(open[index])!.push({ forbidden, path }));
      return open;
    };
    const enqueue = (queue: Map<bigint, Set<number>>, forbidden: bigint, target: number): void => {
      queue.set(forbidden, (queue.get(forbidden) ?? new Set<number>()).add(target));
    };

    const queue = new Map([[0n, new Set(targets)]]);
    let searchesLeft = Math.max(FEWEST_SEARCHES_EACH, SEARCHES / anchors.length);
    for (const [forbidden, wanted] of queue) {
      const searched = run(forbidden, wanted);
      for (const target of searched) {
        const avoidable = (findings.get(target)!.at(-1)!.path?.contacts ?? 0n) & ~atEnds(target);
        for (const contact of membersOf(avoidable)) enqueue(queue, forbidden | contact, target);
      }
      if (searched.length > 0 && --searchesLeft <= 0) break;
    }
    const strictest = new Map<bigint, Set<number>>();
    for (const target of targets) enqueue(strictest, ~atEnds(target), target);
    for (const [forbidden, wanted] of strictest) run(forbidden, wanted);
    return findings;
  }

  /** A path pulled taut. It must enter each region that it comes near, so it is pinned inside any that it skims. */
  private trailAlong(path: NodePath): Trail | undefined {
    const { points, spacing } = this.graph;
    const legs = [path.nodes];
    for (let pinned = 0n; ;) {
      const taut = legs.map((leg) =>
        tightened(
          this.tracer,
          leg.map((node) => points[node]),
          path.contacts,
          spacing,
        ),
      );
      const trail = trailOf(this.tracer, [taut[0][0], ...taut.flatMap((leg) => leg.slice(1))]);
      const [skimmed] = membersOf(trail.near & ~trail.entered);
      if (skimmed === undefined) return trail;
      const pin = pinned & skimmed ? undefined : this.pinIn(skimmed, legs, path.contacts);
      if (!pin) return undefined;
      const nodes = legs[pin.leg];
      legs.splice(pin.leg, 1, [...nodes.slice(0, pin.index + 1), pin.node], [pin.node, ...nodes.slice(pin.next)]);
      pinned |= skimmed;
    }
  }

  /** The node in a region that adds least to the legs, if it is visited between the nodes at `index` and `next`. */
  private pinIn(
    region: bigint,
    legs: readonly (readonly number[])[],
    allowed: bigint,
  ): { leg: number; index: number; next: number; node: number } | undefined {
    const { points, linkStart, linkEnd } = this.graph;
    const cost = (from: number, to: number): number => this.tracer.costWithin(points[from], points[to], allowed);
    let best;
    let least = Infinity;
    for (const [leg, nodes] of legs.entries()) {
      for (const [index, from] of nodes.entries()) {
        for (const node of linkEnd.subarray(linkStart[from], linkStart[from + 1])) {
          if (!(surfaceAt(this.tracer.floor, points[node]).inside & region)) continue;
          for (let next = index; next <= Math.min(index + 1, nodes.length - 1); next++) {
            const extra = cost(from, node) + cost(node, nodes[next]) - cost(from, nodes[next]);
            if (extra < least) [best, least] = [{ leg, index, next, node }, extra];
          }
        }
      }
    }
    return best;
  }
}
