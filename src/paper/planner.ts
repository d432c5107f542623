// The four steps of section V-B of Ding, Smith, Belta and Rus (2011). docs/internals/paper.md maps the paper to the
// code.
import { rabinForm } from '../automata/rabin/rabin.js';
import { stateAfter } from '../automata/task-automaton.js';
import { MdpBuilder, type Mdp } from '../model/mdp.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { planTask } from '../planner/planner.js';
import { WITHOUT_DETOURS } from '../planner/policy.js';
import { buildProduct, type Product } from '../planner/product/product.js';
import { buildAutomaton } from '../task/automaton.js';
import type { Task } from '../task/task.js';
import { InputError, LimitError } from '../util/errors.js';
import { withCommas } from '../util/text.js';
import { expectedTotals } from '../verify/totals.js';
import { policyIteration, withOneClass } from './algorithm-1.js';
import { gainBiasPerStage, type StationaryPolicy } from './evaluation.js';
import { acceptingMaximalEndComponents, stateBased, type PlacedAmec } from './product.js';
import { steerSurely } from './steering.js';

/** Each evaluation of a policy solves a dense system with three unknowns for each state of a component. */
export const MAX_COMPONENT_STATES = 300;
const MAX_PRODUCT_STATES = 10_000;
/** How closely two ways to one cost must agree for the dense algebra to be trusted. */
const AGREEMENT = 1e-6;
const USE_DEFAULT = 'Leave out --solver paper.';

interface ReachableAmec {
  readonly amec: PlacedAmec;
  /** On the product. */
  readonly prefix: StationaryPolicy;
}

interface SolvedAmec extends ReachableAmec {
  /** On the component. */
  readonly policy: StationaryPolicy;
  readonly gain: number;
  readonly bias: number[];
  readonly optimal: boolean;
}

function checkSize(what: string, states: number, limit: number): void {
  if (states <= limit) return;
  const [found, most] = [states, limit].map(withCommas);
  throw new LimitError(
    `The paper's solver uses dense matrices, and its limit for ${what} is ${most} states. ` +
      `This mission has ${found}. ${USE_DEFAULT}`,
  );
}

const tooStiff = (): LimitError =>
  new LimitError(`This model's probabilities or costs lie too far apart for the paper's dense algebra. ${USE_DEFAULT}`);

/** The paper's set A: the AMECs that some policy reaches with probability 1. */
function reachable({ mdp }: Product, amecs: PlacedAmec[]): ReachableAmec[] {
  return amecs
    .map((amec) => {
      const members = new Set(amec.states);
      return { amec, prefix: steerSurely(mdp, (productState) => members.has(productState)) };
    })
    .filter(({ prefix }) => prefix[0] >= 0);
}

function solveComponent(candidate: ReachableAmec): SolvedAmec {
  const { amec } = candidate;
  const answer = policyIteration(amec);
  const policy = withOneClass(amec, answer);
  const { gain, bias } = gainBiasPerStage(amec, policy);
  const least = Math.min(...answer.gain);
  const noise = Number.EPSILON * amec.mdp.stateCount * Math.max(...bias.map(Math.abs));
  if (!(Math.abs(gain[0] - least) <= AGREEMENT * least + noise)) throw tooStiff();
  return { ...candidate, policy, gain: gain[0] > noise ? gain[0] : 0, bias, optimal: answer.optimal };
}

/** Per product state: the expected cost of the prefix, and 0 where there is none to go. */
function prefixCosts(mdp: Mdp, choiceOf: StationaryPolicy, onTheWay: Uint8Array): Float64Array {
  const chain = new MdpBuilder();
  choiceOf.forEach((choice, productState) => {
    chain.addState();
    if (!onTheWay[productState]) return;
    chain.addChoice(mdp.choiceCost[choice]);
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      chain.addOutcome(mdp.outcomeState[outcome], mdp.outcomeProbability[outcome]);
    }
  });
  return expectedTotals(chain.finish(), onTheWay, [Float64Array.from(choiceOf, (choice) => mdp.choiceCost[choice])])[0];
}

