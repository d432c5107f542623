// What to do for ever in one accepting end component. There are three cases:
// the gain-optimal policy meets the task; some other policy of no regret does; or a counter must interrupt the
// gain-optimal policy with detours.
import { accepts, CYCLE_MARK, type Acceptance } from '../../automata/task-automaton.js';
import { estimate } from '../../solver/estimate.js';
import { solve, type SolveOptions } from '../../solver/solve.js';
import type { TaskSpec } from '../../task/spec.js';
import { shared } from '../../util/arrays.js';
import { WITHOUT_DETOURS, type Leg, type RecurrentPolicy } from '../policy.js';
import { acceptingComponents, marksOf, neededMarks } from '../product/accepting.js';
import { longestInterval, MAX_INTERVAL, priceOfDetour, smallestInterval, type Price } from './detour-price.js';
import { costTariff, detourMarks, EXACT_DETOUR, planDetour, regretTariff, type DetourLeg } from './detour.js';
import { gainOptimalPolicy, sampleMarkVisits, type GainOptimalPolicy } from './gain-optimal.js';
import type { SubMdp } from './sub-mdp.js';

/** A growing counter starts from the N that costs this share more than the gain, or from FREE_START if that is 0. */
const GROWING_START = 0.1;
const FREE_START = 10;
/** An obligation that a sample of this many cycles never met is served by chance alone. */
const MIN_SAMPLE_CYCLES = 20;

type Service = Pick<TaskSpec, 'tolerance' | 'serviceEvery'>;

/** A recurrent policy and the product states in which it holds. */
export interface SolvedComponent {
  readonly recurrentPolicy: Omit<RecurrentPolicy, 'probability'>;
  /** The relative error proven for the recurrent policy's gain. */
  readonly error: number;
  /** What other intervals would cost, if the recurrent policy has a counter with a fixed one. */
  readonly price?: Price;
  /** Per slot. */
  readonly productStates: Uint32Array;
  readonly offset: Int32Array;
  readonly bias: Float64Array;
}

export function solveComponent(
  subMdp: SubMdp,
  acceptance: Acceptance,
  service: Service,
  options: SolveOptions,
): SolvedComponent[] {
  const optimum = gainOptimalPolicy(subMdp, options);
  // Value iteration leaves each state with its nearest best loop. Policy iteration leads all to one, so ties are sought
  // out.
  const wasIterated = !optimum.fine;
  if (wasIterated && needsOnlyCycles(acceptance)) return [solvedComponent(subMdp, optimum, optimum.policy, {})];
  const classMarks = optimum.classes().map(({ choices }) => marksOf(subMdp, choices));
  const meetsTask = (served: Set<number>): boolean => accepts(acceptance, (mark) => served.has(mark));
  const served = new Set([...classMarks[0]].filter((mark) => classMarks.every((marks) => marks.has(mark))));
  const optimumMeetsTask = classMarks.every(meetsTask);
  const isSampled = service.serviceEvery > 0 || !optimumMeetsTask;
  const neglected = isSampled ? neglectedMarks(subMdp, optimum, served, service.serviceEvery) : new Set();
  const reliable = new Set([...served].filter((mark) => !neglected.has(mark)));
  // The user has asked for an interval, and chance does not keep it.
  const isNeglected = (mark: number): boolean => neglected.has(mark);
  if (optimumMeetsTask && neededMarks(acceptance, classMarks[0], (mark) => +isNeglected(mark)).some(isNeglected)) {
    const counted = withCounter(subMdp, optimum, acceptance, reliable, service);
    if (counted) return [counted];
  }

  const tight = optimumMeetsTask && wasIterated ? [] : subMdp.search.within(subMdp.component, optimum.isTight);
  const exact = tight.flatMap((component) => acceptingComponents(subMdp, subMdp.search, component, acceptance));
  if (optimumMeetsTask && exact.length <= 1) return [solvedComponent(subMdp, optimum, optimum.policy, {})];
  if (exact.length === 0) return [withCounter(subMdp, optimum, acceptance, reliable, service)!];
  return exact.map((component) => {
    const bias = Float64Array.from(component.states, (state) => optimum.value[state]);
    return { ...withoutRegret(subMdp.part(component), optimum.gain, acceptance), bias, error: optimum.tightError };
  });
}

/** Whether any run that ends cycles for ever in an accepting end component is accepted. */
function needsOnlyCycles(acceptance: Acceptance): boolean {
  if ('mark' in acceptance) return acceptance.op === 'fin' || acceptance.mark === CYCLE_MARK;
  return acceptance.parts.every(needsOnlyCycles);
}

/** How often a sample of this many cycles must meet an obligation for chance to count as serving it. */
function requiredVisits(cycles: number, serviceEvery: number): number {
  if (cycles < MIN_SAMPLE_CYCLES) return 0;
  if (serviceEvery === 0) return 1;
  // The sample may begin and end within a cycle.
  return Math.max(1, Math.floor((cycles - 1) / serviceEvery));
}

