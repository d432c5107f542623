// The tokens of PRISM's language. They are read on demand, so that a term can stand inside a text of another kind.
import type { InputError } from '../util/errors.js';
import type { SourceText } from '../util/source.js';
import { quote } from '../util/text.js';
import { faultIn, type Excerpt } from './term.js';

export interface Lexeme extends Excerpt {
  readonly kind: 'word' | 'number' | 'quoted' | 'symbol' | 'end';
  /** As it was typed, with any quotes. */
  readonly text: string;
}

const GAP = /\s+|\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)/y;
const PATTERNS = [
  ['word', /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy],
  ['number', /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][-+]?\d+)?/y],
  ['quoted', /"[^"\r\n]*"/y],
  ['symbol', /<=>|=>|->|<=|>=|!=|==|&&|\.\.|[^]/uy],
] as const;

/** What to write in place of the habits of other languages. */
const HABITS = new Map([
  ['==', 'Write = to compare.'],
  ['&&', 'Write & for "and".'],
  ['and', 'Write & for "and".'],
  ['|', 'Write one | for "or".'],
  ['or', 'Write | for "or".'],
  ['not', 'Write ! for "not".'],
  ['%', 'Write mod(a, b) for a remainder, and 0.2 for 20%.'],
  ['"', 'This quote is never closed.'],
  // Text that was copied from a paper or a word processor.
  ...Object.entries({ '–—−': '-', '‘’′': "'", '“”': '"', '→': '->', '≤': '<=', '≥': '>=', '≠': '!=' }).flatMap(
    ([signs, plain]) => [...signs].map((sign) => [sign, `That sign is typeset. Type ${plain} instead.`] as const),
  ),
]);

export class TermScanner {
  /** The offset after the last token that was taken. */
  end: number;
  private readonly ahead: Lexeme[] = [];
  private position: number;

  constructor(
    readonly source: SourceText,
    start = 0,
  ) {
    this.end = this.position = start;
  }

  /** The next token, or a later one, without taking it. */
  peek(distance = 0): Lexeme {
    while (this.ahead.length <= distance) this.ahead.push(this.scan());
    return this.ahead[distance];
  }

  take(): Lexeme {
    const token = this.ahead.shift() ?? this.scan();
    this.end = token.span[1];
    return token;
  }

  /** Takes the next token if it is this one. */
  accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.take();
    return true;
  }

  expect(text: string, wanted = quote(text)): Lexeme {
    if (this.peek().text !== text) throw this.unexpected(wanted);
    return this.take();
  }

  /** From the start of `first` to the end of the last token taken. */
  since(first: Excerpt): Excerpt {
    return { source: this.source, span: [first.span[0], this.end] };
  }

  /** The error that the next token is not what was wanted. */
  unexpected(wanted: string): InputError {
    const token = this.peek();
    if (token.kind === 'end') {
      return faultIn({ ...token, span: [this.end, this.end] }, `Expected ${wanted}, but the text ends here.`);
    }
    const found = token.kind === 'quoted' ? `the label ${quote(token.text.slice(1, -1))}` : quote(token.text);
    return faultIn(token, `Expected ${wanted}, but found ${found}. ${HABITS.get(token.text) ?? ''}`.trimEnd());
  }

  private scan(): Lexeme {
    const { source } = this;
    for (let gap = this.match(GAP); gap !== undefined; gap = this.match(GAP)) {
      if (!gap.startsWith('/*') || (gap.length >= 4 && gap.endsWith('*/'))) continue;
      const start = this.position - gap.length;
      throw faultIn({ source, span: [start, start + 2] }, 'This comment is never closed. End it with */.');
    }
    const start = this.position;
    for (const [kind, pattern] of PATTERNS) {
      const text = this.match(pattern);
      if (text !== undefined) return { kind, text, source, span: [start, this.position] };
    }
    return { kind: 'end', text: '', source, span: [start, start] };
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.source.text)?.[0];
    if (text !== undefined) this.position += text.length;
    return text;
  }
}
