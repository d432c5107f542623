import { stronglyConnected } from '../graph/components.js';
import { MdpBuilder } from '../model/mdp.js';

/** How much a solution of the linear program uses the way between two sites. */
export interface UsedArc {
  readonly from: number;
  readonly to: number;
  readonly share: number;
}

/** A tour crosses the border of any set of sites twice. Less than this is a violation beyond rounding. */
const LEAST_CROSSING = 2 - 1e-5;

/** The sets of sites that the arcs join. */
function piecesOf(count: number, arcs: readonly UsedArc[]): number[][] {
  const builder = new MdpBuilder();
  for (let site = 0; site < count; site++) {
    builder.addState();
    for (const { from, to } of arcs.filter((arc) => arc.from === site || arc.to === site)) {
      builder.addChoice(0);
      builder.addOutcome(from + to - site, 1);
    }
  }
  const found = stronglyConnected(builder.finish());
  const pieces = Array.from({ length: found.count }, (): number[] => []);
  found.componentOf.forEach((piece, site) => pieces[piece].push(site));
  return pieces;
}

/** The light ones among the cuts that the minimum cut algorithm of Stoer and Wagner (1997) meets. */
function lightCuts(count: number, arcs: readonly UsedArc[]): number[][] {
  const weight = Array.from({ length: count }, () => new Float64Array(count));
  for (const { from, to, share } of arcs) weight[from][to] = weight[to][from] += share;
  const members = weight.map((_, site) => [site]);
  const alive = [...members.keys()];
  const cuts: number[][] = [];
  while (alive.length > 1) {
    // Sort the groups so that each is the one most tightly bound to those before it.
    const bond = new Float64Array(count);
    for (let placed = 1; placed < alive.length; placed++) {
      const row = weight[alive[placed - 1]];
      let tightest = placed;
      for (let at = placed; at < alive.length; at++) {
        bond[alive[at]] += row[alive[at]];
        if (bond[alive[at]] > bond[alive[tightest]]) tightest = at;
      }
      [alive[placed], alive[tightest]] = [alive[tightest], alive[placed]];
    }
    const last = alive.pop()!;
    const into = alive[alive.length - 1];
    if (bond[last] < LEAST_CROSSING) cuts.push(members[last]);
    members[into] = [...members[into], ...members[last]];
    for (const other of alive) weight[into][other] = weight[other][into] += weight[last][other];
  }
  return cuts;
}

/** Sets of sites that the arcs enter and leave less than any tour does. There are none only if no set is like that. */
export function subtoursOf(count: number, arcs: readonly UsedArc[]): number[][] {
  const pieces = piecesOf(count, arcs);
  return pieces.length > 1 ? pieces : lightCuts(count, arcs);
}
