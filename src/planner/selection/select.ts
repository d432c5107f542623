// From a product and its accepting end components to the optimal policy, and the figures that go with it.
import type { EndComponent } from '../../graph/end-components.js';
import { ACCURACY, type Ticker } from '../../solver/problem.js';
import type { TaskSpec } from '../../task/spec.js';
import { shared } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { shareTolerance } from '../component/detour-price.js';
import { solveComponent, type SolvedComponent } from '../component/solve-component.js';
import { SubMdp } from '../component/sub-mdp.js';
import type { Plan } from '../plan.js';
import type { Policy } from '../policy.js';
import { acceptingComponents } from '../product/accepting.js';
import type { Product } from '../product/product.js';
import { MecQuotient } from './mec-quotient.js';
import { cheapestPrefix } from './prefix.js';

interface MecDecomposition {
  readonly product: Product;
  readonly whole: SubMdp;
  /** The maximal end components. */
  readonly components: readonly EndComponent[];
  /** Per maximal end component: the accepting ones inside it. */
  readonly accepting: readonly EndComponent[][];
}

export function acceptingEndComponents(product: Product): MecDecomposition {
  const whole = SubMdp.whole(product);
  const components = whole.search.ofAll();
  const { acceptance } = product.automaton;
  const accepting = components.map((component) => acceptingComponents(product, whole.search, component, acceptance));
  return { product, whole, components, accepting };
}

/** The odds alone, with no cost solved. */
export function quotientOf({ product, components, accepting }: MecDecomposition): MecQuotient {
  return new MecQuotient(
    product.mdp,
    components,
    accepting.flatMap((parts, index) => (parts.length > 0 ? [index] : [])),
  );
}

interface PlacedComponent extends SolvedComponent {
  /** The index of its maximal end component. */
  readonly component: number;
}

/** What `service_every` adds to the cost per cycle beyond the tolerance. */
function overshoot({ recurrentPolicy: { acpc, gain } }: SolvedComponent, { tolerance }: TaskSpec): number {
  return Math.max(0, acpc - (1 + tolerance + 2 * ACCURACY) * gain);
}

/** Gains that the solver cannot tell apart are one gain: the least of them. */
function levelledGains(targets: readonly SolvedComponent[]): number[] {
  const levels = new Map<SolvedComponent, number>();
  let base: SolvedComponent | undefined;
  for (const target of targets.toSorted((a, b) => a.recurrentPolicy.gain - b.recurrentPolicy.gain)) {
    const blur = base ? Math.min(Math.max(base.error, target.error, 1e-12), ACCURACY / 2) : 0;
    if (!base || target.recurrentPolicy.gain > base.recurrentPolicy.gain * (1 + blur)) base = target;
    levels.set(target, base.recurrentPolicy.gain);
  }
  return targets.map((target) => levels.get(target)!);
}

/**
 * Solves every accepting end component. The robot can surely get from any part of a maximal end component to any other,
 * so where two overlap, the better one stays.
 */
export function solveComponents(
  { product, whole, accepting }: MecDecomposition,
  spec: TaskSpec,
  tick?: Ticker,
): PlacedComponent[] {
  const total = accepting.flat().reduce((sum, { choices }) => sum + choices.length, 0);
  const taken = new Uint8Array(product.mdp.stateCount);
  let done = 0;
  return accepting.flatMap((parts, component) => {
    const solutions = parts.flatMap((part) => {
      const [before, size] = [done, part.choices.length];
      done += size;
      const ownTick = tick && ((fraction: number): void => tick((before + fraction * size) / total));
      return solveComponent(whole.part(part), product.automaton.acceptance, spec, ownTick);
    });
    if (solutions.length === 1) return [{ ...solutions[0], component }];
    const gains = levelledGains(solutions);
    const ranked = solutions.map((solvedComponent, index) => ({ solvedComponent, gain: gains[index] }));
    const penalty = (solvedComponent: SolvedComponent): number =>
      solvedComponent.recurrentPolicy.rare ? overshoot(solvedComponent, spec) : -1;
    ranked.sort((a, b) => a.gain - b.gain || penalty(a.solvedComponent) - penalty(b.solvedComponent));
    const error = solutions.reduce((worst, solvedComponent) => Math.max(worst, solvedComponent.error), 0);
    return ranked.flatMap(({ solvedComponent }) => {
      if (solvedComponent.productStates.some((productState) => taken[productState] === 1)) return [];
      for (const productState of solvedComponent.productStates) taken[productState] = 1;
      return [{ ...solvedComponent, error, component }];
    });
  });
}

type Answer = Omit<Plan, 'automaton' | 'letterOf' | 'productStates' | 'seconds'>;

/**
 * Ranks the aims: the best odds, then the least ACPC, then no counter, then the tolerance, then the cheapest prefix.
 */
