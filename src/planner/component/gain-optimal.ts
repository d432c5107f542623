// The gain-optimal policy (Puterman 1994, chapter 9): the least ACPC of an end component, with no regard for the rest
// of the task.
import { CYCLE_MARK } from '../../automata/task-automaton.js';
import type { EndComponent } from '../../graph/end-components.js';
import { ownersOf } from '../../graph/predecessors.js';
import { drawOutcome } from '../../model/choices.js';
import { forEachEndingChoice } from '../../solver/estimate.js';
import { leavingProbability, progressOf, type Problem, type Solution } from '../../solver/problem.js';
import { RegretMeter } from '../../solver/regret.js';
import { solve, type SolveOptions } from '../../solver/solve.js';
import { seededRandom } from '../../util/random.js';
import { marksOf } from '../product/accepting.js';
import type { SubMdp } from './sub-mdp.js';

/** Regrets below this share of a choice's weight are ties, as 0.1 + 0.2 is with 0.3. */
const TIE = 1e-9;
const FREE_TIE = 1e-13;
const SAMPLE_STEPS = 400_000;

export interface GainOptimalPolicy extends Solution {
  /** Whether a choice has no regret. Any policy that keeps to such choices and ends cycles is optimal. */
  isTight: (choice: number) => boolean;
  /** The relative error proven for such policies. */
  readonly tightError: number;
  /** The recurrent classes of `policy`. */
  classes: () => EndComponent[];
}

export function cycleProblem(subMdp: SubMdp): Problem {
  const { mdp, allowed, endsCycle, durations } = subMdp;
  return { objective: 'ratio', mdp, allowed, ends: endsCycle, durations };
}

export function gainOptimalPolicy(subMdp: SubMdp, { tick, hint }: SolveOptions): GainOptimalPolicy {
  const problem = cycleProblem(subMdp);
  const solution = zeroGainPolicy(subMdp, problem) ?? solve(problem, { tick, hint });
  const { gain, regrets, policy, slack, error } = solution;
  let owners: Uint32Array | undefined;
  const ownerOf = (choice: number): number => (owners ??= ownersOf(subMdp.mdp))[choice];
  const tie = Math.max(TIE, error / 2);
  const isChosen = (choice: number): boolean => policy[ownerOf(choice)] === choice;
  function isTight(choice: number): boolean {
    if (gain === 0) return subMdp.mdp.choiceCost[choice] === 0;
    const weight = subMdp.mdp.choiceCost[choice] + gain * progressOf(problem, choice);
    const limit =
      weight > 0 ? tie * weight : slack + FREE_TIE * gain * leavingProbability(problem, ownerOf(choice), choice);
    return regrets()[choice] <= limit || isChosen(choice);
  }
  let known: EndComponent[] | undefined;
  const classes = (): EndComponent[] => (known ??= subMdp.search.within(subMdp.component, isChosen));
  return { ...solution, isTight, tightError: 2 * tie, classes };
}

/** If cycles can be had for nothing, the gain is exactly 0, and the bias is the cost of reaching such a loop. */
function zeroGainPolicy(subMdp: SubMdp, problem: Problem): Solution | undefined {
  const { mdp, allowed } = subMdp;
  let hasFreeEnding = false;
  forEachEndingChoice(problem, (choice) => (hasFreeEnding ||= allowed[choice] === 1 && mdp.choiceCost[choice] === 0));
  if (!hasFreeEnding) return undefined;
  const loops = subMdp.search
    .within(subMdp.component, (choice) => mdp.choiceCost[choice] === 0)
    .filter(({ choices }) => marksOf(subMdp, choices).has(CYCLE_MARK));
  if (loops.length === 0) return undefined;

  // One problem gives both parts of the policy: the cheapest way to such a loop, and the fewest steps to a cycle in it.
  const inLoop = new Uint8Array(mdp.stateCount);
  for (const { states } of loops) for (const state of states) inLoop[state] = 1;
  const owner = ownersOf(mdp);
  const usable = allowed.map((flag, choice) => (inLoop[owner[choice]] ? 0 : flag));
  const ends = Uint8Array.from(mdp.outcomeState, (target) => inLoop[target]);
  const choiceCost = mdp.choiceCost.slice();
  for (const choice of loops.flatMap(({ choices }) => [...choices])) {
    usable[choice] = choiceCost[choice] = 1;
    ends.set(
      subMdp.endsCycle.subarray(mdp.outcomeStart[choice], mdp.outcomeStart[choice + 1]),
      mdp.outcomeStart[choice],
    );
  }
  const { policy, value, regrets } = solve({ objective: 'total', mdp: { ...mdp, choiceCost }, allowed: usable, ends });
  const regret = regrets();
  for (const { states } of loops) for (const state of states) value[state] = 0;
  const meter = new RegretMeter(problem, { gain: 0, value });
  for (const choice of subMdp.component.choices) {
    if (inLoop[owner[choice]]) regret[choice] = meter.measure(owner[choice], choice);
  }
  return { gain: 0, value, policy, regrets, error: 0, slack: 0 };
}

/**
 * How often a long run passes each mark, how many cycles it ends, and under `per` how long it takes.
 * On a slippery floor a gain-optimal policy can
 * reach any cell, so it meets every obligation with probability 1, though perhaps not in the robot's life. The outcomes
 * follow a fixed pseudo-random sequence, so a plan is always the same.
 */
export function sampleMarkVisits(
  subMdp: SubMdp,
  { policy, classes }: GainOptimalPolicy,
): { counts: Map<number, number>; time: number } {
  const visits = new Map<readonly number[], number>();
  const [{ states }] = classes();
  const steps = Math.min(SAMPLE_STEPS, 2000 * states.length);
  const { durations } = subMdp;
  let [state, time] = [states[0], 0];
  const random = seededRandom(1);
  for (let step = -steps / 8; step < steps; step++) {
    const outcome = drawOutcome(subMdp.mdp, policy[state], random);
    const marks = subMdp.marksAt(state, outcome);
    if (step >= 0 && marks.length > 0) visits.set(marks, (visits.get(marks) ?? 0) + 1);
    if (step >= 0 && durations) time += durations[policy[state]];
    state = subMdp.mdp.outcomeState[outcome];
  }
  const counts = new Map<number, number>();
  for (const [marks, count] of visits) for (const mark of marks) counts.set(mark, (counts.get(mark) ?? 0) + count);
  return { counts, time };
}
