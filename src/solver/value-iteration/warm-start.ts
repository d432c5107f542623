// An earlier answer as the start of ordered value iteration. Its values give a better order than any estimate, except
// behind a choice that has been closed, and in states that it did not cover. Only those are estimated anew.
import { workspaceOf } from '../../kernels/host/workspace.js';
import { GrowingArray } from '../../util/arrays.js';
import type { Problem, SolverHint } from '../problem.js';
import type { StepGraph } from './step-graph.js';

/** What a warm start fills in. */
interface Guesses {
  readonly value: Float64Array;
  readonly policy: Int32Array;
  /** Room for every state. */
  readonly states: Uint32Array;
}

/** Whether the likeliest way on from a state's choice is to `target`, without an end. */
function leadsTo({ mdp, ends }: Problem, state: number, choice: number, target: number): boolean {
  const { outcomeStart, outcomeState, outcomeProbability } = mdp;
  let [likeliest, most] = [-1, 0];
  for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
    if (outcomeProbability[outcome] <= most || (outcomeState[outcome] === state && ends[outcome] === 0)) continue;
    likeliest = outcome;
    most = outcomeProbability[outcome];
  }
  return outcomeState[likeliest] === target && ends[likeliest] === 0;
}

/** Adds to the lost states each one whose choice leads to a lost one, and takes its value away. */
function loseUpstream(
  problem: Problem,
  steps: StepGraph,
  { value, policy }: Guesses,
  lost: GrowingArray<Uint32Array>,
): void {
  for (let next = 0; next < lost.length; next++) {
    const target = lost.values[next];
    for (const state of steps.sourcesOf(target)) {
      if (policy[state] < 0 || !leadsTo(problem, state, policy[state], target)) continue;
      policy[state] = -1;
      value[state] = Infinity;
      lost.push(state);
    }
  }
}

/** The states with a value from which the lost ones get theirs. One that can end the cycle gets its own here. */
function seedsFor(problem: Problem, hint: SolverHint, value: Float64Array, lost: Uint32Array): Set<number> {
  const { mdp, allowed, ends } = problem;
  const { choiceStart, choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const seeds = new Set<number>();
  for (const state of lost) {
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      if (allowed[choice] === 0) continue;
      for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
        const target = outcomeState[outcome];
        if (value[target] < Infinity) seeds.add(target);
        if (ends[outcome] === 0) continue;
        const candidate = choiceCost[choice] / outcomeProbability[outcome] + hint.value[target] - hint.gain;
        if (!(candidate < value[state])) continue;
        value[state] = candidate;
        seeds.add(state);
      }
    }
  }
  return seeds;
}

/** Returns the states that have a choice, in no order, or undefined if the hint is of no use. */
export function warmStart(
  problem: Problem,
  steps: () => StepGraph,
  hint: SolverHint,
  guesses: Guesses,
): Uint32Array | undefined {
  const { mdp, allowed } = problem;
  const { stateCount, choiceStart } = mdp;
  const { value, policy, states } = guesses;
  value.fill(Infinity);
  const lost = new GrowingArray<Uint32Array>(Uint32Array);
  let count = 0;
  for (let state = 0; state < stateCount; state++) {
    const [choice, end] = [hint.policy[state], choiceStart[state + 1]];
    if (choice >= choiceStart[state] && choice < end && allowed[choice] === 1 && Number.isFinite(hint.value[state])) {
      policy[state] = choice;
      value[state] = hint.value[state];
    } else if (allowed.subarray(choiceStart[state], end).includes(1)) lost.push(state);
    else continue;
    states[count++] = state;
  }
  if (!Number.isFinite(hint.gain) || 2 * lost.length > count) return undefined;
  if (lost.length > 0) {
    loseUpstream(problem, steps(), guesses, lost);
    const all = lost.finish();
    const space = workspaceOf(mdp);
    const graph = steps();
    space.during(() => graph.spread(value, seedsFor(problem, hint, value, all), space.take(Uint32Array, stateCount)));
    if (all.some((state) => value[state] === Infinity)) return undefined;
  }
  return states.subarray(0, count);
}
