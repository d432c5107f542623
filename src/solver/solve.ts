import { maximalEndComponents, type EndComponent } from '../graph/end-components.js';
import { predecessorsOf } from '../graph/predecessors.js';
import { derive, deriveFlags, numberGroups } from '../graph/quotient.js';
import { positions } from '../util/arrays.js';
import { certify } from './certificate.js';
import { cheapestRatePolicy, estimate } from './estimate.js';
import { solveByModifiedPolicyIteration } from './modified-policy-iteration/iteration.js';
import { iteratePolicy } from './policy-iteration/policy-iteration.js';
import { TooMuchWork } from './policy-iteration/wide.js';
import {
  ACCURACY,
  adoptHint,
  endingProbability,
  type Problem,
  type Solution,
  type SolverHint,
  type Ticker,
  type Values,
} from './problem.js';
import { solveByValueIteration } from './value-iteration/value-iteration.js';

/** Up to this many choices, policy iteration takes milliseconds, and it is exact to the last digit. */
const SMALL = 2000;
/** More outcomes for each choice than slip gives on a map. */
const MANY_OUTCOMES = 5.5;

/** The bits after the point that are tried on a stiff problem, and the products that may be spent: a few seconds. */
const WIDTHS = [512, 2048, 8192];
const WIDE_WORK = 10_000_000;

export interface SolveOptions {
  readonly hint?: SolverHint;
  readonly tick?: Ticker;
  /** Go straight to policy iteration, whose regrets are exact enough to tell ties. */
  readonly exact?: boolean;
}

/** Solves a problem and proves how well. The caller must look at the solution's `error`. */
export function solve(problem: Problem, options: SolveOptions = {}): Solution {
  const loops = freeLoops(problem);
  if (loops.length === 0) return solveWithoutFreeLoops(problem, options);
  const allowed = problem.allowed.slice();
  for (const { choices } of loops) for (const choice of choices) allowed[choice] = 0;
  if (loops.every(({ states }) => states.length === 1)) return solveWithoutFreeLoops({ ...problem, allowed }, options);
  return solveCollapsed({ ...problem, allowed }, loops, { ...options, hint: undefined });
}

/** The maximal end components in which a robot could move for ever, for free and without getting anywhere. */
function freeLoops(problem: Problem): EndComponent[] {
  const { mdp, allowed } = problem;
  let free: Uint8Array | undefined;
  for (let choice = mdp.choiceCost.indexOf(0); choice >= 0; choice = mdp.choiceCost.indexOf(0, choice + 1)) {
    if (allowed[choice] === 0 || endingProbability(problem, choice) > 0) continue;
    (free ??= new Uint8Array(allowed.length))[choice] = 1;
  }
  return free ? maximalEndComponents(mdp, free) : [];
}

/** The method that is likely to be quickest, if that is not plain policy iteration. */
function fastMethodFor({ objective, allowed, ends, durations }: Problem): typeof solveByValueIteration | undefined {
  if (allowed.length <= SMALL) return undefined;
  if (objective === 'ratio' && ends.length >= MANY_OUTCOMES * allowed.length) return solveByModifiedPolicyIteration;
  return durations ? undefined : solveByValueIteration;
}

/** Undefined where no fast method is worth trying. If a hint has led it astray, it starts again without. */
function iterateValues(problem: Problem, { tick, exact, hint }: SolveOptions): Solution | undefined {
  const method = exact ? undefined : fastMethodFor(problem);
  if (!method) return undefined;
  const hinted = hint && method(problem, runLengths, tick, hint);
  return hinted && hinted.error <= ACCURACY ? hinted : method(problem, runLengths, tick);
}