export function selectComponents(
  { product, components }: MecDecomposition,
  targets: readonly PlacedComponent[],
  spec: TaskSpec,
): Answer {
  const { minProbability, tolerance } = spec;
  const quotient = new MecQuotient(
    product.mdp,
    components,
    targets.map(({ component }) => component),
  );
  quotient.maximiseProbability();
  const gains = quotient.minimise(levelledGains(targets));
  quotient.avoid(targets.map(({ recurrentPolicy }) => recurrentPolicy.rare));
  quotient.minimise(targets.map((target) => overshoot(target, spec)));
  const verdict = quotient.verdict();
  const chosen = verdict.targets.map((index) => targets[index]);

  const probabilityAt = perProductState(quotient, quotient.probability);
  const gainAt = perProductState(quotient, gains.expected);
  const { policy: assembled, valueAt } = assemble(product, chosen, probabilityAt, verdict.ruledOut);
  const prices = chosen.map(({ price }) => price);
  const policy = { ...assembled, recurrentPolicies: shareTolerance(assembled.recurrentPolicies, prices, tolerance) };
  const [probability, lowerBound] = [probabilityAt[0], gainAt[0]];
  const found = { probability, lowerBound, policy, probabilityAt, gainAt, valueAt };
  if (probability === 0) return { ...found, status: 'infeasible', acpc: NaN };

  const used = policy.recurrentPolicies.filter((recurrentPolicy) => recurrentPolicy.probability > 0);
  const success = used.reduce((sum, recurrentPolicy) => sum + recurrentPolicy.probability, 0);
  const mean = (key: 'gain' | 'acpc'): number =>
    used.reduce((sum, recurrentPolicy) => sum + (recurrentPolicy.probability / success) * recurrentPolicy[key], 0);
  const achieved = lowerBound + Math.max(0, mean('acpc') - mean('gain'));
  // An N that meets the tolerance to the last digit must not seem to miss it by a rounding error.
  const ceiling = (1 + tolerance) * lowerBound;
  const acpc = achieved <= ceiling * (1 + 1e-12) ? Math.min(achieved, ceiling) : achieved;
  const feasible = minProbability < 1 ? probability >= minProbability * (1 - 1e-12) : probability === 1;
  if (!feasible) return { ...found, status: 'infeasible', acpc };

  const oddsError = probability < 1 ? quotient.probabilityError / probability + Math.abs(success / probability - 1) : 0;
  const error = targets.reduce((worst, target) => Math.max(worst, target.error), 0) + gains.error + oddsError;
  const certificate = { lower: lowerBound * (1 - error), upper: Math.max(lowerBound, mean('gain')) * (1 + error) };
  const width = 2 * ACCURACY * lowerBound;
  if (!(lowerBound - certificate.lower <= width && certificate.upper - lowerBound <= width)) throw tooStiff();
  const status = used.some((recurrentPolicy) => recurrentPolicy.rare) ? 'near_optimal' : 'optimal';
  return { ...found, status, acpc, certificate };
}

function tooStiff(): LimitError {
  return new LimitError(
    'the optimum could not be proven to 1e-6: the model is too stiff for the arithmetic, as when several very rare ' +
      'outcomes must follow one another. Bring its smallest probabilities and costs closer to the others.',
  );
}

function perProductState({ numberOf }: MecQuotient, values: Float64Array): Float64Array {
  const spread = shared(Float64Array, numberOf.length);
  for (let productState = 0; productState < numberOf.length; productState++)
    spread[productState] = values[numberOf[productState]];
  return spread;
}

function assemble(
  { mdp }: Product,
  targets: readonly PlacedComponent[],
  probabilityAt: Float64Array,
  ruledOut: Int32Array,
): { policy: Policy; valueAt: Float64Array } {
  const offset = shared(Int32Array, mdp.stateCount).fill(-1);
  const recurrentPolicyOf = shared(Int32Array, mdp.stateCount).fill(-1);
  const slot = shared(Uint32Array, mdp.stateCount);
  const valueAt = shared(Float64Array, mdp.stateCount);
  targets.forEach((target, index) => {
    for (let i = 0; i < target.productStates.length; i++) {
      const productState = target.productStates[i];
      offset[productState] = target.offset[i];
      recurrentPolicyOf[productState] = index;
      slot[productState] = i;
      valueAt[productState] = target.bias[i];
    }
  });
  const underway = new Uint8Array(mdp.stateCount);
  for (let productState = 0; productState < underway.length; productState++)
    if (recurrentPolicyOf[productState] < 0 && probabilityAt[productState] > 0) underway[productState] = 1;
  const shares = targets.map(() => 0);
  const prefix = underway.includes(1) ? cheapestPrefix(mdp, underway, ruledOut) : undefined;
  prefix?.productStates.forEach((productState, number) => {
    offset[productState] = prefix.choice[number] - mdp.choiceStart[productState];
    valueAt[productState] = prefix.cost[number];
  });
  const obvious = targets.length === 1 && probabilityAt[0] === 1;
  for (const [productState, probability] of obvious
    ? [[targets[0].productStates[0], 1]]
    : (prefix?.arrivals() ?? [[0, 1]])) {
    if (recurrentPolicyOf[productState] >= 0) shares[recurrentPolicyOf[productState]] += probability;
  }
  const recurrentPolicies = targets.map(({ recurrentPolicy }, index) => ({
    ...recurrentPolicy,
    probability: Math.min(1, shares[index]),
  }));
  return { policy: { offset, recurrentPolicyOf, slot, recurrentPolicies }, valueAt };
}
