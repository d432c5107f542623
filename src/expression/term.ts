// An expression of PRISM's language, as it was written.
import { LimitError, type InputError } from '../util/errors.js';
import { errorAt, pointedAt, type SourceText, type Span } from '../util/source.js';

export type ValueType = 'bool' | 'int' | 'double';

/** Far above what people and generators write. They keep the stack shallow, and each evaluation short. */
export const TERM_LIMITS = {
  nesting: 400,
  /** Operators and names, once every formula that a term uses is written out. */
  size: 1_000_000,
} as const;

/** A piece of the user's text. */
export interface Excerpt {
  readonly source: SourceText;
  readonly span: Span;
}

/** A number, or a truth value as 0 or 1. */
export interface LiteralTerm extends Excerpt {
  readonly kind: 'literal';
  readonly type: ValueType;
  readonly value: number;
}

export interface NameTerm extends Excerpt {
  readonly kind: 'name';
  readonly name: string;
  /** Whether it stood in double quotes, as labels do. */
  readonly quoted: boolean;
}

/**
 * An operator or a function, with its operands. Chains are flat, so that a generated table of thousands of cases has
 * no depth: `&`, `|` and `+` take two or more, `a - b` is `a + -b`, and `?` has a condition and a value for each case,
 * and then the value for all others.
 */
export interface OperationTerm extends Excerpt {
  readonly kind: 'operation';
  readonly operator: string;
  readonly operands: readonly Term[];
  readonly depth: number;
}

export type Term = LiteralTerm | NameTerm | OperationTerm;

/** An error that shows the line, with carets under the excerpt. */
export function faultIn({ source, span }: Excerpt, message: string): InputError {
  return errorAt(source, span, message);
}

export function tooDeep({ source, span }: Excerpt): LimitError {
  const message = `This is nested more than ${TERM_LIMITS.nesting} deep, which is the limit. Write it more simply.`;
  return new LimitError(pointedAt(source, span, message));
}

/** The excerpt as it was typed. */
export function textOf({ source, span }: Excerpt): string {
  return source.text.slice(...span);
}

/** Each use of a name, from left to right. */
export function namesIn(term: Term): NameTerm[] {
  if (term.kind === 'operation') return term.operands.flatMap(namesIn);
  return term.kind === 'name' ? [term] : [];
}
