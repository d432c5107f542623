import { InputError, LimitError } from '../../util/errors.js';
import { suggestion } from '../../util/suggest.js';
import { withCommas } from '../../util/text.js';
import { expression, PAST, proposition } from '../expression.js';
import type { BinaryOperator, Expression, StepBounds, UnaryOperator } from '../expression.js';
import { LIMITS } from '../limits.js';
import { shortened } from '../print.js';
import { boundsFault, bracketedBounds, comparedBounds } from './bounds.js';
import { PREFIX, type Dialect } from './dialects.js';
import { isPatternName, ROUND_NAMES } from './patterns.js';
import { errorAt, pointedAt, type SourceText, type Span } from '../../util/source.js';
import { BINARY_WORDS, CONSTANT_WORDS, PAST_WORDS, SINCE_WORDS, tokenize, UNARY_WORDS, type Token } from './tokens.js';
import { knownName, startsWithOperator, unknownNameMessage, type Labels } from './words.js';

export interface Parsed {
  readonly root: Expression;
  /** Whether the dialect's own tool would have asked for more brackets. */
  readonly lacksBrackets: boolean;
  /** The words whose first letter was read as an operator. */
  readonly splitWords: readonly string[];
  /** The words that were read as constants, although the model has a place of that name. */
  readonly hiddenPlaces: readonly string[];
}

/** Prefix notation spells these as single letters. */
const PREFIX_LETTERS = new Map<string, Pick<Token, 'kind' | 'value'>>([
  ['i', { kind: 'binary', value: '->' }],
  ['e', { kind: 'binary', value: '<->' }],
  ['t', { kind: 'constant', value: 'true' }],
  ['f', { kind: 'constant', value: 'false' }],
]);

/** Precedence climbing. A word is an operator or a name according to its position and to the model's labels. */
class Parser {
  private readonly tokens: Token[];
  private position = 0;
  /** Where the last token that was taken ends. */
  private end = 0;
  private nesting = 0;
  private lacksBrackets = false;
  private readonly splitWords: string[] = [];
  private readonly hiddenPlaces: string[] = [];
  /** How many calls of patterns are open. */
  private calls = 0;

  constructor(
    private readonly source: SourceText,
    private readonly dialect: Dialect,
    private readonly labels: Labels | undefined,
  ) {
    this.tokens = tokenize(source, labels?.variables).map((token) => {
      const letter = dialect === PREFIX && token.kind === 'word' && PREFIX_LETTERS.get(token.value);
      return !letter || (letter.kind === 'constant' && this.isLabel(token)) ? token : { ...token, ...letter };
    });
  }

  parse(): Parsed {
    const root = this.formula(0);
    if (this.isAt(')')) this.fail('this bracket closes nothing.');
    if (this.token.kind !== 'end') this.failAfterFormula();
    return { root, lacksBrackets: this.lacksBrackets, splitWords: this.splitWords, hiddenPlaces: this.hiddenPlaces };
  }

  private get token(): Token {
    return this.tokens[this.position];
  }

  private take(): Token {
    this.end = this.token.span[1];
    return this.tokens[this.position++];
  }

  private isAt(punctuation: string, ahead = 0): boolean {
    const token = this.tokens[this.position + ahead];
    return token.kind === 'punctuation' && token.value === punctuation;
  }

  private fail(message: string, span = this.token.span): never {
    throw errorAt(this.source, span, message);
  }

  private failAfterFormula(): never {
    if (this.dialect === PREFIX) this.fail('the formula is complete before this. Put an operator such as & in front.');
    if (this.isAt(',')) this.fail('a comma only separates the arguments of a pattern. Join formulas with & or |.');
    this.fail('expected an operator such as &, | or U here.');
  }

  private failTooDeep(span: Span): never {
    const message = `the formula is nested more than ${LIMITS.nesting} deep. Write it as several conjuncts.`;
    throw new LimitError(pointedAt(this.source, span, message));
  }

  private finished(node: Expression, start: number): Expression {
    if (node.depth > LIMITS.nesting) this.failTooDeep([start, this.end]);
    return { ...node, span: [start, this.end] };
  }

  private binaryOperator({ kind, value } = this.token): BinaryOperator | undefined {
    if (kind === 'word') return BINARY_WORDS.get(value);
    return kind === 'binary' ? (value as BinaryOperator) : undefined;
  }

  /** After a whole operand, `S` can only be "since". */
  private infixOperator(token = this.token): BinaryOperator | undefined {
    return this.binaryOperator(token) ?? (token.kind === 'word' ? SINCE_WORDS.get(token.value) : undefined);
  }

