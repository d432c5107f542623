import { ComponentSearch } from '../graph/components.js';
import { maximalEndComponents, type EndComponent } from '../graph/end-components.js';
import { ownersOf } from '../graph/predecessors.js';
import { derive, deriveFlags, numberGroups } from '../graph/quotient.js';
import { workspaceOf } from '../kernels/host/workspace.js';
import { positions } from '../util/arrays.js';
import { certify } from './certificate.js';
import { cheapestRatePolicy, estimate } from './estimate.js';
import { fastMethodsFor, type FastMethod } from './methods.js';
import { iteratePolicy } from './policy-iteration/policy-iteration.js';
import { TooMuchWork } from './policy-iteration/wide.js';
import {
  ACCURACY,
  adoptHint,
  heldProblem,
  type Proof,
  type Problem,
  type Solution,
  type SolverHint,
  type Ticker,
  type Values,
} from './problem.js';
import { regretsOf } from './regret.js';
import { stepCounting } from './run-lengths.js';

/** Up to this many choices, policy iteration takes milliseconds, and it is exact to the last digit. */
const SMALL = 2000;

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
  const proof = workspaceOf(problem.mdp).during(() => solveHeld(heldProblem(problem), options));
  // What was held is gone, so the regrets come from the caller's own arrays.
  return { ...proof, wide: undefined, regrets: regretsOf(problem, proof) };
}

function solveHeld(problem: Problem, options: SolveOptions): Proof {
  const loops = freeLoops(problem);
  if (loops.length === 0) return solveWithoutFreeLoops(problem, options);
  const allowed = problem.allowed.slice();
  for (const { choices } of loops) for (const choice of choices) allowed[choice] = 0;
  const rest = heldProblem({ ...problem, allowed });
  if (loops.every(({ states }) => states.length === 1)) return solveWithoutFreeLoops(rest, options);
  return solveCollapsed(rest, loops, { ...options, hint: undefined });
}

/** The maximal end components in which a robot could move for ever, for free and without getting anywhere. */
function freeLoops(problem: Problem): EndComponent[] {
  const space = workspaceOf(problem.mdp);
  return space.during(() => {
    const { mdp, allowed, ends } = problem;
    const graph = [mdp.choiceStart, mdp.outcomeStart, mdp.outcomeState] as const;
    const free = space.zeros<Uint8Array>(Uint8Array, allowed.length);
    const canStay = space.kernels.findFreeChoices(...graph, mdp.choiceCost, allowed, ends, mdp.stateCount, free);
    if (!free.includes(1)) return [];
    const hasLoop =
      canStay || new ComponentSearch(mdp, space).search(space.range(mdp.stateCount), free).count < mdp.stateCount;
    return hasLoop ? maximalEndComponents(mdp, free) : [];
  });
}

/** Undefined where no fast method is worth trying. If a hint has led the first astray, it starts again without. */
function iterateValues(problem: Problem, { tick, exact, hint }: SolveOptions): Proof | undefined {
  if (exact || problem.allowed.length <= SMALL) return undefined;
  const space = workspaceOf(problem.mdp);
  const attempt = (method: FastMethod, from?: SolverHint): Proof | undefined =>
    space.during(() => {
      const proof = method(problem, tick, from);
      return proof && { ...proof, value: space.keep(proof.value), policy: space.keep(proof.policy) };
    });
  const methods = fastMethodsFor(problem);
  let best = hint && methods.length > 0 ? attempt(methods[0], hint) : undefined;
  for (const method of methods) {
    if (best && best.error <= ACCURACY) break;
    const proof = attempt(method);
    if (proof && !(best && best.error <= proof.error)) best = proof;
  }
  return best;
}

function solveWithoutFreeLoops(problem: Problem, options: SolveOptions): Proof {
  const { tick, hint } = options;
  const iterated = iterateValues(problem, options);
  if (iterated && iterated.error <= ACCURACY) return iterated;
  const isLargeAndTimed = problem.durations !== undefined && !options.exact && problem.allowed.length > SMALL;
  const policy = isLargeAndTimed ? cheapestRatePolicy(problem) : (iterated ?? estimate(problem)).policy;
  if (hint && !iterated) adoptHint(problem, policy, hint);
  const judge = (values: Values): Proof => certify(problem, values, policy);
  // A large problem stops as soon as it is proven. A small one goes on to the last digit.
  const isEnough = (values: Values): boolean => judge(values).error <= ACCURACY;
  const solution = judge(iteratePolicy(problem, policy, tick, iterated || isLargeAndTimed ? isEnough : undefined));
  return solution.error <= ACCURACY ? solution : (solveWidely(problem, policy, tick) ?? solution);
}

/** Policy iteration with ever more digits, until they prove its answer. Undefined if that takes too much work. */
function solveWidely(problem: Problem, start: Int32Array, tick?: Ticker): Proof | undefined {
  let work = WIDE_WORK;
  try {
    for (const bits of WIDTHS) {
      const [policy, widening] = [start.slice(), { bits, work }];
      const solution = certify(problem, iteratePolicy(problem, policy, tick, undefined, widening), policy);
      if (solution.error <= ACCURACY) return solution;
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
function solveCollapsed(problem: Problem, loops: EndComponent[], options: SolveOptions): Proof {
  const { mdp } = problem;
  const owner = ownersOf(mdp);
  const { count, numberOf } = numberGroups(mdp.stateCount, loops);
  const derived = derive(mdp, count, positions(problem.allowed), (choice) => numberOf[owner[choice]], numberOf);
  const allowed = new Uint8Array(derived.origin.length).fill(1);
  const ends = deriveFlags(mdp, derived, problem.ends);
  const durations = problem.durations && Float64Array.from(derived.origin, (choice) => problem.durations![choice]);
  const solution = solveWithoutFreeLoops(
    heldProblem({ ...problem, mdp: derived.mdp, allowed, ends, durations }),
    options,
  );

  const policy = new Int32Array(mdp.stateCount).fill(-1);
  for (const choice of solution.policy) if (choice >= 0) policy[owner[derived.origin[choice]]] = derived.origin[choice];
  const inside = new Uint8Array(problem.allowed.length);
  for (const { choices } of loops) for (const choice of choices) inside[choice] = policy[owner[choice]] < 0 ? 1 : 0;
  const walk = solve(stepCounting(problem, inside, 1));
  walk.policy.forEach((choice, state) => {
    if (choice >= 0) policy[state] = choice;
  });

  const lift = (values: Float64Array): Float64Array => Float64Array.from(numberOf, (number) => values[number]);
  const { fine, wide } = solution;
  return {
    ...solution,
    policy,
    value: lift(solution.value),
    fine: fine && { gain: fine.gain, value: lift(fine.value) },
    wide: wide && { ...wide, value: Array.from(numberOf, (number) => wide.value[number]) },
  };
}
