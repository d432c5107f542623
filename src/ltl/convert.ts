// Between formulas as people read them and formulas in negation normal form.
import { expression, folder, proposition, type Expression, type StepBounds, type UnaryOperator } from './expression.js';
import type { Formulas } from './formula.js';
import { isBounded, type Formula } from './nnf.js';
import { print } from './print.js';

/** `left U[first:last] right`: `left` holds in the steps before the first, and from there the bound is an upper one. */
function boundedUntil(formulas: Formulas, left: Formula, right: Formula, { first, last }: StepBounds): Formula {
  const rest =
    last === Infinity ? formulas.make('U', [left, right]) : formulas.make('U<=', [left, right], String(last - first));
  if (first === 0) return rest;
  return formulas.and(
    formulas.make('R<=', [formulas.false, left], String(first - 1)),
    formulas.make('X=', [rest], String(first)),
  );
}

function bounded(formulas: Formulas, op: string, operands: readonly Formula[], bounds: StepBounds): Formula {
  const release = (left: Formula, right: Formula): Formula =>
    formulas.not(boundedUntil(formulas, formulas.not(left), formulas.not(right), bounds));
  const [left, right] = operands;
  if (op === 'X' || op === 'F') return boundedUntil(formulas, formulas.true, left, bounds);
  if (op === 'G') return release(formulas.false, left);
  if (op === 'U') return boundedUntil(formulas, left, right, bounds);
  return op === 'R' ? release(left, right) : release(right, formulas.or(left, right));
}

/** The expression must be free of patterns. */
export function toFormula(formulas: Formulas, root: Expression): Formula {
  return folder<Formula>(({ op, name, bounds }, operands) => {
    const [left, right] = operands;
    switch (op) {
      case 'name':
      case 'call':
        return formulas.make('holds', [], name);
      case '!':
        return formulas.not(left);
      case 'F':
        return formulas.eventually(left);
      case 'G':
        return formulas.always(left);
      case 'bounded':
        return bounded(formulas, name, operands, bounds!);
      case 'Y':
      case 'S':
        return formulas.make(op, operands, '0');
      case 'O':
        return formulas.make('S', [formulas.true, left], '0');
      case 'H':
        return formulas.make('T', [formulas.false, left], '1');
      case '->':
        return formulas.or(formulas.not(left), right);
      case '<->':
        return formulas.or(formulas.and(left, right), formulas.and(formulas.not(left), formulas.not(right)));
      case 'xor':
        return formulas.or(formulas.and(left, formulas.not(right)), formulas.and(formulas.not(left), right));
      default:
        return formulas.make(op, operands);
    }
  })(root);
}

/** By the first operand and the operator. */
const SHORT_FORMS: Partial<Record<string, UnaryOperator>> = {
  'true U': 'F',
  'true U<=': 'F',
  'false R': 'G',
  'false R<=': 'G',
  'true S': 'O',
  'false T': 'H',
};

/** Enough of a formula to recognise it. What lies beyond the first operators is shown as `...`. */
export function sketch(root: Formula): string {
  let room = 60;
  const convert = (formula: Formula): Expression => {
    const { op, operands, name } = formula;
    if (op === 'holds' || op === 'fails')
      return op === 'holds' ? proposition(name) : expression('!', [proposition(name)]);
    if (room-- <= 0) return expression('call', [], '...');
    const short = SHORT_FORMS[`${operands[0]?.op} ${op}`];
    const shown = (short ? operands.slice(1) : operands).map(convert);
    if (isBounded(formula)) {
      const [last, isExact] = [Number(name), op === 'X='];
      const bounds = { first: isExact ? last : 0, last, text: isExact ? `[${last}]` : `<=${last}` };
      return expression('bounded', shown, short ?? op[0], bounds);
    }
    const negated = (operand: Expression): Expression =>
      operand.op === '!' ? operand.operands[0] : expression('!', [operand]);
    if (op === 'T' && !short) return negated(expression('S', shown.map(negated)));
    return expression(short ?? (op as Expression['op']), shown);
  };
  return print(convert(root)).replaceAll('...()', '...');
}
