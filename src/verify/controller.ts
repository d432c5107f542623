/** One state of a controller's own automaton. */
export interface Stage {
  /** Per letter: the next stage. */
  readonly next: readonly number[];
  /** Per letter: the marks of that step. */
  readonly marks: readonly (readonly number[])[];
  /** Per model state: the routine that it belongs to in this stage plus 1, or 0 on the way in. */
  readonly routineOf: Uint32Array;
  /** Per model state: the model's choice plus 1, or 0 if the policy gives none. */
  readonly choiceOf: Uint32Array;
  /** Per leg, then per model state: the choice plus 1 that replaces `choiceOf` on that leg, or 0. */
  readonly legChoiceOf: (Uint32Array | undefined)[];
}

/** After `interval` cycles, follow each leg until a step carries its mark; then start again. */
export interface Schedule {
  readonly interval: number;
  /** Whether the k-th pause between detours is k times `interval`. */
  readonly growing: boolean;
  /** Whether only the steps that take time can end a cycle. */
  readonly timed?: boolean;
  /** Per leg: its mark. */
  readonly legs: readonly number[];
}

/** A policy from a file, bound to a model. It owes nothing to the planner, and may be wrong in any way. */
export interface Controller {
  /** Per model state: its letter, or -1 if the policy does not know that combination of labels. */
  readonly letterOf: Int32Array;
  /** The stage before anything is read. */
  readonly initial: number;
  readonly stages: readonly Stage[];
  readonly routines: readonly Schedule[];
}
