// PRISM's expressions, with the precedence that its manual gives under "The PRISM Language: Expressions".
import type { SourceText } from '../util/source.js';
import { suggestion } from '../util/suggest.js';
import { quote } from '../util/text.js';
import { FUNCTIONS } from './operators.js';
import { TermScanner, type Lexeme } from './scanner.js';
import { faultIn, TERM_LIMITS, tooDeep, type Excerpt, type Term } from './term.js';

/** How strongly each kind of operator binds. */
const BINDING = {
  ...{ choice: 0, implication: 1, equivalence: 2, disjunction: 3, conjunction: 4, negation: 5 },
  ...{ equality: 6, relation: 7, sum: 8, product: 9, power: 10, minus: 11 },
} as const;

const INFIX = new Map<string, number>([
  ['?', BINDING.choice],
  ['=>', BINDING.implication],
  ['<=>', BINDING.equivalence],
  ['|', BINDING.disjunction],
  ['&', BINDING.conjunction],
  ...['=', '!='].map((symbol) => [symbol, BINDING.equality] as const),
  ...['<', '<=', '>=', '>'].map((symbol) => [symbol, BINDING.relation] as const),
  ...['+', '-'].map((symbol) => [symbol, BINDING.sum] as const),
  ...['*', '/'].map((symbol) => [symbol, BINDING.product] as const),
  ['^', BINDING.power],
]);

class TermParser {
  private nesting = 0;

  constructor(private readonly scanner: TermScanner) {}

  /** A term whose operators outside brackets bind at least this strongly. */
  term(weakest: number): Term {
    const first = this.scanner.peek();
    if (++this.nesting > TERM_LIMITS.nesting) throw tooDeep(first);
    let left = this.operand();
    for (;;) {
      const { text } = this.scanner.peek();
      const binding = INFIX.get(text);
      if (binding === undefined || binding < weakest) break;
      left = this.operation(text === '-' ? '+' : text, this.operandsAfter(left, text, binding), first);
    }
    this.nesting--;
    return left;
  }

  private operandsAfter(left: Term, operator: string, binding: number): Term[] {
    const { scanner } = this;
    const operands = [left];
    if (operator === '?') {
      while (scanner.accept('?')) {
        operands.push(this.term(BINDING.choice));
        scanner.expect(':', '":" and the value for the other case');
        operands.push(this.term(BINDING.implication));
      }
    } else if (operator === '&' || operator === '|' || binding === BINDING.sum) {
      while (INFIX.get(scanner.peek().text) === binding) {
        const sign = scanner.take();
        const operand = this.term(binding + 1);
        operands.push(sign.text === '-' ? this.operation('-', [operand], sign) : operand);
      }
    } else {
      scanner.take();
      operands.push(this.term(operator === '=>' ? binding : binding + 1));
    }
    return operands;
  }

  private operand(): Term {
    const { scanner } = this;
    const token = scanner.peek();
    const { source, span, text } = token;
    if (scanner.accept('!')) return this.operation('!', [this.term(BINDING.negation)], token);
    if (scanner.accept('-')) return this.operation('-', [this.term(BINDING.minus)], token);
    if (scanner.accept('(')) {
      const inner = this.term(BINDING.choice);
      scanner.expect(')');
      return inner;
    }
    if (token.kind === 'symbol' || token.kind === 'end') throw scanner.unexpected('a number, a name or "("');
    scanner.take();
    if (token.kind === 'number') return numberTerm(token);
    if (token.kind === 'quoted') return { kind: 'name', name: text.slice(1, -1), quoted: true, source, span };
    if (text === 'true' || text === 'false') {
      return { kind: 'literal', type: 'bool', value: Number(text === 'true'), source, span };
    }
    if (text === 'not' && scanner.peek().kind === 'word') throw faultIn(token, 'Write ! for "not".');
    return scanner.accept('(') ? this.call(token) : { kind: 'name', name: text, quoted: false, source, span };
  }

  /** The rest of `min(a, b)`, or of its older spelling, `func(min, a, b)`. */
  private call(first: Lexeme): Term {
    const { scanner } = this;
    const name = first.text === 'func' ? scanner.take() : first;
    if (!FUNCTIONS.has(name.text)) {
      const cure = suggestion(name.text, [...FUNCTIONS.keys()]);
      throw faultIn(name, `There is no function ${quote(name.text)}. ${cure}`);
    }
    if (name !== first) scanner.expect(',');
    const operands = [this.term(BINDING.choice)];
    while (scanner.accept(',')) operands.push(this.term(BINDING.choice));
    scanner.expect(')', '"," or ")"');
    return this.operation(name.text, operands, first);
  }

  private operation(operator: string, operands: Term[], first: Excerpt): Term {
    const excerpt = this.scanner.since(first);
    const depth = 1 + operands.reduce((most, term) => Math.max(most, term.kind === 'operation' ? term.depth : 0), 0);
    if (depth > TERM_LIMITS.nesting) throw tooDeep(excerpt);
    return { kind: 'operation', operator, operands, depth, ...excerpt };
  }
}

function numberTerm(token: Lexeme): Term {
  const value = Number(token.text);
  const type = /^\d+$/.test(token.text) ? 'int' : 'double';
  if (type === 'int' ? !Number.isSafeInteger(value) : !Number.isFinite(value)) {
    throw faultIn(token, 'This number is too large to be held exactly. Use a smaller one.');
  }
  return { kind: 'literal', type, value, source: token.source, span: token.span };
}

/**
 * Reads one term, and leaves the scanner at the first token that cannot continue it. With `weakest`, it also stops at
 * any operator that binds less strongly: `equality` reads `x + 1 = y` out of `x + 1 = y & z`.
 */
export function readTerm(scanner: TermScanner, weakest: keyof typeof BINDING = 'choice'): Term {
  return new TermParser(scanner).term(BINDING[weakest]);
}

/** Parses a text that is one term and nothing else. */
export function parseTerm(source: SourceText): Term {
  const scanner = new TermScanner(source);
  const term = readTerm(scanner);
  if (scanner.peek().kind !== 'end') throw scanner.unexpected('an operator or the end of the expression');
  return term;
}
