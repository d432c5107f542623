import type { Model } from '../../../model/model.js';
import { jobOf } from '../../../model/states.js';
import { GrowingArray } from '../../../util/arrays.js';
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
  const jobNames = new Set(jobs);
  return [...[...labels.keys()].filter((label) => !jobNames.has(label)), ...jobs];
}

/**
 * Numbers the distinct sets of labels, and gives each state's. Set 0 is empty, and a set with a later label has a
 * higher number. `labelsIn` lists a set, as indices into `labelOrder`.
 */
export function labelSets(model: Model): { labelsIn: (set: number) => number[]; setOf: Uint32Array } {
  const setOf = new Uint32Array(model.mdp.stateCount);
  // Each set but the empty one is an earlier set, its parent, plus one label.
  const [parents, lastLabels] = [0, 1].map(() => new GrowingArray<Uint32Array>(Uint32Array));
  parents.push(0);
  lastLabels.push(0);
  labelOrder(model).forEach((name, label) => {
    const extended = new Map<number, number>();
    for (const state of model.labels.get(name) ?? []) {
      const before = setOf[state];
      if (!extended.has(before)) {
        extended.set(before, parents.length);
        parents.push(before);
        lastLabels.push(label);
      }
      setOf[state] = extended.get(before)!;
    }
  });
  const lists = new Map<number, number[]>();
  const labelsIn = (set: number): number[] => {
    if (lists.has(set)) return lists.get(set)!;
    const labels: number[] = [];
    for (let part = set; part > 0; part = parents.values[part]) labels.push(lastLabels.values[part]);
    lists.set(set, labels.reverse());
    return labels;
  };
  return { labelsIn, setOf };
}

/** Every state after a job lists all the jobs of its place again, so the page would grow with their square. */
const MOST_ACTIONS_AFTER_JOB = 300;

/** Whether a state follows a job at a place with so many that the page leaves it out. */
export function isCrowded({ mdp: { choiceStart }, states }: Model, state: number): boolean {
  return choiceStart[state + 1] - choiceStart[state] > MOST_ACTIONS_AFTER_JOB && jobOf(states, state) !== undefined;
}

/** Says so if the page leaves out crowded states. */
export function crowdCaveat(model: Model): string {
  for (let state = 0; state < model.mdp.stateCount; state++) {
    if (!isCrowded(model, state)) continue;
    return `Where a place has more than ${MOST_ACTIONS_AFTER_JOB} actions, the states after its jobs are left out.`;
  }
  return '';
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
