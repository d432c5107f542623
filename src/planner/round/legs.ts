// The costs of getting from one site of a tour to the next, by moves that the rest of the task allows for ever.
import FlatQueue from 'flatqueue';
import { ownersOf, predecessorsOf } from '../../graph/predecessors.js';
import type { Mdp } from '../../model/mdp.js';
import { ACCURACY } from '../../solver/problem.js';
import { solve } from '../../solver/solve.js';
import type { Distances } from '../../tour/distances.js';
import { positions } from '../../util/arrays.js';
import type { Ground, Habitat } from './ground.js';

/** Per gate of one site: the least cost of what remains to be done from there. */
export type GateCosts = Float64Array;

/** Per choice: the probability that it leaves its state. Undefined if some choice can lead to two other states. */
function successesOf(mdp: Mdp, allowed: Uint8Array): Float64Array | undefined {
  const owner = ownersOf(mdp);
  const success = new Float64Array(allowed.length);
  for (const choice of positions(allowed)) {
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      if (mdp.outcomeState[outcome] === owner[choice]) continue;
      if (success[choice] > 0) return undefined;
      success[choice] = mdp.outcomeProbability[outcome];
    }
  }
  return success;
}

export class TourLegs {
  /** Per site: its gates, the product states in which a round can count it. */
  readonly gates: readonly (readonly number[])[];
  /** False once the solver has failed to prove a cost, which is then only a bound. */
  isAccurate = true;
  private readonly mdp: Mdp;
  private readonly allowed: Uint8Array;
  private readonly success?: Float64Array;

  constructor(
    private readonly ground: Ground,
    habitats: readonly Habitat[],
    count: number,
  ) {
    const mdp = (this.mdp = ground.prepared.product.mdp);
    this.allowed = new Uint8Array(mdp.choiceCost.length);
    for (const { choices } of habitats) for (const choice of choices) this.allowed[choice] = 1;
    this.success = successesOf(mdp, this.allowed);
    const gates = Array.from({ length: count }, () => new Set<number>());
    const owner = ownersOf(mdp);
    for (const choice of positions(this.allowed)) {
      const before = ground.sitesAt(owner[choice]);
      for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
        // A step within a site counts for it only if the step before counted for another.
        for (const site of ground.sitesAt(mdp.outcomeState[outcome])) {
          if (before.length !== 1 || before[0] !== site) gates[site].add(mdp.outcomeState[outcome]);
        }
      }
    }
    this.gates = gates.map((states) => [...states]);
  }

  /** Per pair of sites: a cost that no leg from the one to the other is below. It is exact between single gates. */
  distances(onSite: () => void): Distances {
    const distances = this.gates.map(() => new Float64Array(this.gates.length));
    for (const to of this.gates.keys()) {
      onSite();
      const costsFrom = this.towards(to);
      for (const from of this.gates.keys()) if (from !== to) distances[from][to] = least(costsFrom(from));
    }
    return distances;
  }

  /** Solves the leg to a site, after which `then` is still to pay. The result gives its cost from any other site. */
  towards(site: number, then?: GateCosts): (from: number) => GateCosts {
    const base = then ? least(then) : 0;
    const value = new Float64Array(this.mdp.stateCount).fill(Infinity);
    this.gates[site].forEach((gate, index) => (value[gate] = then ? then[index] - base : 0));
    if (this.success) this.byDijkstra(site, value, this.success);
    else this.bySolver(site, value);
    const leaving = (gate: number): number => (this.isAt(site, gate) ? this.afterOneStep(gate, value) : value[gate]);
    return (from) => Float64Array.from(this.gates[from], (gate) => base + leaving(gate));
  }

  private isAt(site: number, state: number): boolean {
    return this.ground.sitesAt(state).includes(site);
  }

  /** One step counts for one site only, so where two overlap the robot must still take a step. */
  private afterOneStep(state: number, value: Float64Array): number {
    const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = this.mdp;
    let best = Infinity;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      if (this.allowed[choice] === 0) continue;
      let cost = choiceCost[choice];
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        cost += outcomeProbability[outcome] * value[outcomeState[outcome]];
      }
      best = Math.min(best, cost);
    }
    return best;
  }

  private byDijkstra(site: number, value: Float64Array, success: Float64Array): void {
    const { start, choice: incoming, owner } = predecessorsOf(this.mdp);
    const queue = new FlatQueue<number>();
    const isDone = new Uint8Array(value.length);
    for (const gate of this.gates[site]) queue.push(gate, value[gate]);
    for (let state = queue.pop(); state !== undefined; state = queue.pop()) {
      if (isDone[state]) continue;
      isDone[state] = 1;
      for (let at = start[state]; at < start[state + 1]; at++) {
        const choice = incoming[at];
        if (success[choice] === 0) continue;
        const cost = value[state] + this.mdp.choiceCost[choice] / success[choice];
        if (cost >= value[owner[choice]] || this.isAt(site, owner[choice])) continue;
        value[owner[choice]] = cost;
        queue.push(owner[choice], cost);
      }
    }
  }

  private bySolver(site: number, value: Float64Array): void {
    const { mdp } = this;
    const owner = ownersOf(mdp);
    const inside = Uint8Array.from(value, (_, state) => Number(this.isAt(site, state)));
    const allowed = this.allowed.map((isAllowed, choice) => isAllowed & (1 - inside[owner[choice]]));
    if (!allowed.includes(1)) return;
    const choiceCost = mdp.choiceCost.slice();
    const ends = new Uint8Array(mdp.outcomeState.length);
    for (const choice of positions(allowed)) {
      for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
        ends[outcome] = inside[mdp.outcomeState[outcome]];
        if (ends[outcome]) choiceCost[choice] += mdp.outcomeProbability[outcome] * value[mdp.outcomeState[outcome]];
      }
    }
    const solution = solve({ objective: 'total', mdp: { ...mdp, choiceCost }, allowed, ends });
    this.isAccurate &&= solution.error <= ACCURACY;
    const trusted = solution.error <= ACCURACY ? 1 : Math.max(0, 1 - solution.error);
    solution.policy.forEach((choice, state) => {
      if (choice >= 0) value[state] = trusted * solution.value[state];
    });
  }
}

export function least(costs: GateCosts): number {
  return costs.reduce((lowest, cost) => Math.min(lowest, cost), Infinity);
}
