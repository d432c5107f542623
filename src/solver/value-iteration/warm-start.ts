// An earlier answer as the start of ordered value iteration. Its values give a better order than any estimate, except
// behind a choice that has been closed, and in states that it did not cover. Only those are estimated anew.
import { predecessorsOf } from '../../graph/predecessors.js';
import { GrowingArray } from '../../util/arrays.js';
import { spread } from '../estimate.js';
import type { Problem, SolverHint } from '../problem.js';

interface WarmStart {
  readonly value: Float64Array;
  readonly policy: Int32Array;
  /** The states that have a choice, in no order. */
  readonly order: Uint32Array;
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
  value: Float64Array,
  policy: Int32Array,
  lost: GrowingArray<Uint32Array>,
): void {
  const { start, choice: incoming, owner } = predecessorsOf(problem.mdp);
  for (let next = 0; next < lost.length; next++) {
    const target = lost.values[next];
    for (let i = start[target]; i < start[target + 1]; i++) {
      const state = owner[incoming[i]];
      if (policy[state] !== incoming[i] || !leadsTo(problem, state, incoming[i], target)) continue;
      policy[state] = -1;
      value[state] = Infinity;
      lost.push(state);
    }
  }
}

/** The states with a value from which the lost ones get theirs. One that can end the cycle gets its own here. */
function seedsFor(
  problem: Problem,
  hint: SolverHint,
  { value, policy }: Pick<WarmStart, 'value' | 'policy'>,
  lost: Uint32Array,
): Set<number> {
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
        [value[state], policy[state]] = [candidate, choice];
        seeds.add(state);
      }
    }
  }
  return seeds;
}

/** Undefined if the hint is of no use. */
export function warmStart(problem: Problem, hint: SolverHint): WarmStart | undefined {
  const { mdp, allowed } = problem;
  const { stateCount, choiceStart } = mdp;
  const value = new Float64Array(stateCount).fill(Infinity);
  const policy = new Int32Array(stateCount).fill(-1);
  const states = new Uint32Array(stateCount);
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
  const order = states.subarray(0, count);
  if (lost.length > 0) {
    loseUpstream(problem, value, policy, lost);
    const all = lost.values.subarray(0, lost.length);
    spread(problem, value, policy, false, seedsFor(problem, hint, { value, policy }, all));
    if (all.some((state) => policy[state] < 0)) return undefined;
  }
  return { value, policy, order };
}
