// The types and meanings of PRISM's operators and functions.
import type { Evaluate, Evaluator } from './evaluator.js';
import { faultIn, type Excerpt, type ValueType } from './term.js';

export interface Signature {
  /** What each operand must be. An int will do for a double. `alike` is all truth values or all numbers. */
  readonly takes: ValueType | 'alike';
  /** `widest` is int if all operands are, and else double. */
  readonly gives: ValueType | 'widest';
  /** The least and the greatest number of arguments of a function. */
  readonly arity?: readonly [number, number];
  readonly build: (operands: readonly Evaluator[], where: Excerpt) => Evaluate;
}

function closures(operands: readonly Evaluator[]): Evaluate[] {
  return operands.map(({ evaluate }) => evaluate);
}

function unary(takes: ValueType, gives: Signature['gives'], build: (a: Evaluate, at: Excerpt) => Evaluate): Signature {
  return { takes, gives, arity: [1, 1], build: ([a], where) => build(a.evaluate, where) };
}

function binary(
  takes: Signature['takes'],
  gives: Signature['gives'],
  build: (a: Evaluate, b: Evaluate, where: Excerpt) => Evaluate,
): Signature {
  return { takes, gives, arity: [2, 2], build: ([a, b], where) => build(a.evaluate, b.evaluate, where) };
}

function equality([left, right]: readonly Evaluator[]): Evaluate {
  const [{ slot }, { value }] = [left, right];
  // Most of a program's time goes into guards such as `s = 3`.
  if (slot !== undefined && value !== undefined) return (values) => (values[slot] === value ? 1 : 0);
  const [a, b] = closures([left, right]);
  return (values) => (a(values) === b(values) ? 1 : 0);
}

/** `&` or `|`: stops at the first operand that has the decisive value. */
function junction(decisive: number): Signature {
  const build = (operands: readonly Evaluator[]): Evaluate => {
    const parts = closures(operands);
    return (values) => {
      for (let index = 0; index < parts.length; index++) if (parts[index](values) === decisive) return decisive;
      return 1 - decisive;
    };
  };
  return { takes: 'bool', gives: 'bool', build };
}

/** Combines two or more numbers from left to right. */
function chain(combine: (a: number, b: number) => number): Signature {
  const build = (operands: readonly Evaluator[]): Evaluate => {
    const parts = closures(operands);
    return (values) => {
      let result = parts[0](values);
      for (let index = 1; index < parts.length; index++) result = combine(result, parts[index](values));
      return result;
    };
  };
  return { takes: 'double', gives: 'widest', arity: [2, Infinity], build };
}

function rounding(round: (value: number) => number): Signature {
  return unary('double', 'int', (a, where) => (values) => {
    const result = round(a(values));
    if (!Number.isSafeInteger(result)) throw faultIn(where, `${result} cannot be rounded. Is something divided by 0?`);
    return result + 0; // Adding 0 turns -0 into 0.
  });
}

const POWER: Signature = {
  takes: 'double',
  gives: 'widest',
  arity: [2, 2],
  build(operands, where) {
    const [a, b] = closures(operands);
    if (operands.some(({ type }) => type === 'double')) return (values) => a(values) ** b(values);
    return (values) => {
      const [base, exponent] = [a(values), b(values)];
      const result = base ** exponent;
      if (exponent >= 0 && Number.isSafeInteger(result)) return result;
      const fault = exponent < 0 ? 'has a negative exponent' : 'is too large';
      throw faultIn(where, `The whole-number power ${base}^${exponent} ${fault}. Write the base as ${base}.0.`);
    };
  },
};

const MODULO = binary('int', 'int', (a, b, where) => (values) => {
  const divisor = b(values);
  if (divisor <= 0) throw faultIn(where, `The divisor of mod is ${divisor} here. It must be above 0.`);
  return ((a(values) % divisor) + divisor) % divisor;
});

export const FUNCTIONS: ReadonlyMap<string, Signature> = new Map([
  ['min', chain(Math.min)],
  ['max', chain(Math.max)],
  ['floor', rounding(Math.floor)],
  ['ceil', rounding(Math.ceil)],
  ['round', rounding(Math.round)],
  ['pow', POWER],
  ['mod', MODULO],
  ['log', binary('double', 'double', (a, b) => (values) => Math.log(a(values)) / Math.log(b(values)))],
]);

/** All but `?`, whose operands have different types. */
export const OPERATORS: ReadonlyMap<string, Signature> = new Map<string, Signature>([
  ['!', unary('bool', 'bool', (a) => (values) => 1 - a(values))],
  ['&', junction(0)],
  ['|', junction(1)],
  ['=>', binary('bool', 'bool', (a, b) => (values) => (a(values) === 0 ? 1 : b(values)))],
  ['<=>', { takes: 'bool', gives: 'bool', build: equality }],
  ['=', { takes: 'alike', gives: 'bool', build: equality }],
  ['!=', binary('alike', 'bool', (a, b) => (values) => (a(values) !== b(values) ? 1 : 0))],
  ['<', binary('double', 'bool', (a, b) => (values) => (a(values) < b(values) ? 1 : 0))],
  ['<=', binary('double', 'bool', (a, b) => (values) => (a(values) <= b(values) ? 1 : 0))],
  ['>', binary('double', 'bool', (a, b) => (values) => (a(values) > b(values) ? 1 : 0))],
  ['>=', binary('double', 'bool', (a, b) => (values) => (a(values) >= b(values) ? 1 : 0))],
  ['-', unary('double', 'widest', (a) => (values) => 0 - a(values))],
  ['+', chain((a, b) => a + b)],
  ['*', binary('double', 'widest', (a, b) => (values) => a(values) * b(values) + 0)],
  ['/', binary('double', 'double', (a, b) => (values) => a(values) / b(values))],
  ['^', POWER],
]);

/** `c ? a : d ? b : e`, from the operands c, a, d, b, e. */
export function firstCase(operands: readonly Evaluator[]): Evaluate {
  const parts = closures(operands);
  const last = parts.length - 1;
  return (values) => {
    for (let index = 0; index < last; index += 2) if (parts[index](values) === 1) return parts[index + 1](values);
    return parts[last](values);
  };
}
