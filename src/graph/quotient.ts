import { blankMdp } from '../kernels/host/workspace.js';
import type { Mdp } from '../model/mdp.js';

/** A smaller MDP made from a larger one, with what is needed to carry answers back. */
interface Derived {
  readonly mdp: Mdp;
  /** Per choice: the larger MDP's choice. Its k-th outcome is that one's k-th. */
  readonly origin: Uint32Array;
}

/**
 * Copies some of an MDP's choices under new state numbers: choice `choices[i]` goes to state `ownerOf(choices[i])`, and
 * an outcome t to `numberOf[t]`. Several states may share a number, which collapses them into one.
 */
export function derive(
  mdp: Mdp,
  stateCount: number,
  choices: Uint32Array,
  ownerOf: (choice: number) => number,
  numberOf: Uint32Array | Int32Array,
): Derived {
  const { choiceCost, outcomeStart, outcomeState, outcomeProbability } = mdp;
  const start = new Uint32Array(stateCount + 2);
  let outcomes = 0;
  for (const choice of choices) {
    start[ownerOf(choice) + 2]++;
    outcomes += outcomeStart[choice + 1] - outcomeStart[choice];
  }
  for (let state = 2; state < start.length; state++) start[state] += start[state - 1];
  const origin = new Uint32Array(choices.length);
  for (const choice of choices) origin[start[ownerOf(choice) + 1]++] = choice;
  const derived = blankMdp(stateCount, origin.length, outcomes);
  derived.choiceStart.set(start.subarray(0, stateCount + 1));
  for (let i = 0, count = 0; i < origin.length; i++) {
    for (let outcome = outcomeStart[origin[i]]; outcome < outcomeStart[origin[i] + 1]; outcome++, count++) {
      derived.outcomeState[count] = numberOf[outcomeState[outcome]];
      derived.outcomeProbability[count] = outcomeProbability[outcome];
    }
    derived.choiceCost[i] = choiceCost[origin[i]];
    derived.outcomeStart[i + 1] = count;
  }
  return { mdp: derived, origin };
}

/** Carries a flag per outcome of the larger MDP over to the derived one. */
export function deriveFlags(larger: Mdp, { mdp, origin }: Derived, flags: Uint8Array): Uint8Array {
  const derived = new Uint8Array(mdp.outcomeState.length);
  for (let i = 0, count = 0; i < origin.length; i++) {
    const end = larger.outcomeStart[origin[i] + 1];
    for (let outcome = larger.outcomeStart[origin[i]]; outcome < end; outcome++) derived[count++] = flags[outcome];
  }
  return derived;
}

/** Numbers the states so that each group shares one: group i gets i, and the other states follow. */
export function numberGroups(
  stateCount: number,
  groups: readonly { readonly states: Uint32Array }[],
): { count: number; numberOf: Int32Array } {
  const numberOf = new Int32Array(stateCount).fill(-1);
  groups.forEach(({ states }, group) => {
    for (let i = 0; i < states.length; i++) numberOf[states[i]] = group;
  });
  let count = groups.length;
  for (let state = 0; state < stateCount; state++) if (numberOf[state] < 0) numberOf[state] = count++;
  return { count, numberOf };
}