  /** A formula whose binary operators are of the given level or tighter. */
  private formula(loosest: number): Expression {
    if (++this.nesting > LIMITS.nesting) this.failTooDeep(this.token.span);
    const { levels, title } = this.dialect;
    const [start] = this.token.span;
    let left = this.operand(loosest);
    for (let op = this.infixOperator(); op; op = this.infixOperator()) {
      const level = levels.findIndex(({ operators }) => operators.includes(op));
      if (level < loosest) break;
      const { groups } = levels[level];
      const operands = [left];
      let bounds;
      do {
        this.take();
        bounds = this.takeBounds(op);
        operands.push(this.formula(groups === 'right' ? level : level + 1));
      } while ((op === '&' || op === '|') && this.infixOperator() === op);
      if (groups === 'none' && this.infixOperator()) this.fail(`${title} needs brackets to tell which comes first.`);
      left = this.finished(this.operation(op, operands, bounds), start);
    }
    this.nesting--;
    return left;
  }

  private operand(loosest: number): Expression {
    const [start] = this.token.span;
    const unary = this.takeUnary();
    if (unary) return this.finished(this.applied(unary, loosest), start);
    if (this.isAt('(')) return this.bracketed();
    const binary = this.dialect === PREFIX && (this.mayBePast() ? this.infixOperator() : this.binaryOperator());
    if (!binary) return this.finished(this.atom(), start);
    this.take();
    return this.finished(this.operation(binary, [this.formula(0), this.formula(0)]), start);
  }

  private startsOperand(token: Token): boolean {
    if (!this.binaryOperator(token)) return token.kind === 'punctuation' ? token.value === '(' : token.kind !== 'end';
    if (this.dialect === PREFIX) return true;
    return token.kind === 'word' && (this.isLabel(this.token) ? this.isLabel(token) : this.isName(token));
  }

  private isLabel({ value }: Token): boolean {
    return this.labels?.has(value) ?? false;
  }

  private isName(token: Token): boolean {
    return this.isLabel(token) || (this.labels?.places?.has(token.value) ?? false);
  }

  /** In prefix notation, only the model can tell a past operator from a name. */
  private mayBePast(): boolean {
    return this.dialect !== PREFIX || (this.labels !== undefined && !this.isName(this.token));
  }

  /** `H a` has the operator, and `H S a` and `H = 1` have a name. */
  private isPastOperator(hasOperand: boolean): boolean {
    const [next, after] = this.tokens.slice(this.position + 1, this.position + 3);
    if (next.kind === 'comparison')
      return this.labels !== undefined && !this.isName(this.token) && /^</.test(next.value);
    const isSince =
      this.dialect !== PREFIX && next.kind === 'word' && SINCE_WORDS.has(next.value) && this.startsOperand(after);
    return hasOperand && !isSince && this.mayBePast();
  }

  private takeUnary(): UnaryOperator | undefined {
    const { kind, value, span } = this.token;
    if (kind === 'unary') return this.take().value as UnaryOperator;
    if (this.isAt('(') && this.isAt(')', 1)) {
      this.position += 2;
      return 'X';
    }
    if (kind !== 'word') return undefined;
    const hasOperand = this.startsOperand(this.tokens[this.position + 1]);
    if (UNARY_WORDS.has(value) && (hasOperand || (value.length === 1 && !this.isName(this.token)))) {
      return UNARY_WORDS.get(this.take().value);
    }
    if (PAST_WORDS.has(value) && this.isPastOperator(hasOperand)) return PAST_WORDS.get(this.take().value);
    const isOperatorsOnly = hasOperand && /^[FGX]+$/.test(value);
    if (!isOperatorsOnly && !startsWithOperator(value, this.labels, this.dialect.splitsWords)) return undefined;
    this.splitWords.push(value);
    this.tokens[this.position] = { kind, value: value.slice(1), span: [span[0] + 1, span[1]] };
    return value[0] as UnaryOperator;
  }

  private applied(op: UnaryOperator, loosest: number): Expression {
    const { levels, temporalReach } = this.dialect;
    if (op === '!') return expression(op, [this.formula(levels.length)]);
    if (loosest > temporalReach) this.lacksBrackets = true;
    const bounds = this.takeBounds(op);
    const operand = this.formula(temporalReach);
    return this.operation(op, [operand], bounds);
  }

  /** A bound may be a constant of the model's program. */
  private takeBounds(op: string): StepBounds | undefined {
    const { kind, value, span } = this.token;
    if (kind !== 'bounds' && kind !== 'comparison') return undefined;
    this.take();
    const word = kind === 'comparison' && this.token.kind === 'word' ? this.take().value : '';
    const steps = /^\d+$/.test(word) ? Number(word) : (this.labels?.variables?.get(word)?.value ?? NaN);
    const bounds = kind === 'bounds' ? bracketedBounds(value) : comparedBounds(value, steps);
    const whole: Span = [span[0], this.end];
    const fault = boundsFault(op, bounds);
    if (fault) this.fail(fault, whole);
    if ((bounds.last === Infinity ? bounds.first : bounds.last) > LIMITS.stepBound) {
      const message = `a step bound can be at most ${withCommas(LIMITS.stepBound)}. Use a smaller one.`;
      throw new LimitError(pointedAt(this.source, whole, message));
    }
    return bounds;
  }

