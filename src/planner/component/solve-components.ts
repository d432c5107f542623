// The optimum in each accepting end component.
import type { EndComponent } from '../../graph/end-components.js';
import { ACCURACY, type Ticker } from '../../solver/problem.js';
import type { TaskSpec } from '../../task/spec.js';
import type { PlanHint } from '../plan.js';
import type { MecDecomposition } from '../product/decomposition.js';
import type { Product } from '../product/product.js';
import { solveComponent, type SolvedComponent } from './solve-component.js';
import { SubMdp } from './sub-mdp.js';

export interface PlacedComponent extends SolvedComponent {
  /** The index of its maximal end component. */
  readonly component: number;
}

/** What `service_every` adds to the cost per cycle beyond the tolerance. */
export function overshoot({ recurrentPolicy: { acpc, gain } }: SolvedComponent, { tolerance }: TaskSpec): number {
  return Math.max(0, acpc - (1 + tolerance + 2 * ACCURACY) * gain);
}

/** Gains that the solver cannot tell apart are one gain: the least of them. */
export function levelledGains(solutions: readonly SolvedComponent[]): number[] {
  const levels = new Map<SolvedComponent, number>();
  let base: SolvedComponent | undefined;
  for (const solution of solutions.toSorted((a, b) => a.recurrentPolicy.gain - b.recurrentPolicy.gain)) {
    const blur = base ? Math.min(Math.max(base.error, solution.error, 1e-12), ACCURACY / 2) : 0;
    if (!base || solution.recurrentPolicy.gain > base.recurrentPolicy.gain * (1 + blur)) base = solution;
    levels.set(solution, base.recurrentPolicy.gain);
  }
  return solutions.map((solution) => levels.get(solution)!);
}

/** The least gain first. Among equals, no counter first, and then the counter that costs least. */
function ranked(solutions: readonly SolvedComponent[], spec: TaskSpec): SolvedComponent[] {
  const gains = levelledGains(solutions);
  const penalties = solutions.map((solution) => (solution.recurrentPolicy.rare ? overshoot(solution, spec) : -1));
  const order = [...solutions.keys()].sort((a, b) => gains[a] - gains[b] || penalties[a] - penalties[b]);
  return order.map((index) => solutions[index]);
}

/**
 * Solves every accepting end component. The robot can surely get from any part of a maximal end component to any other,
 * so where two overlap, the better one stays.
 */
export function solveComponents(
  product: Product,
  { accepting, search }: MecDecomposition,
  spec: TaskSpec,
  { tick, hint }: { tick?: Ticker; hint?: PlanHint } = {},
): PlacedComponent[] {
  const whole = SubMdp.whole(product, search);
  const total = accepting.flat().reduce((sum, { choices }) => sum + choices.length, 0);
  const taken = new Uint8Array(product.mdp.stateCount);
  let done = 0;
  function solvePart(part: EndComponent): SolvedComponent[] {
    const [before, size] = [done, part.choices.length];
    done += size;
    const subMdp = whole.part(part);
    return solveComponent(subMdp, product.automaton.acceptance, spec, {
      tick: tick && ((fraction) => tick((before + fraction * size) / total)),
      hint: hint && subMdp.hintFrom(hint),
    });
  }
  return accepting.flatMap((parts, component) => {
    const solutions = parts.flatMap(solvePart);
    if (solutions.length === 1) return [{ ...solutions[0], component }];
    const error = solutions.reduce((worst, solution) => Math.max(worst, solution.error), 0);
    return ranked(solutions, spec).flatMap((solution) => {
      if (solution.productStates.some((productState) => taken[productState] === 1)) return [];
      for (const productState of solution.productStates) taken[productState] = 1;
      return [{ ...solution, error, component }];
    });
  });
}
