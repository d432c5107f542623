// A compiled term. It is a tree of closures that Rondo wrote, so the user's text never becomes code.
import type { ValueType } from './term.js';

/** The value of each variable, by its slot. Truth values are 0 and 1. */
export type Valuation = ArrayLike<number>;

export type Evaluate = (values: Valuation) => number;

export interface Evaluator {
  readonly type: ValueType;
  /** A truth value comes as 0 or 1. It throws an InputError for what has no value, such as `mod(x, 0)`. */
  readonly evaluate: Evaluate;
  /** Whether it reads any variable. */
  readonly varies: boolean;
  /** The slots of all the variables that it reads, if they are known and few. */
  readonly reads?: readonly number[];
  /** The value, if it is the same in every state. */
  readonly value?: number;
  /** The slot, if this is a variable and nothing more. */
  readonly slot?: number;
  /** Whether this is a variable that runs from 0 to 1, which users may take for a percentage. */
  readonly isShare?: boolean;
  /** Of a condition: a value that one variable must have for it to hold, as in `s = 3 & x > 0`. */
  readonly requires?: { readonly slot: number; readonly value: number };
  /** How deep its closures are nested, and how many calls one evaluation can take. */
  readonly depth: number;
  readonly size: number;
}

const NO_SLOTS: readonly number[] = [];

export function constant(type: ValueType, value: number): Evaluator {
  return { type, evaluate: () => value, varies: false, reads: NO_SLOTS, value, depth: 1, size: 1 };
}

export function variable(type: ValueType, slot: number): Evaluator {
  return { ...computed(type, (values) => values[slot]), slot, reads: [slot] };
}

/** A name whose value the caller works out, such as a label of the current place. */
export function computed(type: ValueType, evaluate: Evaluate): Evaluator {
  return { type, evaluate, varies: true, depth: 1, size: 1 };
}