  /** An operator with its operands, which for a past one must not look ahead. */
  private operation(op: UnaryOperator | BinaryOperator, operands: Expression[], bounds?: StepBounds): Expression {
    const future = PAST.includes(op) ? operands.find((operand) => operand.looksAhead) : undefined;
    if (future)
      this.fail(
        `${op} looks at the past, so what it applies to cannot look ahead. Move this part outside it.`,
        future.span,
      );
    return bounds ? expression('bounded', operands, op, bounds) : expression(op, operands);
  }

  private bracketed(): Expression {
    const opening = this.take();
    const inner = this.formula(0);
    this.close(opening);
    return inner;
  }

  private close(opening: Token): void {
    if (this.token.kind === 'end') this.fail('this bracket is never closed.', opening.span);
    if (!this.isAt(')')) this.failAfterFormula();
    this.take();
  }

  private atom(): Expression {
    const { token } = this;
    const { kind, value } = token;
    if (kind === 'end') this.fail('the formula ends where a name or a bracket should follow.');
    if (kind === 'constant') return expression(this.take().value as 'true' | 'false');
    if (kind === 'compared') return this.compared(this.take());
    const isWord = kind === 'word' && (!BINARY_WORDS.has(value) || this.isName(token));
    if (!isWord && kind !== 'quoted') {
      const isPrefix = this.position === 0 && this.binaryOperator();
      this.fail(`expected a name or a bracket here.${isPrefix ? ' For prefix notation, set syntax to prefix.' : ''}`);
    }
    this.take();
    if (this.token.kind === 'comparison') return this.comparison(token);
    const constant = isWord && this.constantOf(token);
    if (constant) return expression(constant);
    return isWord && this.isAt('(') && this.isCall(value) ? this.call(value) : this.named(token);
  }

  /** A label hides any constant but `true` and `false`. In a pattern, so does a place, and `0` and `1` are names. */
  private constantOf(token: Token): 'true' | 'false' | undefined {
    const constant = CONSTANT_WORDS.get(token.value);
    if (!constant || constant === token.value) return constant;
    if (this.isLabel(token)) return undefined;
    if (this.calls > 0) return /^[01]$/.test(token.value) || this.isName(token) ? undefined : constant;
    if (this.isName(token)) this.hiddenPlaces.push(token.value);
    return constant;
  }

  /** After any other word, a blank and a bracket begin the next operand. */
  private isCall(word: string): boolean {
    return this.end === this.token.span[0] || isPatternName(word) || ROUND_NAMES.includes(word);
  }

  private named({ value, span }: Token): Expression {
    if (!this.labels) return proposition(value);
    return proposition(knownName(value, this.labels) ?? this.fail(unknownNameMessage(value, this.labels), span));
  }

  private call(name: string): Expression {
    const opening = this.take();
    this.calls++;
    const operands = this.isAt(')') ? [] : [this.formula(0)];
    while (this.isAt(',')) {
      this.take();
      operands.push(this.formula(0));
    }
    this.calls--;
    this.close(opening);
    return expression('call', operands, name);
  }

  /** A label of the same spelling wins. Spot's `a=1` and `a=0` serve for a Boolean. */
  private compared({ value, span }: Token): Expression {
    const { variables } = this.labels!;
    const [, name = '', digit] = /^(.*)=([01])$/.exec(value) ?? [];
    if (this.labels!.has(value)) return proposition(value);
    if (variables!.get(name)?.type === 'bool') {
      return digit === '1' ? proposition(name) : expression('!', [proposition(name)]);
    }
    const meaning = variables!.compile({ text: value });
    return meaning instanceof InputError ? this.fail(meaning.message.split('\n')[0], span) : proposition(value);
  }

  /** A comparison of something that is no variable is a label of that very spelling, or Spot's `a=1` and `a=0`. */
  private comparison(variable: Token): Expression {
    const relation = this.take().value;
    const value = this.token.kind === 'word' ? this.take().value : '';
    const whole = variable.value + relation + value;
    if (this.labels?.has(whole) || this.labels?.places?.has(whole)) return proposition(whole);
    const isBoolean = this.labels ? this.isLabel(variable) : this.dialect.splitsWords;
    if (isBoolean && relation === '=' && (value === '0' || value === '1')) {
      return value === '1' ? this.named(variable) : expression('!', [this.named(variable)]);
    }
    const variables = this.labels?.variables;
    if (variables) {
      const unknown = variables.get(variable.value) ? value : variable.value;
      const cure = unknown
        ? suggestion(unknown, variables.names())
        : 'Compare it with a number or another variable. For more, define a label with "if".';
      return this.fail(`this is no comparison of a variable. ${cure}`, [variable.span[0], this.end]);
    }
    const advice = `Give the model a label for it (in PRISM: label "name" = ${shortened(whole)};) and use that name.`;
    return this.fail(`Rondo knows a state's labels, not its variables. ${advice}`, [variable.span[0], this.end]);
  }
}

/** Reads a text in one dialect. Given `labels`, every name must be one of them. */
export function parse(source: SourceText, dialect: Dialect, labels?: Labels): Parsed {
  return new Parser(source, dialect, labels).parse();
}
