import type { Expression } from '../ltl/expression.js';
import { combined, inf, renumbered } from './acceptance.js';
import { conditionReader, type Alphabet } from './alphabet.js';
import { explore, type Automaton } from './automaton.js';
import { FALSE, TRUE } from './bdd.js';
import type { Acceptance } from './task-automaton.js';

export interface GivenEdge {
  readonly condition: Expression;
  readonly to: number;
  readonly marks: readonly number[];
}

/** A deterministic automaton as a file gives it, with the file's own state numbers. A missing edge rejects. */
export interface GivenAutomaton {
  /** -1 if it has no initial state. */
  readonly start: number;
  readonly states: ReadonlyMap<number, { readonly name?: string; readonly edges: readonly GivenEdge[] }>;
  readonly acceptance: Acceptance;
  /** What each mark of the acceptance is called in the file. */
  readonly markNames: ReadonlyMap<number, string>;
}

/** The state of a given automaton after a letter for which it has no edge. */
export const REJECTED = -1;

/** An automaton from a file, over an alphabet and from one of its states, completed with a rejecting sink. */
export function completed(alphabet: Alphabet, given: GivenAutomaton, from: number, text: string): Automaton {
  const { bdd } = alphabet;
  const lettersOf = conditionReader(alphabet);
  const edgesOf = (state: number): readonly GivenEdge[] => given.states.get(state)?.edges ?? [];
  const { states, ...structure } = explore(bdd, [from], Number, (state, add) => {
    for (const { to, condition } of edgesOf(state)) add(to, lettersOf(condition));
    add(REJECTED, bdd.not(bdd.any(edgesOf(state).map(({ condition }) => lettersOf(condition)))));
  });
  const numbers = new Map([...given.markNames.keys()].map((mark, index) => [mark, index]));
  bdd.effort.spend(numbers.size * states.length);
  const marks = [...given.markNames.values()].map((name) => ({
    on: states.map(() => FALSE),
    text: `${name} of ${text}`,
  }));
  states.forEach((state, index) => {
    for (const edge of edgesOf(state)) {
      for (const mark of edge.marks) {
        const on = marks[numbers.get(mark) ?? -1]?.on;
        if (on) on[index] = bdd.or(on[index], lettersOf(edge.condition));
      }
    }
  });
  const alive = marks.push({ on: states.map((state) => (state === REJECTED ? FALSE : TRUE)), text }) - 1;
  const acceptance = combined('and', [renumbered(given.acceptance, (mark) => numbers.get(mark)!), inf(alive)]);
  return { ...structure, marks, acceptance };
}
