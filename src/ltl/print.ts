import { flattened, type Expression } from './expression.js';
import { isKeyword } from './syntax/tokens.js';

/** A proposition as a formula spells it: in quotes, unless it can only be read as a name. */
export function printName(name: string): string {
  const isPlain = /^(?![FGX])[A-Za-z_][A-Za-z0-9_]*$/.test(name) && !isKeyword(name);
  return isPlain ? name : `"${name.replace(/["\\]/g, '\\$&')}"`;
}

function printOperand(operand: Expression): string {
  const isBinary = operand.op !== 'call' && operand.operands.length > 1;
  return isBinary ? `(${print(operand)})` : print(operand);
}

/** The formula in the default syntax, with brackets around every binary operand. */
export function print(root: Expression): string {
  const { op, operands, name, bounds } = root;
  const symbol = bounds ? name + bounds.text : op;
  if (op === 'name') return printName(name);
  if (op === 'call') return `${name}(${operands.map(print).join(', ')})`;
  if (operands.length === 0) return op;
  if (operands.length === 1) return `${symbol}${op === '!' ? '' : ' '}${printOperand(operands[0])}`;
  return (op === '&' || op === '|' ? flattened(op, root) : operands).map(printOperand).join(` ${symbol} `);
}

/** The expressions without those that repeat an earlier one. */
export function distinct(expressions: readonly Expression[]): Expression[] {
  return [...new Map(expressions.map((each) => [print(each), each])).values()];
}

/** A text on one line, cut to fit in a message. */
export function shortened(text: string, length = 120): string {
  const line = text
    .replace(/\s+/g, ' ')
    .replace(/\p{Cc}/gu, '\uFFFD')
    .trim();
  return line.length <= length ? line : `${line.slice(0, length - 3)}...`;
}
