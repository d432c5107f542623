/** A constraint on the sum of some variables. */
export interface ProgramRow {
  readonly columns: readonly number[];
  readonly lower: number;
  readonly upper: number;
}

/** A linear program that minimises over variables between 0 and 1. Plain data. */
export interface UnitProgram {
  readonly costs: readonly number[];
  readonly rows: readonly ProgramRow[];
  /** Makes every variable 0 or 1. These values are a solution to start from. */
  readonly wholeFrom?: readonly number[];
  readonly seconds: number;
}

export interface ProgramAnswer {
  /** False if the time ran out first. */
  readonly isOptimal: boolean;
  readonly values: Float64Array;
  /** Per row, if the variables are continuous. */
  readonly duals: Float64Array;
  /** If the variables are whole: no solution costs less. */
  readonly bound: number;
}

/** What the thread of HiGHS sends back. */
export type ProgramReply = ProgramAnswer | { readonly failure: string };
