import type { Span } from '../util/source.js';

export type UnaryOperator = '!' | 'X' | 'F' | 'G' | 'Y' | 'O' | 'H';
export type BinaryOperator = '&' | '|' | 'xor' | '->' | '<->' | 'U' | 'W' | 'R' | 'M' | 'S';
type Operator = 'true' | 'false' | 'name' | 'call' | 'bounded' | UnaryOperator | BinaryOperator;

/** A range of steps from now, both ends included. `last` may be Infinity. */
export interface StepBounds {
  readonly first: number;
  readonly last: number;
  /** As it was typed, without blanks: `<=5` or `[2:5]`. */
  readonly text: string;
}

/** A formula as it was written. Plain data, in which operands may be shared. `&` and `|` take two or more. */
export interface Expression {
  readonly op: Operator;
  readonly operands: readonly Expression[];
  /** The proposition of a `name`, the pattern of a `call`, or the operator of a `bounded`. */
  readonly name: string;
  readonly bounds?: StepBounds;
  readonly depth: number;
  /** How many operators and names it has when written out. */
  readonly size: number;
  /** Whether it is a Boolean formula, which one state decides. */
  readonly isCondition: boolean;
  /** Whether it says anything about later steps. */
  readonly looksAhead: boolean;
  readonly span?: Span;
}

const FUTURE: readonly Operator[] = ['call', 'bounded', 'X', 'F', 'G', 'U', 'W', 'R', 'M'];
export const PAST: readonly Operator[] = ['Y', 'O', 'H', 'S'];

export function expression(
  op: Operator,
  operands: readonly Expression[] = [],
  name = '',
  bounds?: StepBounds,
): Expression {
  return {
    op,
    operands,
    name,
    ...(bounds && { bounds }),
    looksAhead: FUTURE.includes(op) || operands.some((operand) => operand.looksAhead),
    depth: 1 + operands.reduce((deepest, operand) => Math.max(deepest, operand.depth), 0),
    size: 1 + operands.reduce((sum, operand) => sum + operand.size, 0),
    isCondition: !FUTURE.includes(op) && !PAST.includes(op) && operands.every((operand) => operand.isCondition),
  };
}

export function proposition(name: string): Expression {
  return expression('name', [], name);
}

/** The conjunction or disjunction of any number of operands. */
export function joined(op: '&' | '|', operands: readonly Expression[]): Expression {
  if (operands.length === 0) return expression(op === '&' ? 'true' : 'false');
  return operands.length === 1 ? operands[0] : expression(op, operands);
}

export function infinitelyOften(operand: Expression): Expression {
  return expression('G', [expression('F', [operand])]);
}

/** The operands of nested conjunctions or disjunctions, from left to right. */
export function flattened(op: '&' | '|', root: Expression): Expression[] {
  return root.op === op ? root.operands.flatMap((operand) => flattened(op, operand)) : [root];
}

/** A function that computes a value for an expression from those of its operands, once for each shared operand. */
export function folder<T>(combine: (node: Expression, operands: T[]) => T): (root: Expression) => T {
  const known = new Map<Expression, T>();
  const fold = (node: Expression): T => {
    if (!known.has(node)) known.set(node, combine(node, node.operands.map(fold)));
    return known.get(node) as T;
  };
  return fold;
}

/** The propositions, in the order of their first appearance. */
export function propositionsOf(roots: readonly Expression[]): string[] {
  const names = new Set<string>();
  roots.forEach(folder((node) => node.op === 'name' && names.add(node.name)));
  return [...names];
}

/** Whether a condition holds where exactly the given propositions do. */
export function holdsIn(condition: Expression, holding: ReadonlySet<string>): boolean {
  return folder<boolean>(({ op, name }, values) => {
    if (op === 'name') return holding.has(name);
    if (op === '!') return !values[0];
    if (op === '&') return values.every(Boolean);
    if (op === '|') return values.some(Boolean);
    if (op === '->') return !values[0] || values[1];
    if (op === '<->') return values[0] === values[1];
    return op === 'xor' ? values[0] !== values[1] : op === 'true';
  })(condition);
}
