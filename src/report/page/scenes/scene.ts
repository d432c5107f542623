import type { Model } from '../../../model/model.js';
import type { Floor, Network, PagePoint, PageValues, Profile } from '../data.js';

/** The model as it is drawn. */
export interface Scene {
  readonly ground: Floor | Network;
  readonly placeCount: number;
  /** Per model state: its place, or -1 if it is left out. */
  readonly placeOf: Int32Array;
  /** The model states that are shown, in the order of their places. */
  readonly shown: Uint32Array;
  readonly profiles: readonly Profile[];
  /** Per state that is shown. */
  readonly profileOf: Uint32Array;
  readonly values?: PageValues;
  readonly pointOf: (state: number) => PagePoint | null;
  /** What was left out, in words. */
  readonly caveat: string;
}

/** The model's labels in the order that gives them their colours: jobs last. */
export function labelOrder({ labels, states: { jobs } }: Model): string[] {
  return [...[...labels.keys()].filter((label) => !jobs.includes(label)), ...jobs];
}

/** The distinct sets of labels, as indices into `labelOrder`, and each state's set. Set 0 is empty. */
export function labelSets(model: Model): { sets: number[][]; setOf: Uint32Array } {
  const sets: number[][] = [[]];
  const setOf = new Uint32Array(model.mdp.stateCount);
  labelOrder(model).forEach((name, label) => {
    const extended = new Map<number, number>();
    for (const state of model.labels.get(name) ?? []) {
      const before = setOf[state];
      setOf[state] = extended.get(before) ?? sets.push([...sets[before], label]) - 1;
      extended.set(before, setOf[state]);
    }
  });
  return { sets, setOf };
}

/** The states that `isShown` accepts, in the order of their places. */
export function inPlaceOrder(
  placeOf: Int32Array,
  placeCount: number,
  isShown: (state: number) => boolean,
): Uint32Array {
  const next = new Uint32Array(placeCount + 1);
  for (let state = 0; state < placeOf.length; state++) if (isShown(state)) next[placeOf[state] + 1]++;
  for (let place = 0; place < placeCount; place++) next[place + 1] += next[place];
  const shown = new Uint32Array(next[placeCount]);
  for (let state = 0; state < placeOf.length; state++) if (isShown(state)) shown[next[placeOf[state]]++] = state;
  return shown;
}

export function successors({ mdp: { choiceStart, outcomeStart, outcomeState } }: Model, state: number): Uint32Array {
  return outcomeState.subarray(outcomeStart[choiceStart[state]], outcomeStart[choiceStart[state + 1]]);
}

/** At most `limit` states: all if they fit, else the first of `wanted` and then what lies nearest beyond them. */
export function chosenStates(model: Model, wanted: Iterable<number>, limit: number): Set<number> {
  const { stateCount } = model.mdp;
  if (stateCount <= limit) return new Set(new Uint8Array(stateCount).keys());
  const chosen = new Set<number>();
  const add = (states: Iterable<number>): void => {
    for (const state of states) if (chosen.size < limit) chosen.add(state);
  };
  add(wanted);
  for (const state of chosen) add(successors(model, state));
  return chosen;
}
