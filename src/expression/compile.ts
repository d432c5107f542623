// From a term to its evaluator: names are looked up, types are checked, and constant parts are worked out once.
import { InputError, LimitError } from '../util/errors.js';
import { attempt } from '../util/problems.js';
import { pointedAt } from '../util/source.js';
import { suggestion } from '../util/suggest.js';
import { quote, withCommas } from '../util/text.js';
import { counted } from '../util/words.js';
import { constant, type Evaluate, type Evaluator } from './evaluator.js';
import { firstCase, FUNCTIONS, OPERATORS } from './operators.js';
import { faultIn, namesIn, TERM_LIMITS, textOf, tooDeep } from './term.js';
import type { NameTerm, OperationTerm, Term, ValueType } from './term.js';

/** What the names in a term mean. */
export interface Scope {
  /** The meaning of a name, or nothing if it has none. It may throw an error of its own, made by `faultIn`. */
  lookup: (name: NameTerm) => Evaluator | undefined;
  /** The names to suggest in place of an unknown one. */
  names: () => Iterable<string>;
}

/** `Evaluator.reads` lists no more variables than this, which keeps compiling quick. */
const MOST_READS = 32;

const TYPE_WORDS = { bool: 'true or false', int: 'a whole number', double: 'a number' } as const;

function checkType(term: Term, { type }: Evaluator, wanted: ValueType): void {
  if (type === wanted || (type === 'int' && wanted === 'double')) return;
  const text = quote(textOf(term));
  if (wanted === 'bool')
    throw faultIn(term, `${text} is a number, but a condition is needed. Compare it, as in x > 0.`);
  const [found, cure] =
    type === 'bool'
      ? [TYPE_WORDS.bool, 'Write (condition ? 1 : 0) to count it.']
      : ['a decimal number', 'Use floor, ceil or round.'];
  throw faultIn(term, `${text} is ${found}, but ${TYPE_WORDS[wanted]} is needed. ${cure}`);
}

/** Checks that all are truth values or all are numbers, and returns the type that holds them all. */
function commonType(terms: readonly Term[], operands: readonly Evaluator[]): ValueType {
  const wanted = operands[0].type === 'bool' ? 'bool' : 'double';
  operands.forEach((operand, index) => checkType(terms[index], operand, wanted));
  return operands.every(({ type }) => type === 'int') ? 'int' : wanted;
}

function typedCases({ operands: terms }: OperationTerm, operands: readonly Evaluator[]): [ValueType, Evaluate] {
  const isValue = (_: unknown, index: number): boolean => index % 2 === 1 || index === terms.length - 1;
  terms.forEach((term, index) => isValue(term, index) || checkType(term, operands[index], 'bool'));
  return [commonType(terms.filter(isValue), operands.filter(isValue)), firstCase(operands)];
}

/** `battery < 30` would hold everywhere. */
function checkShares({ operands: terms }: OperationTerm, operands: readonly Evaluator[]): void {
  const share = operands.findIndex(({ isShare }) => isShare);
  const percentage = operands.findIndex(({ value = 0 }) => value > 1);
  if (share < 0 || percentage < 0) return;
  throw faultIn(terms[percentage], `${quote(textOf(terms[share]))} is a share from 0 to 1. Write 0.3 for 30%.`);
}

function typedOperation(term: OperationTerm, operands: readonly Evaluator[]): [ValueType, Evaluate] {
  if (term.operator === '?') return typedCases(term, operands);
  const { takes, gives, arity, build } = OPERATORS.get(term.operator) ?? FUNCTIONS.get(term.operator)!;
  if (arity && (operands.length < arity[0] || operands.length > arity[1])) {
    const wanted = `${arity[1] > arity[0] ? 'at least ' : ''}${counted(arity[0], 'argument')}`;
    throw faultIn(term, `${term.operator} takes ${wanted}, not ${operands.length}.`);
  }
  if (takes !== 'alike') operands.forEach((operand, index) => checkType(term.operands[index], operand, takes));
  if (gives === 'bool') checkShares(term, operands);
  const widest = commonType(term.operands, operands);
  return [gives === 'widest' ? widest : gives, build(operands, term)];
}

function requirementOf(operator: string, operands: readonly Evaluator[]): Evaluator['requires'] {
  if (operator === '&') return operands.find(({ requires }) => requires)?.requires;
  if (operator !== '=') return undefined;
  const [slot, value] = [operands[0].slot ?? operands[1].slot, operands[0].value ?? operands[1].value];
  return slot === undefined || value === undefined ? undefined : { slot, value };
}

function readsOf(operands: readonly Evaluator[]): Evaluator['reads'] {
  let all: readonly number[] = [];
  for (const { reads } of operands) {
    if (!reads) return undefined;
    if (all.length === 0) all = reads;
    else for (const slot of reads) if (!all.includes(slot)) all = all.concat(slot);
    if (all.length > MOST_READS) return undefined;
  }
  return all;
}

function compileOperation(term: OperationTerm, operands: readonly Evaluator[]): Evaluator {
  const [type, evaluate] = typedOperation(term, operands);
  const depth = 1 + operands.reduce((deepest, operand) => Math.max(deepest, operand.depth), 0);
  const size = 1 + operands.reduce((sum, operand) => sum + operand.size, 0);
  if (depth > TERM_LIMITS.nesting + 1) throw tooDeep(term);
  if (size > TERM_LIMITS.size) {
    const message = `With its formulas written out, this has more than ${withCommas(TERM_LIMITS.size)} parts.`;
    throw new LimitError(pointedAt(term.source, term.span, `${message} Write it more simply.`));
  }
  const varies = operands.some((operand) => operand.varies);
  if (!varies) {
    // A part that has no value is an error only if it is reached: `N = 0 ? 0 : mod(5, N)` is fine.
    const value = attempt(() => evaluate([]));
    if (!(value instanceof InputError)) return constant(type, value);
  }
  return {
    type,
    evaluate,
    varies,
    reads: readsOf(operands),
    depth,
    size,
    requires: requirementOf(term.operator, operands),
  };
}

function meaningOf(term: NameTerm, scope: Scope): Evaluator {
  const meaning = scope.lookup(term);
  if (meaning) return meaning;
  const cure = suggestion(term.name, [...scope.names()]);
  throw faultIn(term, `Unknown ${term.quoted ? 'label' : 'name'} ${quote(term.name)}. ${cure}`);
}

function compileAny(term: Term, scope: Scope): Evaluator {
  if (term.kind === 'literal') return constant(term.type, term.value);
  if (term.kind === 'name') return meaningOf(term, scope);
  const operands = term.operands.map((operand) => compileAny(operand, scope));
  return compileOperation(term, operands);
}

/** Compiles a term, which must have the wanted type if one is given. An int will do for a double. */
export function compileTerm(term: Term, scope: Scope, wanted?: ValueType): Evaluator {
  const evaluator = compileAny(term, scope);
  if (wanted) checkType(term, evaluator, wanted);
  return evaluator;
}

/** The value of a term that may read no variable, such as the end of a range. */
export function constantValue(term: Term, scope: Scope, wanted?: ValueType): number {
  const { varies, evaluate } = compileTerm(term, scope, wanted);
  if (!varies) return evaluate([]);
  const culprit = namesIn(term).find((name) => meaningOf(name, scope).varies)!;
  throw faultIn(culprit, `${quote(culprit.name)} changes from state to state. Only constants can stand here.`);
}