/** The prefix outside the component, and Algorithm 1's policy inside it. */
function joinPolicies({ mdp }: Product, solution: SolvedAmec): Pick<Plan, 'policy' | 'probabilityAt' | 'valueAt'> {
  const { amec, prefix, policy, gain, bias } = solution;
  const choiceOf = prefix.slice();
  const recurrentPolicyOf = new Int32Array(mdp.stateCount).fill(-1);
  const slot = new Uint32Array(mdp.stateCount);
  amec.states.forEach((productState, state) => {
    choiceOf[productState] = amec.choices[policy[state]];
    recurrentPolicyOf[productState] = 0;
    slot[productState] = state;
  });
  const onTheWay = Uint8Array.from(choiceOf, (choice, productState) =>
    Number(choice >= 0 && recurrentPolicyOf[productState] < 0),
  );
  const valueAt = prefixCosts(mdp, choiceOf, onTheWay);
  amec.states.forEach((productState, state) => (valueAt[productState] = bias[state]));
  const offset = choiceOf.map((choice, productState) => (choice < 0 ? -1 : choice - mdp.choiceStart[productState]));
  return {
    policy: {
      offset,
      recurrentPolicyOf,
      slot,
      recurrentPolicies: [{ gain, acpc: gain, probability: 1, ...WITHOUT_DETOURS }],
    },
    probabilityAt: Float64Array.from(choiceOf, (choice) => Number(choice >= 0)),
    valueAt,
  };
}

/**
 * Plans as the paper does. The policy, `acpc` and the verdict are the paper's. `probability` and `lowerBound` are facts
 * about the mission that the paper does not compute; they come from Rondo's own planner, and show what is lost.
 */
export function planWithPaper(model: Model, task: Task): Plan {
  if (task.spec.per?.trim()) {
    throw new InputError(
      `The paper's Algorithm 1 minimises the cost per cycle, and this task has "per". ${USE_DEFAULT}`,
    );
  }
  const started = performance.now();
  const { automaton: generalised, letterOf } = buildAutomaton(task, model);
  const rabin = stateBased(rabinForm(generalised));
  const { automaton } = rabin;
  const translated = performance.now();
  const product = buildProduct(
    model,
    automaton,
    letterOf,
    model.initial,
    stateAfter(automaton, automaton.initial, letterOf[model.initial]),
  );
  checkSize('the product', product.mdp.stateCount, MAX_PRODUCT_STATES);
  const built = performance.now();

  const candidates = reachable(product, acceptingMaximalEndComponents(product, rabin));
  for (const { amec } of candidates) checkSize('an accepting end component', amec.states.length, MAX_COMPONENT_STATES);
  const solutions = candidates.map(solveComponent);
  const solved = performance.now();

  const truth = planTask(model, task);
  if (truth.status === 'infeasible') return truth;
  if (solutions.length === 0) {
    throw new InputError(
      "The paper's solver needs one accepting end component that is reached with probability 1. " +
        `Here chance decides where the robot ends up. ${USE_DEFAULT}`,
    );
  }
  const best = solutions.reduce((cheapest, other) => (other.gain < cheapest.gain ? other : cheapest));
  const isOptimal = solutions.every(({ optimal }) => optimal);
  // Beside huge biases a real improvement can pass for a tie. Only a gamble can truly beat an optimal component.
  const isGamble = truth.policy.recurrentPolicies.filter(({ probability }) => probability > 0).length > 1;
  const ceiling = isOptimal && !isGamble ? truth.lowerBound * (1 + AGREEMENT) : Infinity;
  if (best.gain < truth.lowerBound * (1 - AGREEMENT) || best.gain > ceiling) throw tooStiff();
  return {
    status: isOptimal ? 'optimal' : 'not_optimal',
    probability: truth.probability,
    lowerBound: Math.min(truth.lowerBound, best.gain),
    acpc: best.gain,
    start: 0,
    automaton,
    letterOf,
    productStates: product.productStates,
    ...joinPolicies(product, best),
    seconds: {
      translate: (translated - started) / 1e3,
      product: (built - translated) / 1e3,
      solve: (solved - built) / 1e3,
    },
  };
}