function solveWithoutFreeLoops(problem: Problem, options: SolveOptions): Solution {
  const { tick, hint } = options;
  const iterated = iterateValues(problem, options);
  if (iterated && iterated.error <= ACCURACY) return iterated;
  const isLargeAndTimed = problem.durations !== undefined && !options.exact && problem.allowed.length > SMALL;
  const policy = isLargeAndTimed ? cheapestRatePolicy(problem) : (iterated ?? estimate(problem)).policy;
  if (hint && !iterated) adoptHint(problem, policy, hint);
  const judge = (values: Values): Solution =>
    certify(problem, values, policy, runLengths, { regret: iterated?.regret });
  // A large problem stops as soon as it is proven. A small one goes on to the last digit.
  const isEnough = (values: Values): boolean => judge(values).error <= ACCURACY;
  const solution = judge(iteratePolicy(problem, policy, tick, iterated || isLargeAndTimed ? isEnough : undefined));
  return solution.error <= ACCURACY ? solution : (solveWidely(problem, policy, tick) ?? solution);
}

/** Policy iteration with ever more digits, until they prove its answer. Undefined if that takes too much work. */
function solveWidely(problem: Problem, start: Int32Array, tick?: Ticker): Solution | undefined {
  let work = WIDE_WORK;
  try {
    for (const bits of WIDTHS) {
      const [policy, widening] = [start.slice(), { bits, work }];
      const solution = certify(problem, iteratePolicy(problem, policy, tick, undefined, widening), policy, runLengths);
      if (solution.error <= ACCURACY) return { ...solution, wide: undefined };
      ({ work } = widening);
    }
  } catch (error) {
    if (!(error instanceof TooMuchWork)) throw error;
  }
  return undefined;
}

/**
 * All states of a free loop have one value, so each loop becomes one state. Afterwards its states walk to the one that
 * holds the chosen way out, in the fewest steps.
 */
function solveCollapsed(problem: Problem, loops: EndComponent[], options: SolveOptions): Solution {
  const { mdp } = problem;
  const { owner } = predecessorsOf(mdp);
  const { count, numberOf } = numberGroups(mdp.stateCount, loops);
  const derived = derive(mdp, count, positions(problem.allowed), (choice) => numberOf[owner[choice]], numberOf);
  const allowed = new Uint8Array(derived.origin.length).fill(1);
  const ends = deriveFlags(mdp, derived, problem.ends);
  const durations = problem.durations && Float64Array.from(derived.origin, (choice) => problem.durations![choice]);
  const solution = solveWithoutFreeLoops({ ...problem, mdp: derived.mdp, allowed, ends, durations }, options);

  const policy = new Int32Array(mdp.stateCount).fill(-1);
  for (const choice of solution.policy) if (choice >= 0) policy[owner[derived.origin[choice]]] = derived.origin[choice];
  const inside = new Uint8Array(problem.allowed.length);
  for (const { choices } of loops) for (const choice of choices) inside[choice] = policy[owner[choice]] < 0 ? 1 : 0;
  const walk = solve(stepCounting(problem, inside, 1));
  walk.policy.forEach((choice, state) => {
    if (choice >= 0) policy[state] = choice;
  });

  const regret = new Float64Array(problem.allowed.length);
  derived.origin.forEach((choice, index) => (regret[choice] = solution.regret[index]));
  const lift = (values: Float64Array): Float64Array => Float64Array.from(numberOf, (number) => values[number]);
  const fine = solution.fine && { gain: solution.fine.gain, value: lift(solution.fine.value) };
  return { ...solution, policy, regret, value: lift(solution.value), fine };
}

/** The problem in which each masked choice costs `cost`, until an end or a state that has no masked choice. */
function stepCounting({ mdp, ends }: Problem, mask: Uint8Array, cost: number): Problem {
  const { owner } = predecessorsOf(mdp);
  const inside = new Uint8Array(mdp.stateCount);
  const choices = positions(mask);
  for (const choice of choices) inside[owner[choice]] = 1;
  const choiceCost = new Float64Array(mask.length);
  const stops = new Uint8Array(ends.length);
  for (const choice of choices) {
    choiceCost[choice] = cost;
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      stops[outcome] = ends[outcome] | (1 - inside[mdp.outcomeState[outcome]]);
    }
  }
  return { objective: 'total', mdp: { ...mdp, choiceCost }, allowed: mask, ends: stops };
}

function runLengths(problem: Problem, mask: Uint8Array): Float64Array {
  const longest = stepCounting(problem, mask, -1);
  return iteratePolicy(longest, estimate(longest).policy).value.map((value) => -value);
}
