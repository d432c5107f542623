// The detour that serves rare obligations: which marks, in which order, and the cheapest way past each.
import { CYCLE_MARK, type Acceptance } from '../../automata/task-automaton.js';
import { estimate } from '../../solver/estimate.js';
import { maskOf, progressOf, type Problem } from '../../solver/problem.js';
import { solve } from '../../solver/solve.js';
import { marksOf, neededMarks } from '../product/accepting.js';
import { cycleProblem, type GainOptimalPolicy } from './gain-optimal.js';
import { shortTour } from './short-tour.js';
import type { SubMdp } from './sub-mdp.js';

/** Up to this many choices, a detour is optimised in regret and its price is computed exactly. */
export const EXACT_DETOUR = 20_000;
/** Among ways of equal regret, the one of less real cost wins by this share of it. */
const TIE_BREAK = 1e-7;

export interface DetourLeg {
  readonly mark: number;
  readonly policy: Int32Array;
}

/** What a step is charged on a detour, and what is owed where the detour's last mark is passed. */
export interface Tariff {
  readonly choiceCost: Float64Array;
  owed: (state: number, endsCycle: boolean) => number;
}

/**
 * Regret, the true price of a detour. A cycle or a unit of time spent on the way is charged `waiting` more, or else the
 * robot would wait for ever for the cheapest moment to leave.
 */
export function regretTariff(subMdp: SubMdp, { regrets }: GainOptimalPolicy, waiting: number): Tariff {
  const regret = regrets();
  const problem = cycleProblem(subMdp);
  const choiceCost = subMdp.mdp.choiceCost.map(
    (cost, choice) => Math.max(0, regret[choice]) + waiting * progressOf(problem, choice) + TIE_BREAK * cost,
  );
  return { choiceCost, owed: () => 0 };
}

/**
 * Real cost, and the bias where the detour ends. Summed over a detour, this is its regret plus (1 + `surcharge`) gains
 * for each of its cycles, plus the bias above the least where it starts. The robot leaves at once, and value iteration
 * solves it.
 */
export function costTariff(
  subMdp: SubMdp,
  { gain, value }: GainOptimalPolicy,
  surcharge = 0,
): Tariff & { floor: number } {
  const floor = subMdp.component.states.reduce((least, state) => Math.min(least, value[state]), Infinity);
  let { choiceCost } = subMdp.mdp;
  if (surcharge > 0) {
    choiceCost = choiceCost.slice();
    subMdp.forEachMarked(CYCLE_MARK, (_state, choice, outcome) => {
      choiceCost[choice] += surcharge * gain * subMdp.mdp.outcomeProbability[outcome];
    });
  }
  const owed = (state: number, endsCycle: boolean): number =>
    value[state] - floor + (endsCycle || subMdp.durations ? 0 : (1 + surcharge) * gain);
  return { choiceCost, owed, floor };
}

/** The marks that a detour must pass, in a short order. */
export function detourMarks(
  subMdp: SubMdp,
  optimum: GainOptimalPolicy,
  acceptance: Acceptance,
  served: Set<number>,
  tariff: Tariff,
): number[] {
  const distances = new Map<number, Float64Array>();
  const base = optimum.classes()[0].states[0];
  function distanceTo(mark: number): Float64Array {
    if (!distances.has(mark)) distances.set(mark, estimate(subMdp.reaching(mark, tariff.choiceCost)).value);
    return distances.get(mark)!;
  }
  const price = (mark: number): number => (served.has(mark) ? 0 : distanceTo(mark)[base] + Number.MIN_VALUE);
  const marks = neededMarks(acceptance, marksOf(subMdp, subMdp.component.choices), price).filter(
    (mark) => mark !== CYCLE_MARK && !(served.has(mark) && comesWithCycles(subMdp, mark)),
  );
  if (marks.length < 2) return marks;
  const rows = marks.map((mark) => {
    const row = new Float64Array(marks.length + 1).fill(Infinity);
    const onward = marks.map(distanceTo);
    subMdp.forEachMarked(mark, (state, _choice, outcome) => {
      const target = subMdp.mdp.outcomeState[outcome];
      const passed = subMdp.marksAt(state, outcome);
      onward.forEach((distance, i) => (row[i] = Math.min(row[i], passed.includes(marks[i]) ? 0 : distance[target])));
      row[marks.length] = Math.min(row[marks.length], tariff.owed(target, false));
    });
    return row;
  });
  rows.push(Float64Array.from(marks, (mark) => distanceTo(mark)[base]));
  return shortTour(marks.length, (from, to) => rows[from][to]).map((index) => marks[index]);
}

/** Whether no policy can go on ending cycles without passing the mark, as with the drop-off that each pickup needs. */
function comesWithCycles(subMdp: SubMdp, mark: number): boolean {
  const lacksMark = subMdp.markSets.map((set) => !set.includes(mark));
  return subMdp.search
    .within(subMdp.component, (choice) => lacksMark[subMdp.choiceMarks[choice]])
    .every(({ choices }) => !marksOf(subMdp, choices).has(CYCLE_MARK));
}

/**
 * Works back from the last mark to the first. Each leg's problem charges, on passing its mark, the value of the legs
 * that then remain; `solveLeg` turns it into values. Returns the values of the whole detour.
 */
export function backThroughLegs(
  subMdp: SubMdp,
  marks: readonly number[],
  tariff: Tariff,
  solveLeg: (problem: Problem, leg: number) => Float64Array,
): Float64Array {
  const { mdp, allowed, endsCycle } = subMdp;
  const values: Float64Array[] = [];
  for (let leg = marks.length - 1; leg >= 0; leg--) {
    const choiceCost = tariff.choiceCost.slice();
    const ends = new Uint8Array(endsCycle.length);
    subMdp.forEachMarked(marks[leg], (state, choice, outcome) => {
      const passed = subMdp.marksAt(state, outcome);
      const target = mdp.outcomeState[outcome];
      let next = leg;
      while (next < marks.length && passed.includes(marks[next])) next++;
      const rest = next < marks.length ? values[next][target] : tariff.owed(target, endsCycle[outcome] === 1);
      choiceCost[choice] += mdp.outcomeProbability[outcome] * Math.max(0, rest);
      ends[outcome] = 1;
    });
    values[leg] = solveLeg({ objective: 'total', mdp: { ...mdp, choiceCost }, allowed, ends }, leg);
  }
  return values[0];
}

/** The best way past each mark under a tariff, and per state what the whole detour then costs. */
export function planDetour(
  subMdp: SubMdp,
  marks: readonly number[],
  tariff: Tariff,
): { detourLegs: DetourLeg[]; cost: Float64Array } {
  const exact = subMdp.component.choices.length <= EXACT_DETOUR;
  const detourLegs: DetourLeg[] = [];
  const cost = backThroughLegs(subMdp, marks, tariff, (problem, leg) => {
    const { policy, value } = solve(problem, { exact });
    detourLegs[leg] = { mark: marks[leg], policy };
    return value;
  });
  return { detourLegs, cost };
}

/** What a detour that is already planned costs under another tariff. */
export function costOfDetour(subMdp: SubMdp, detourLegs: readonly DetourLeg[], tariff: Tariff): Float64Array {
  const marks = detourLegs.map(({ mark }) => mark);
  return backThroughLegs(subMdp, marks, tariff, (problem, leg) => {
    return solve({ ...problem, allowed: maskOf(problem.mdp, detourLegs[leg].policy) }).value;
  });
}
