import type { Mdp } from '../model/mdp.js';
import { shared } from '../util/arrays.js';
import { LimitError } from '../util/errors.js';
import { withCommas } from '../util/text.js';
import { LIMITS } from './limits.js';
import { statesNamed, type Named } from './named-states.js';

/** As much of a model as a formula needs. */
export interface LabelledStates extends Named {
  readonly mdp: Pick<Mdp, 'stateCount'>;
}

/** The combinations of some propositions that a model really has. Each is a letter of the automaton. */
export interface LabelSets {
  /** Per letter: the propositions that hold, sorted. */
  readonly letters: string[][];
  /** Per model state. */
  readonly letterOf: Uint32Array;
}

/** Splits the states by one proposition after another, so that only the states that carry a label cost time. */
export function labelSets(model: LabelledStates, propositions: readonly string[]): LabelSets {
  const letterOf = shared(Uint32Array, model.mdp.stateCount);
  // Each set but the empty one is an earlier set, its parent, plus one name.
  const sets = [{ parent: -1, name: '', size: letterOf.length }];
  for (const name of [...propositions].sort()) {
    const extended = new Map<number, number>();
    for (const state of statesNamed(model, name) ?? []) {
      const parent = letterOf[state];
      if (!extended.has(parent)) extended.set(parent, sets.push({ parent, name, size: 0 }) - 1);
      letterOf[state] = extended.get(parent)!;
      sets[parent].size--;
      sets[letterOf[state]].size++;
      if (sets.length > LIMITS.labelSets) {
        const count = withCommas(LIMITS.labelSets);
        throw new LimitError(`the labels up to "${name}" occur in more than ${count} combinations. Name fewer labels.`);
      }
    }
  }
  const namesIn = (set: number): string[] => {
    const names = [];
    for (let part = set; part > 0; part = sets[part].parent) names.push(sets[part].name);
    return names.reverse();
  };
  const letters: string[][] = [];
  const letterOfSet = Uint32Array.from(sets, ({ size }, set) => (size > 0 ? letters.push(namesIn(set)) - 1 : 0));
  for (let state = 0; state < letterOf.length; state++) letterOf[state] = letterOfSet[letterOf[state]];
  return { letters, letterOf };
}
