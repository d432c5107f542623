import { expression, type Expression, type UnaryOperator } from '../expression.js';

/** A range of steps from now, both ends included. `last` may be Infinity. */
export interface StepBounds {
  readonly first: number;
  readonly last: number;
}

/** `X[2] a`, `F[1:3] a` or `G[2:] a` in plain LTL. */
export function bounded(op: UnaryOperator, { first, last }: StepBounds, operand: Expression): Expression {
  let result = last === Infinity ? expression(op, [operand]) : operand;
  for (let step = first; step < last && last < Infinity; step++) {
    result = expression(op === 'G' ? '&' : '|', [operand, expression('X', [result])]);
  }
  for (let step = 0; step < first; step++) result = expression('X', [result]);
  return result;
}
