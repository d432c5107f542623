// What a mission says beyond places and moves: variables, a battery, deadlines, and the rules that change them.
// It is plain data, and a model keeps the description that it was unfolded from. docs/reference/variables.md has the
// meaning of each part.
import type { SourceText } from '../util/source.js';

/** A whole number or a Boolean that the mission declares. A Boolean runs from 0 to 1. */
export interface VariableRule {
  readonly name: string;
  readonly isBoolean: boolean;
  readonly low: number;
  readonly high: number;
  readonly initial: number;
  /** The mean time after which a Boolean turns true by itself. */
  readonly rises?: number;
  /** The mean time after which it turns false by itself. */
  readonly falls?: number;
}

/** Something that the robot does at a place. Its name is an action, and a label that holds for one step. */
export interface Job {
  readonly name: string;
  /** Where it is offered, ascending. */
  readonly states: Uint32Array;
  readonly cost: number;
  /** How long it takes, if that is not its cost. */
  readonly time?: number;
  readonly success: number;
}

export interface JobRule extends Job {
  /** All must hold for it to be offered. */
  readonly conditions: readonly SourceText[];
  /** What its success does. `variable` is an index into `Dynamics.variables`. */
  readonly sets: readonly { readonly variable: number; readonly value: SourceText }[];
  /** The share of a full battery that its success adds. */
  readonly recharge?: number;
  /** The name, in Nav2's database, of the dock that it is done at. */
  readonly dock?: string;
}

export interface Battery {
  /** The duration from full to empty. */
  readonly lasts: number;
  readonly levels: number;
  /** The share below which the robot is stranded. */
  readonly reserve: number;
}

export interface Deadline {
  readonly reach: SourceText;
  readonly within: number;
  /** The duration that one tick of its clock stands for. */
  readonly step: number;
  /** Only if the mission gives no step: how many clocks and batteries it has, which the default depends on. */
  readonly scales?: number;
  /** The price of each unit of duration beyond `within`. Without it, the deadline is a ban. */
  readonly late?: number;
}

/** What conditions and zones say of the moves between places. */
export interface MoveRules {
  /** Lists of conditions that must all hold. The first is empty. */
  readonly guards: readonly (readonly SourceText[])[];
  /** Per choice: an index into `guards`. The move is offered only where that holds. */
  readonly choiceGuard: Uint32Array;
  /** Per outcome, likewise. Where it does not hold, the robot stays put instead: it cannot slip through a shut door. */
  readonly outcomeGuard: Uint32Array;
  /** Per outcome: the chance of being stranded on the way. Absent if there is none. */
  readonly outcomeRisk?: Float64Array;
}

/** An action that is the same wherever it is offered. */
export interface PlainAction {
  readonly cost: number;
  readonly time: number;
}

export interface Dynamics {
  /** Names the model in a refusal. */
  readonly source: string;
  readonly variables: readonly VariableRule[];
  /** The labels that hold wherever a condition does. */
  readonly labels: ReadonlyMap<string, SourceText>;
  readonly moves: MoveRules;
  readonly jobs: readonly JobRule[];
  readonly wait?: PlainAction;
  readonly penalties: readonly { readonly condition: SourceText; readonly rate: number }[];
  readonly battery?: Battery;
  /** `to` is a place. */
  readonly rescue?: PlainAction & { readonly to: number };
  readonly deadlines: readonly Deadline[];
  /** Where this holds, the only action is a free step to the mission's start. */
  readonly restart?: SourceText;
}

/** The label, and the name, of the place of a robot that is at no place. */
export const STRANDED = 'stranded';
/** The name of the battery's share in expressions. */
export const BATTERY = 'battery';

/** A count that is off a whole number by rounding error alone is that number. */
export function snapped(count: number): number {
  const whole = Math.round(count);
  return Math.abs(count - whole) <= 1e-9 * whole ? whole : count;
}

/** The lowest level at which the robot is not stranded. */
export function reserveLevel({ reserve, levels }: Battery): number {
  return Math.ceil(snapped(reserve * levels));
}

export function canStrand({ battery, moves }: Dynamics): boolean {
  return battery !== undefined || moves.outcomeRisk !== undefined;
}

export function changesByItself({ rises, falls }: VariableRule): boolean {
  return rises !== undefined || falls !== undefined;
}

/** The names of the jobs that have an `if` or a `set`. */
export function ruledJobs(dynamics: Dynamics | undefined): string[] {
  return (dynamics?.jobs ?? []).flatMap(({ name, sets, conditions }) =>
    sets.length + conditions.length > 0 ? name : [],
  );
}
