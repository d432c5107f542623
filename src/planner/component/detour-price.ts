// The price of a detour every N cycles. Any policy's ACPC is the gain plus its regret per cycle, and the gain-optimal
// policy has none, so the excess is R / (N + D), where R is a detour's expected regret and D its expected number of
// cycles. Under `per`, the expected duration of those N + D cycles takes their place.
import { CYCLE_MARK } from '../../automata/task-automaton.js';
import { PolicySystem } from '../../solver/policy-iteration/policy-system.js';
import { endingProbability } from '../../solver/problem.js';
import { bandOf } from '../../solver/value-iteration/band.js';
import type { RecurrentPolicy } from '../policy.js';
import { backThroughLegs, costOfDetour, costTariff, EXACT_DETOUR, type DetourLeg, type Tariff } from './detour.js';
import { cycleProblem, type GainOptimalPolicy } from './gain-optimal.js';
import { pauseBounds, pauseTimes, sampledPeriod } from './pause-time.js';
import { dot, longRun, multiply, power, type Matrix } from './stochastic.js';
import type { SubMdp } from './sub-mdp.js';

/** With at most this many states to set out from, the chain from one detour to the next is solved as a dense matrix. */
const FEW_STARTS = 40;
/** A detour that ends a second cycle less often than this still counts as one cycle. */
const CYCLE_SLACK = 1e-3;
/** The largest N that can be counted to. */
export const MAX_INTERVAL = Number.MAX_SAFE_INTEGER;

export interface Price {
  /** The ACPC above the gain with `interval` gain-optimal cycles between detours, or an upper bound on it. */
  excess: (interval: number) => number;
  /** R, from the dearest state to set out from. */
  readonly regret: number;
  /** D, from the state where it is greatest, as a whole number that is not below it. */
  readonly cycles: number;
  /** The least that a gain-optimal cycle adds to the denominator: 1, or under `per` its duration. */
  readonly pace: number;
  /** Only under `per`: the mean time from one detour to the next, or an estimate of it. */
  period?: (interval: number) => number;
}

const worst = (values: number[]): number => values.reduce((a, b) => Math.max(a, b), 0);

/** `cost` is per state what the detour costs under `costTariff`, if that is already known. */
export function priceOfDetour(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  detourLegs: readonly DetourLeg[],
  cost?: Float64Array,
): Price {
  const starts = detourStarts(subMdp, optimum, detourLegs.at(-1)!.mark);
  const measures =
    subMdp.component.choices.length <= EXACT_DETOUR || subMdp.durations
      ? measureExactly(subMdp, optimum, detourLegs, starts)
      : measureByValueIteration(subMdp, optimum, detourLegs, starts, cost);
  const { regrets, cycles, moves, times } = measures;
  const detour = { regret: worst(regrets), cycles: Math.ceil(Math.max(1, worst(cycles)) - CYCLE_SLACK) };
  if (times) return { ...detour, ...timedPrice(subMdp, optimum, detourLegs, starts, measures, times) };
  function excess(interval: number): number {
    if (!moves) return worst(regrets.map((own, start) => own / (interval + cycles[start])));
    const shares = longRun(multiply(moves.detour, power(moves.cycle, interval)));
    return worst(shares.map((share) => dot(share, regrets) / (interval + dot(share, cycles))));
  }
  return { ...detour, excess, pace: 1 };
}

function timedPrice(
  subMdp: SubMdp,
  { policy }: GainOptimalPolicy,
  detourLegs: readonly DetourLeg[],
  starts: number[],
  { regrets, moves }: Measures,
  times: NonNullable<Measures['times']>,
): Pick<Price, 'excess' | 'pace' | 'period'> {
  const pace = times.cycle.reduce((a, b) => Math.min(a, b));
  if (!moves) {
    const { least, most } = pauseBounds(cycleProblem(subMdp), policy, starts, times.cycle);
    const detourTimes = new Map(starts.map((state, start) => [state, times.detour[start]]));
    const sampled = sampledPeriod(subMdp, policy, detourLegs, detourTimes);
    return {
      pace,
      excess: (interval) => worst(regrets.map((own, start) => own / (least(interval) + times.detour[start]))),
      period: sampled ?? ((interval) => most(interval) + worst(times.detour)),
    };
  }
  /** Per first start: the long-run mean of a detour's regret, and of the time until the next detour. */
  const means = (interval: number): { regret: number; period: number }[] => {
    const pauses = pauseTimes(moves.cycle, times.cycle, interval);
    const periods = times.detour.map((time, start) => time + dot(moves.detour[start], pauses));
    const shares = longRun(multiply(moves.detour, power(moves.cycle, interval)));
    return shares.map((share) => ({ regret: dot(share, regrets), period: dot(share, periods) }));
  };
  return {
    pace,
    excess: (interval) => worst(means(interval).map(({ regret, period }) => regret / period)),
    period: (interval) => worst(means(interval).map(({ period }) => period)),
  };
}

