// From the solved components to the optimal policy, and the figures that go with it.
import { ACCURACY } from '../../solver/problem.js';
import { isLikelyEnough } from '../../task/probability.js';
import type { TaskSpec } from '../../task/spec.js';
import { shared } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { shareTolerance } from '../component/detour-price.js';
import { levelledGains, overshoot, type PlacedComponent } from '../component/solve-components.js';
import type { Plan } from '../plan.js';
import type { Policy } from '../policy.js';
import type { MecDecomposition } from '../product/decomposition.js';
import type { ProductIndex } from '../product/product-states.js';
import type { Product } from '../product/product.js';
import { MecQuotient } from './mec-quotient.js';
import { cheapestPrefix } from './prefix.js';

type Answer = Omit<Plan, keyof ProductIndex | 'seconds'>;

/**
 * Ranks the aims: the best odds, then the least ACPC, then no counter, then the tolerance, then the cheapest prefix.
 */
export function selectComponents(
  product: Product,
  { components }: MecDecomposition,
  targets: readonly PlacedComponent[],
  spec: TaskSpec,
  start: number,
): Answer {
  const { minProbability, tolerance } = spec;
  const quotient = new MecQuotient(
    product.mdp,
    components,
    targets.map(({ component }) => component),
  );
  quotient.maximiseProbability();
  const gains = quotient.minimise(levelledGains(targets), start);
  quotient.avoid(
    targets.map(({ recurrentPolicy }) => recurrentPolicy.rare),
    start,
  );
  quotient.minimise(
    targets.map((target) => overshoot(target, spec)),
    start,
  );
  const verdict = quotient.verdict();
  const chosen = verdict.targets.map((index) => targets[index]);

  const probabilityAt = perProductState(quotient, quotient.probability);
  const gainAt = perProductState(quotient, gains.expected);
  const { policy: assembled, valueAt } = assemble(product, chosen, probabilityAt, verdict.ruledOut, start);
  const prices = chosen.map(({ price }) => price);
  const policy = { ...assembled, recurrentPolicies: shareTolerance(assembled.recurrentPolicies, prices, tolerance) };
  const [probability, lowerBound] = [probabilityAt[start], gainAt[start]];
  const found = { start, probability, lowerBound, policy, probabilityAt, gainAt, valueAt };
  if (probability === 0) return { ...found, status: 'infeasible', acpc: NaN };

  const used = policy.recurrentPolicies.filter((recurrentPolicy) => recurrentPolicy.probability > 0);
  const success = used.reduce((sum, recurrentPolicy) => sum + recurrentPolicy.probability, 0);
  const mean = (key: 'gain' | 'acpc'): number =>
    used.reduce((sum, recurrentPolicy) => sum + (recurrentPolicy.probability / success) * recurrentPolicy[key], 0);
  const achieved = lowerBound + Math.max(0, mean('acpc') - mean('gain'));
  // An N that meets the tolerance to the last digit must not seem to miss it by a rounding error.
  const ceiling = (1 + tolerance) * lowerBound;
  const acpc = achieved <= ceiling * (1 + 1e-12) ? Math.min(achieved, ceiling) : achieved;
  if (!isLikelyEnough(probability, minProbability)) return { ...found, status: 'infeasible', acpc };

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
  start: number,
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
  const obvious = targets.length === 1 && probabilityAt[start] === 1;
  for (const [productState, probability] of obvious
    ? [[targets[0].productStates[0], 1]]
    : (prefix?.arrivals(start) ?? [[start, 1]])) {
    if (recurrentPolicyOf[productState] >= 0) shares[recurrentPolicyOf[productState]] += probability;
  }
  const recurrentPolicies = targets.map(({ recurrentPolicy }, index) => ({
    ...recurrentPolicy,
    probability: Math.min(1, shares[index]),
  }));
  return { policy: { offset, recurrentPolicyOf, slot, recurrentPolicies }, valueAt };
}
