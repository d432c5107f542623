/** Which marks a run must see infinitely often, and which only finitely often. An empty `and` is true; `or`, false. */
export type Acceptance =
  | { readonly op: 'inf' | 'fin'; readonly mark: number }
  | { readonly op: 'and' | 'or'; readonly parts: readonly Acceptance[] };

/** The mark of the transitions that end a cycle. A task automaton's acceptance always demands it infinitely often. */
export const CYCLE_MARK = 0;

/**
 * A task as a complete deterministic automaton over the label sets that one model has. Plain data.
 * It reads the labels of each state that the robot enters, the first state included.
 * `transitionOf` numbers its transitions.
 */
export interface TaskAutomaton {
  /** Per letter: the task's propositions that hold, sorted. */
  readonly letters: readonly (readonly string[])[];
  readonly stateCount: number;
  /** The state before anything is read. */
  readonly initial: number;
  /** Per transition: the next state. */
  readonly next: Uint32Array;
  /** Per transition: an index into markSets. */
  readonly markSet: Uint32Array;
  /** Each distinct set of marks, ascending. */
  readonly markSets: readonly (readonly number[])[];
  readonly acceptance: Acceptance;
  /** Per mark: the part of the task that it stands for, in the user's words, such as `G F charge`. */
  readonly markTexts: readonly string[];
  /** Per state: 1 if no word over these letters is accepted from it. */
  readonly dead: Uint8Array;
  /** Per state: what remains to be done there, in a few words, such as `!pickup U dropoff`. */
  readonly stateTexts: readonly string[];
}

/** The number of the transition from a state on a letter. Those of one state are consecutive. */
export function transitionOf({ letters }: Pick<TaskAutomaton, 'letters'>, state: number, letter: number): number {
  return state * letters.length + letter;
}

/** The state after reading a letter. */
export function stateAfter(automaton: Pick<TaskAutomaton, 'letters' | 'next'>, state: number, letter: number): number {
  return automaton.next[transitionOf(automaton, state, letter)];
}

/** The marks of the step that reads a letter. */
export function marksOn(automaton: TaskAutomaton, state: number, letter: number): readonly number[] {
  return automaton.markSets[automaton.markSet[transitionOf(automaton, state, letter)]];
}

/** Whether a run that sees exactly the given marks infinitely often is accepted. */
export function accepts(acceptance: Acceptance, recurs: (mark: number) => boolean): boolean {
  switch (acceptance.op) {
    case 'inf':
      return recurs(acceptance.mark);
    case 'fin':
      return !recurs(acceptance.mark);
    case 'and':
      return acceptance.parts.every((part) => accepts(part, recurs));
    case 'or':
      return acceptance.parts.some((part) => accepts(part, recurs));
  }
}