/** The marks that a gain-optimal policy passes never in practice, or less often than `serviceEvery` asks. */
function neglectedMarks(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  served: Set<number>,
  serviceEvery: number,
): Set<number> {
  if (served.size === 1) return new Set();
  const { counts, time } = sampleMarkVisits(subMdp, optimum);
  const cycles = counts.get(CYCLE_MARK) ?? 0;
  // Under `per`, `serviceEvery` is a time.
  const inCycles = time > 0 && serviceEvery > 0 ? Math.max(1, (serviceEvery * cycles) / time) : serviceEvery;
  const least = requiredVisits(cycles, inCycles);
  return new Set([...served].filter((mark) => (counts.get(mark) ?? 0) < least));
}

function legsOf(subMdp: SubMdp, detourLegs: readonly DetourLeg[]): Leg[] {
  const size = subMdp.component.states.length;
  return detourLegs.map(({ mark, policy }) => ({ mark, offset: subMdp.offsets(policy, shared(Int32Array, size)) }));
}

function solvedComponent(
  subMdp: SubMdp,
  { gain, error, value }: Pick<GainOptimalPolicy, 'gain' | 'error' | 'value'>,
  policy: Int32Array,
  details: Partial<RecurrentPolicy>,
): SolvedComponent {
  const { states } = subMdp.component;
  const productStates = new Uint32Array(states.length);
  const bias = new Float64Array(states.length);
  for (let slot = 0; slot < states.length; slot++) {
    productStates[slot] = subMdp.productStateOf(states[slot]);
    bias[slot] = value[states[slot]];
  }
  const recurrentPolicy = { gain, acpc: gain, ...WITHOUT_DETOURS, ...details };
  return { recurrentPolicy, error, productStates, bias, offset: subMdp.offsets(policy, new Int32Array(states.length)) };
}

/** In a sub-MDP of no regret every policy is optimal, so the robot simply goes for each needed mark in turn. */
function withoutRegret(subMdp: SubMdp, gain: number, acceptance: Acceptance): SolvedComponent {
  const { choices } = subMdp.component;
  const needed = neededMarks(acceptance, marksOf(subMdp, choices), () => 1).filter((mark) => mark !== CYCLE_MARK);
  const detourLegs = [...needed, CYCLE_MARK].map((mark) => {
    const problem = subMdp.reaching(mark);
    return {
      mark,
      policy: (choices.length <= EXACT_DETOUR ? solve(problem, { exact: true }) : estimate(problem)).policy,
    };
  });
  const legs = needed.length > 0 ? legsOf(subMdp, detourLegs) : [];
  const value = new Float64Array(subMdp.mdp.stateCount);
  return solvedComponent(subMdp, { gain, error: 0, value }, detourLegs.at(-1)!.policy, { legs });
}

/** Undefined if no mark needs a detour after all. */
function withCounter(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  acceptance: Acceptance,
  served: Set<number>,
  { tolerance, serviceEvery }: Service,
): SolvedComponent | undefined {
  const { gain } = optimum;
  const budget = tolerance * gain;
  function attempt(thrifty: boolean): SolvedComponent | undefined {
    const tariff = thrifty
      ? regretTariff(subMdp, optimum, budget || GROWING_START * gain)
      : costTariff(subMdp, optimum);
    const marks = detourMarks(subMdp, optimum, acceptance, served, tariff);
    if (marks.length === 0) return undefined;
    const { detourLegs, cost } = planDetour(subMdp, marks, tariff);
    const price = priceOfDetour(subMdp, optimum, detourLegs, thrifty ? undefined : cost);
    const legs = legsOf(subMdp, [...detourLegs, { mark: CYCLE_MARK, policy: optimum.policy }]);
    const solved = (details: Partial<RecurrentPolicy>): SolvedComponent =>
      solvedComponent(subMdp, optimum, optimum.policy, { legs, ...details });
    // A tie that the solver's rounding hid.
    if (price.excess(0) <= optimum.error * gain) return solved({ acpc: gain + price.excess(0) });
    const rareMarks = marks.filter((mark) => !served.has(mark));
    const counted = { rare: true, detourCost: price.regret, detourCycles: price.cycles, rareMarks };
    const wanted = smallestInterval(price, budget);
    const longest = longestInterval(price, serviceEvery);
    const interval = Math.min(wanted, longest);
    if (interval === Infinity) {
      const first = gain > 0 ? smallestInterval(price, GROWING_START * gain) : FREE_START;
      return solved({ ...counted, growing: true, interval: Math.min(first, MAX_INTERVAL) });
    }
    // A cap says that the obligations are urgent: the robot must not wait for a cheap moment on top of it.
    if (thrifty && interval < wanted) return attempt(false);
    const rhythm = { interval, period: price.period?.(interval), capped: interval === longest };
    return { ...solved({ ...counted, ...rhythm, acpc: gain + price.excess(interval) }), price };
  }
  return attempt(subMdp.component.choices.length <= EXACT_DETOUR);
}
