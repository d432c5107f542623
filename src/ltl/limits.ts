/**
 * The limits on a task. Each is far above what users bring, and keeps a refusal quick. docs/reference/tasks.md lists
 * them.
 */
export const LIMITS = {
  characters: 100_000,
  nesting: 500,
  stepBound: 20_000,
  /** Operators and names, once patterns are written out. */
  expandedSize: 200_000,
  propositions: 2_000,
  tourSites: 500,
  /** The distinct temporal subformulas within one part of a task. */
  subformulas: 2_000,
  /** The combinations of a task's propositions in a model, counting those met on the way to finding them. */
  labelSets: 1_000_000,
  /** Of an automaton file. */
  automatonCharacters: 20_000_000,
  /** The tokens of an automaton file, and the marks on each of its edges. This bounds the reader's memory. */
  automatonItems: 2_000_000,
  /** Of an automaton file whose edges have no labels, so that it lists every letter. */
  implicitPropositions: 16,
  /** The acceptance sets of an automaton file. */
  marks: 256,
  automatonStates: 100_000,
  /** States times distinct label sets, in the table that the planner reads. */
  automatonTransitions: 20_000_000,
} as const;
