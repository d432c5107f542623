import { predecessorsOf } from '../graph/predecessors.js';
import type { Mdp } from '../model/mdp.js';
import type { StationaryPolicy } from './evaluation.js';

export function choicesOf({ choiceStart }: Mdp, state: number): number[] {
  return Array.from(
    { length: choiceStart[state + 1] - choiceStart[state] },
    (_, offset) => choiceStart[state] + offset,
  );
}

/**
 * A policy of allowed choices under which the goal can be reached from every state, or -1 in the states where no such
 * policy exists. If there is no -1, each of its recurrent classes holds a goal state. It departs from `preferred` only
 * where that is not allowed, or cannot reach the goal.
 */
export function steerTowards(
  mdp: Mdp,
  isGoal: (state: number) => boolean,
  allowed: (choice: number) => boolean,
  preferred?: StationaryPolicy,
): StationaryPolicy {
  const { start, choice: arriving, owner } = predecessorsOf(mdp);
  const policy = new Int32Array(mdp.stateCount).fill(-1);
  // Choices that can lead to a settled state, in the order of their discovery.
  const [kept, changed]: number[][] = [[], []];
  const offer = (choice: number): void => {
    if (allowed(choice)) (preferred?.[owner[choice]] === choice ? kept : changed).push(choice);
  };
  const settle = (choice: number): void => {
    const state = owner[choice];
    if (policy[state] >= 0) return;
    policy[state] = choice;
    arriving.subarray(start[state], start[state + 1]).forEach(offer);
  };
  for (let state = 0; state < mdp.stateCount; state++) {
    if (!isGoal(state)) continue;
    const options = choicesOf(mdp, state).filter(allowed);
    if (options.length > 0) settle(options.find((choice) => choice === preferred?.[state]) ?? options[0]);
  }
  for (let [nextKept, nextChanged] = [0, 0]; nextKept < kept.length || nextChanged < changed.length;) {
    settle(nextKept < kept.length ? kept[nextKept++] : changed[nextChanged++]);
  }
  return policy;
}

/** A policy that reaches a closed set of states with probability 1, or -1 in the states where none does. */
export function steerSurely(mdp: Mdp, isGoal: (state: number) => boolean): StationaryPolicy {
  let policy: StationaryPolicy = new Int32Array(mdp.stateCount);
  for (;;) {
    const hopeful = policy;
    const safe = (choice: number): boolean =>
      mdp.outcomeState
        .subarray(mdp.outcomeStart[choice], mdp.outcomeStart[choice + 1])
        .every((next) => hopeful[next] >= 0);
    policy = steerTowards(mdp, isGoal, safe);
    if (policy.every((choice, state) => choice >= 0 === hopeful[state] >= 0)) return policy;
  }
}
