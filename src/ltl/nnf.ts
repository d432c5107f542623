/** `X`, `U` and `R` with a step bound, which is the formula's `name`. */
type BoundedOperator = 'X=' | 'U<=' | 'R<=';

/**
 * "Yesterday", "since", and its dual "trigger". Their operands never look ahead. Each remembers one truth value from
 * before the first letter, as a `name` of 0 or 1: `Y` that of its operand, and the others their own.
 */
type PastOperator = 'Y' | 'S' | 'T';

/** `holds` is a proposition, and `fails` its negation. `F a` is `true U a`, and `G a` is `false R a`. */
export type FormulaOperator =
  'true' | 'false' | 'holds' | 'fails' | '&' | '|' | 'X' | 'U' | 'W' | 'R' | 'M' | BoundedOperator | PastOperator;

/** A formula in negation normal form. Only `Formulas` makes them. */
export interface Formula {
  readonly id: number;
  readonly op: FormulaOperator;
  readonly operands: readonly Formula[];
  readonly name: string;
  /**
   * Its least levels in the hierarchy of Sickert and Esparza (LICS 2020). Level 1 of sigma is guarantee and level 2
   * persistence; level 1 of pi is safety and level 2 recurrence.
   */
  readonly sigma: number;
  readonly pi: number;
  /** Whether it looks at no later letter. To the rest of a formula, a past operator is like a proposition. */
  readonly isCondition: boolean;
  /** Whether it plainly equals F of itself. */
  readonly eventual: boolean;
  /** Whether it plainly equals G of itself. */
  readonly universal: boolean;
}

export const DUAL: Readonly<Record<FormulaOperator, FormulaOperator>> = {
  true: 'false',
  false: 'true',
  holds: 'fails',
  fails: 'holds',
  '&': '|',
  '|': '&',
  X: 'X',
  U: 'R',
  R: 'U',
  W: 'M',
  M: 'W',
  'X=': 'X=',
  'U<=': 'R<=',
  'R<=': 'U<=',
  Y: 'Y',
  S: 'T',
  T: 'S',
};

export function isBounded({ op }: Pick<Formula, 'op'>): boolean {
  return op === 'X=' || op === 'U<=' || op === 'R<=';
}

export function isPast({ op }: Pick<Formula, 'op'>): boolean {
  return op === 'Y' || op === 'S' || op === 'T';
}

export function isEventually({ op, operands }: Pick<Formula, 'op' | 'operands'>): boolean {
  return op === 'U' && operands[0].op === 'true';
}

export function isAlways({ op, operands }: Pick<Formula, 'op' | 'operands'>): boolean {
  return op === 'R' && operands[0].op === 'false';
}

/** Whether it is of the kind `G F a` or `F G a`, whose truth no finite prefix changes. */
export function isLimit(formula: Formula): boolean {
  return (isAlways(formula) || isEventually(formula)) && formula.eventual && formula.universal;
}

export function isJunction({ op }: Formula): boolean {
  return op === '&' || op === '|';
}

export function operandsOf(op: '&' | '|', formula: Formula): readonly Formula[] {
  if (formula.op === (op === '&' ? 'true' : 'false')) return [];
  return formula.op === op ? formula.operands : [formula];
}

/** The distinct subformulas, each before its own. The search does not go inside those that `isOpaque`. */
export function subformulas(root: Formula, isOpaque: (formula: Formula) => boolean = () => false): Formula[] {
  const found = new Set([root]);
  for (const formula of found) if (!isOpaque(formula)) formula.operands.forEach((operand) => found.add(operand));
  return [...found].sort((first, second) => second.id - first.id);
}