/** The largest N that keeps to `service_every`, in which the detour's own cycles or time count. It may be 0. */
export function longestInterval({ cycles, pace, period }: Price, serviceEvery: number): number {
  if (serviceEvery === 0) return Infinity;
  if (!period) return Math.max(0, serviceEvery - cycles);
  let [low, high] = [0, Math.min(Math.floor(serviceEvery / pace), MAX_INTERVAL)];
  while (low < high) {
    const middle = high - Math.floor((high - low) / 2);
    if (period(middle) <= serviceEvery * (1 + 1e-12)) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The smallest N, at least 1, whose excess is within the budget; Infinity if there is none. */
export function smallestInterval({ excess, regret, pace }: Price, budget: number): number {
  const fits = (interval: number): boolean => excess(interval) <= budget * (1 + 1e-12);
  let high = Math.min(Math.max(1, Math.ceil(regret / (budget * pace))), MAX_INTERVAL);
  if (budget === 0 || !fits(high)) return Infinity;
  // In a periodic chain a short interval can fit where a longer one does not.
  let low = 1;
  for (; low < Math.min(high, 12); low++) if (fits(low)) return low;
  while (low < high) {
    const middle = low + Math.floor((high - low) / 2);
    if (fits(middle)) high = middle;
    else low = middle + 1;
  }
  return high;
}

/**
 * Each recurrent policy's N keeps the tolerance by itself. Where chance decides between recurrent policies, only their
 * mean must: what the others leave of it shortens the intervals, the likeliest first.
 */
export function shareTolerance(
  recurrentPolicies: readonly RecurrentPolicy[],
  prices: readonly (Price | undefined)[],
  tolerance: number,
): RecurrentPolicy[] {
  const shared = [...recurrentPolicies];
  const used = [...recurrentPolicies.keys()].filter((index) => recurrentPolicies[index].probability > 0);
  if (used.length < 2) return shared;
  let spare = recurrentPolicies.reduce(
    (sum, { probability, gain, acpc }) => sum + probability * ((1 + tolerance) * gain - acpc),
    0,
  );
  for (const index of used.sort((a, b) => recurrentPolicies[b].probability - recurrentPolicies[a].probability)) {
    const { probability, gain, acpc, interval } = recurrentPolicies[index];
    const price = prices[index];
    if (!price || spare <= 0) continue;
    const shorter = Math.min(interval, smallestInterval(price, acpc - gain + spare / probability));
    if (shorter === interval) continue;
    shared[index] = {
      ...recurrentPolicies[index],
      interval: shorter,
      period: price.period?.(shorter),
      capped: false,
      acpc: gain + price.excess(shorter),
    };
    spare -= probability * (shared[index].acpc - acpc);
  }
  return shared;
}

/**
 * Every state that a detour, other than the first, can set out from: where the gain-optimal policy can end a cycle
 * after a detour.
 */
function detourStarts(subMdp: SubMdp, { policy }: GainOptimalPolicy, lastMark: number): number[] {
  const { outcomeStart, outcomeState, stateCount } = subMdp.mdp;
  const starts = new Set<number>();
  const seen = new Uint8Array(stateCount);
  const stack: number[] = [];
  function enter(outcome: number): void {
    const target = outcomeState[outcome];
    if (subMdp.endsCycle[outcome] === 1) starts.add(target);
    if (seen[target] === 0) stack.push(target);
    seen[target] = 1;
  }
  subMdp.forEachMarked(lastMark, (_state, _choice, outcome) => enter(outcome));
  for (let state = stack.pop(); state !== undefined; state = stack.pop()) {
    for (let outcome = outcomeStart[policy[state]]; outcome < outcomeStart[policy[state] + 1]; outcome++)
      enter(outcome);
  }
  return [...starts];
}

interface Measures {
  /** R and D per start. */
  readonly regrets: number[];
  readonly cycles: number[];
  /** From start to start: where a detour ends, and where a gain-optimal cycle does. */
  readonly moves?: { readonly detour: Matrix; readonly cycle: Matrix };
  /** Only under `per`. Per start: how long a detour takes, and how long a gain-optimal cycle does. */
  readonly times?: { readonly detour: number[]; readonly cycle: number[] };
}

function measureExactly(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  detourLegs: readonly DetourLeg[],
  starts: number[],
): Measures {
  const cycle = { mark: CYCLE_MARK, policy: optimum.policy };
  const systems = new Map<DetourLeg, PolicySystem>();
  function measure(legs: readonly DetourLeg[], tariff: Tariff): number[] {
    const values = backThroughLegs(
      subMdp,
      legs.map(({ mark }) => mark),
      tariff,
      (problem, index) => {
        const { policy } = legs[index];
        if (!systems.has(legs[index])) systems.set(legs[index], new PolicySystem(problem, policy));
        const system = systems.get(legs[index])!;
        const rows = system.solve(
          Float64Array.from(system.states, (state) => problem.mdp.choiceCost[policy[state]]),
          1e-12,
        );
        return Float64Array.from(system.rowOf, (row) => rows[row]);
      },
    );
    return starts.map((state) => values[state]);
  }
  const whole = [...detourLegs, cycle];
  const problem = cycleProblem(subMdp);
  const owed = (): number => 0;
  const regrets = measure(whole, { choiceCost: optimum.regrets().map((regret) => Math.max(0, regret)), owed });
  const cycles = measure(whole, {
    choiceCost: optimum.regrets().map((_, choice) => endingProbability(problem, choice)),
    owed,
  });
  const timing = subMdp.durations && { choiceCost: subMdp.durations, owed };
  const times = timing && { detour: measure(whole, timing), cycle: measure([cycle], timing) };
  if (starts.length > FEW_STARTS) return { regrets, cycles, times };
  const free = new Float64Array(subMdp.mdp.choiceCost.length);
  function moves(legs: readonly DetourLeg[]): Matrix {
    const columns = starts.map((end) => measure(legs, { choiceCost: free, owed: (state) => (state === end ? 1 : 0) }));
    return starts.map((_, row) => columns.map((column) => Math.max(0, column[row])));
  }
  return { regrets, cycles, times, moves: { detour: moves(whole), cycle: moves([cycle]) } };
}

/** Value iteration needs costs above 0, so R and D come from the difference between two tariffs of real cost. */
function measureByValueIteration(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  detourLegs: readonly DetourLeg[],
  starts: number[],
  known?: Float64Array,
): Measures {
  const { gain, value } = optimum;
  const tariff = costTariff(subMdp, optimum);
  const cost = known ?? costOfDetour(subMdp, detourLegs, tariff);
  // Taking D as 1 counts any other cycle as regret, so the bound holds. It is tight if no other cycle is likely.
  const isCounted = gain > 0 && endsCyclesOnTheWay(subMdp, detourLegs, starts);
  const dearer = isCounted ? costOfDetour(subMdp, detourLegs, costTariff(subMdp, optimum, 1)) : cost;
  const cycles = starts.map((state) => (isCounted ? Math.max(1, (dearer[state] - cost[state]) / gain) : 1));
  const regrets = starts.map((state, i) => Math.max(0, cost[state] - (value[state] - tariff.floor) - gain * cycles[i]));
  return { regrets, cycles };
}

function endsCyclesOnTheWay(subMdp: SubMdp, detourLegs: readonly DetourLeg[], starts: Iterable<number>): boolean {
  const { outcomeStart, outcomeState } = subMdp.mdp;
  for (const { mark, policy } of detourLegs) {
    const problem = subMdp.reaching(mark);
    const onward = new Set<number>();
    for (const choice of bandOf(problem, starts, (state) => policy[state]).values()) {
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        if (subMdp.endsCycle[outcome] === 1) return true;
        if (problem.ends[outcome] === 1) onward.add(outcomeState[outcome]);
      }
    }
    starts = onward;
  }
  return false;
}
