import { LIMITS } from '../../ltl/limits.js';
import { shortened } from '../../ltl/print.js';
import { InputError, LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import type { Source } from '../text.js';

const BLANKS = /\s*/y;
const COMMENT_EDGE = /\/\*|\*\//g;
const STRING_EDGE = /\\.|"/gs;
/** A header name, a section mark, an identifier or alias, a number, or any other character. Names may hold points. */
const TOKEN = /[A-Za-z_][\w.-]*:|--(?:BODY|END|ABORT)--|---|@?[A-Za-z_][\w.-]*|@[\w-]+|\d+|./suy;
const LARGEST_INTEGER = 2 ** 31 - 1;

/** The tokens of an automaton file, one at a time. HOA and ltl2dstar's format have the same. */
export class AutomatonScanner {
  /** The next token as written, or '' at the end of the file. */
  token = '';
  private items = 0;

  constructor(
    private readonly source: Source,
    /** Where the next token starts. */
    public offset = 0,
  ) {
    this.take();
  }

  /** A second scanner at the same place, for looking ahead. */
  fork(): AutomatonScanner {
    return new AutomatonScanner(this.source, this.offset);
  }

  fail(message: string, offset = this.offset): never {
    throw new InputError(`${this.source.place(offset)}: ${message}`);
  }

  failLimit(what: string): never {
    throw new LimitError(`${this.source.place(this.offset)}: the automaton has ${what}. Use a smaller one.`);
  }

  countItems(count: number): void {
    const limit = LIMITS.automatonItems;
    if ((this.items += count) > limit) this.failLimit(`more than ${withCommas(limit)} numbers, symbols and marks`);
  }

  failExpecting(what: string): never {
    if (this.token === '') this.fail(`the file ends where ${what} should follow. Is it cut short?`);
    if (this.token === '--ABORT--') this.fail('the tool that wrote this automaton gave up on it. Generate it again.');
    this.fail(`expected ${what}, but found ${shortened(this.token, 40)}.`);
  }

  take(): string {
    const { token } = this;
    const { text } = this.source;
    this.countItems(1);
    this.offset = this.afterBlanks(this.offset + token.length);
    TOKEN.lastIndex = this.offset;
    this.token = text[this.offset] === '"' ? this.stringAhead() : (TOKEN.exec(text)?.[0] ?? '');
    return token;
  }

  takeIf(token: string): boolean {
    return this.token === token && this.take() === token;
  }

  expect(token: string): void {
    if (!this.takeIf(token)) this.failExpecting(token);
  }

  get isAtInteger(): boolean {
    return /^\d/.test(this.token);
  }

  get isAtString(): boolean {
    return this.token.startsWith('"');
  }

  /** A whole number below `count`. */
  integer(what: string, count = LARGEST_INTEGER + 1): number {
    if (!this.isAtInteger) this.failExpecting(what);
    if (Number(this.token) >= count) {
      const range = count > 0 ? `the highest is ${count - 1}` : 'the header declares none';
      this.fail(`${shortened(this.token, 40)} is out of range for ${what}: ${range}.`);
    }
    return Number(this.take());
  }

  string(what: string): string {
    if (!this.isAtString) this.failExpecting(`${what} in double quotes`);
    return this.take().slice(1, -1).replace(/\\(.)/gs, '$1');
  }

  private stringAhead(): string {
    const { text } = this.source;
    STRING_EDGE.lastIndex = this.offset + 1;
    for (let edge = STRING_EDGE.exec(text); edge; edge = STRING_EDGE.exec(text)) {
      if (edge[0] === '"') return text.slice(this.offset, edge.index + 1);
    }
    this.fail('this quote is never closed.');
  }

  private afterBlanks(start: number): number {
    const { text } = this.source;
    for (let offset = start; ;) {
      BLANKS.lastIndex = offset;
      offset += BLANKS.exec(text)![0].length;
      if (text.startsWith('/*', offset)) offset = this.afterComment(offset);
      else if (text.startsWith('//', offset)) offset = text.indexOf('\n', offset) + 1 || text.length;
      else return offset;
    }
  }

  /** Comments nest. */
  private afterComment(start: number): number {
    COMMENT_EDGE.lastIndex = start;
    for (let depth = 0; ;) {
      const edge = COMMENT_EDGE.exec(this.source.text) ?? this.fail('this comment is never closed.', start);
      depth += edge[0] === '/*' ? 1 : -1;
      if (depth === 0) return COMMENT_EDGE.lastIndex;
    }
  }
}
