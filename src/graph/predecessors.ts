import type { Mdp } from '../model/mdp.js';
import { rowHolding } from '../util/arrays.js';

/** An MDP's transitions read backwards. */
interface Predecessors {
  /** The choices that can lead to state s are choice[start[s]] up to choice[start[s + 1]], once per outcome. */
  readonly start: Uint32Array;
  readonly choice: Uint32Array;
  /** Per choice: the state that offers it. */
  readonly owner: Uint32Array;
}

/** Keyed by the transitions, so that MDPs which differ only in their costs share one entry. */
const known = new WeakMap<Uint32Array, Predecessors>();

const knownOwners = new WeakMap<Uint32Array, Uint32Array>();

/** Per choice: the state that offers it. */
export function ownersOf({ stateCount, choiceStart }: Mdp): Uint32Array {
  let owner = knownOwners.get(choiceStart);
  if (owner) return owner;
  knownOwners.set(choiceStart, (owner = new Uint32Array(choiceStart[stateCount])));
  for (let state = 0, choice = 0; state < stateCount; state++) {
    for (const last = choiceStart[state + 1]; choice < last; choice++) owner[choice] = state;
  }
  return owner;
}

/** The state that offers a choice, for a caller that asks about too few to need a table. */
export function ownerOf({ choiceStart }: Mdp, choice: number): number {
  return rowHolding(choiceStart, choice);
}

export function predecessorsOf(mdp: Mdp): Predecessors {
  let predecessors = known.get(mdp.outcomeState);
  if (!predecessors) known.set(mdp.outcomeState, (predecessors = reverse(mdp)));
  return predecessors;
}

function reverse(mdp: Mdp): Predecessors {
  const { stateCount, choiceCost, outcomeStart, outcomeState } = mdp;
  // Counts sit two slots up, so that filling the rows moves each start into its place.
  const start = new Uint32Array(stateCount + 2);
  for (let outcome = 0; outcome < outcomeState.length; outcome++) start[outcomeState[outcome] + 2]++;
  for (let state = 2; state < start.length; state++) start[state] += start[state - 1];
  const choice = new Uint32Array(outcomeState.length);
  for (let c = 0, outcome = 0; c < choiceCost.length; c++) {
    for (const end = outcomeStart[c + 1]; outcome < end; outcome++) choice[start[outcomeState[outcome] + 1]++] = c;
  }
  return { start, choice, owner: ownersOf(mdp) };
}
