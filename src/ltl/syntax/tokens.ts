import { quote } from '../../util/text.js';
import type { StateScope } from '../comparison.js';
import { comparisonAt } from './comparisons.js';
import type { BinaryOperator, UnaryOperator } from '../expression.js';
import { errorAt, type SourceText, type Span } from '../../util/source.js';

export interface Token {
  /** A `comparison` is the sign alone, and `compared` a whole comparison of the model's variables. */
  readonly kind:
    'word' | 'quoted' | 'unary' | 'binary' | 'constant' | 'comparison' | 'compared' | 'bounds' | 'punctuation' | 'end';
  /** A word or a quoted name; for an operator, its spelling in the default syntax. */
  readonly value: string;
  readonly span: Span;
}

function spellings<T extends string>(table: Partial<Record<T, string>>): Map<string, T> {
  const entries = Object.entries(table) as [T, string][];
  return new Map(entries.flatMap(([meaning, list]) => list.split(' ').map((text) => [text, meaning])));
}

const SYMBOLS: readonly (readonly [Token['kind'], Map<string, string>])[] = [
  ['unary', spellings({ '!': '! ~ ¬', X: '○ ◯', F: '<> ◇ ◊ ♢ ⋄', G: '[] □ ◻ ⬜ ☐' })],
  [
    'binary',
    spellings({
      '&': '& && /\\ * ∧ ∩',
      '|': '| || \\/ + ∨ ∪',
      xor: '^ ⊕',
      '->': '-> --> => → ⟶ ⇒ ⟹',
      '<->': '<-> <--> <=> ↔ ⟷ ⇔ ⟺',
    }),
  ],
  ['constant', spellings({ true: '⊤', false: '⊥' })],
  ['comparison', spellings({ '=': '= ==', '!=': '!=', '<': '<', '<=': '<=', '>': '>', '>=': '>=' })],
  ['punctuation', spellings({ '(': '(', ')': ')', ',': ',' })],
];

/** The longest come first, so that `<->` is not read as `<`. */
const SYMBOLS_BY_LENGTH = SYMBOLS.flatMap(([kind, table]) =>
  [...table].map(([text, value]) => ({ kind, text, value })),
).sort((first, second) => second.text.length - first.text.length);

export const BINARY_WORDS = spellings<BinaryOperator>({
  U: 'U until',
  W: 'W',
  R: 'R V',
  M: 'M',
  xor: 'xor XOR',
  '&': 'and AND',
  '|': 'or OR',
  '->': 'implies',
});
export const UNARY_WORDS = spellings<UnaryOperator>({ '!': 'not NOT', X: 'X next', F: 'F eventually', G: 'G always' });
/** These are operators only where a name could not stand, so they are no keywords. */
export const PAST_WORDS = spellings<UnaryOperator>({ Y: 'Y previously', O: 'O once', H: 'H historically' });
export const SINCE_WORDS = spellings<BinaryOperator>({ S: 'S since' });
export const CONSTANT_WORDS = spellings({ true: 'true True TRUE tt 1', false: 'false False FALSE ff 0' });

export function isKeyword(word: string): boolean {
  return BINARY_WORDS.has(word) || UNARY_WORDS.has(word) || CONSTANT_WORDS.has(word);
}

/** Blanks include the invisible characters that come along when a formula is copied from a page. */
const BLANKS = /(?:\s|\p{Cf}|\p{Variation_Selector})*/uy;
const WORD = /[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.]*(?:-[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.]*)*/uy;
/** A number after a comparison may start with a sign or a point. */
const COMPARED_NUMBER = /(?=[-.])(?<=[<>=]\s*)-?\d*\.?\d+/y;
const QUOTED = /"((?:[^"\\]|\\.)*)"|'([^']*)'|[“„]([^“”]*)[“”]|‘([^’]*)’/suy;
const BOUNDS = /\[\s*(\d+\s*(?:(?::|,|\.\.)\s*\d*\s*)?)\]/y;

function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

function tokenAt(source: SourceText, start: number, variables?: StateScope): Token {
  const { text } = source;
  const token = (kind: Token['kind'], value: string, written: string): Token => {
    return { kind, value, span: [start, start + written.length] };
  };
  const compared = variables && comparisonAt(text, start, variables);
  if (compared) return token('compared', compared.replace(/\s/g, '').replace('==', '='), compared);
  const word = matchAt(WORD, text, start) ?? matchAt(COMPARED_NUMBER, text, start);
  if (word) return token('word', word[0], word[0]);
  const quoted = matchAt(QUOTED, text, start);
  if (quoted) return token('quoted', quoted[1]?.replace(/\\(["\\])/g, '$1') ?? quoted.slice(2).join(''), quoted[0]);
  const bounds = matchAt(BOUNDS, text, start);
  if (bounds) return token('bounds', bounds[0], bounds[0]);
  const symbol = SYMBOLS_BY_LENGTH.find((candidate) => text.startsWith(candidate.text, start));
  if (symbol) return token(symbol.kind, symbol.value, symbol.text);
  const [character] = text.slice(start, start + 2);
  let message = `"${character}" means nothing in a formula. If it is part of a name, put the name in double quotes.`;
  if ('"\'“„‘'.includes(character)) message = 'this quote is never closed.';
  if ('[]{}?'.includes(character)) {
    message = 'only round brackets group a formula. Of a PRISM query, write just what is between the square brackets.';
  }
  throw errorAt(source, [start, start + 1], message);
}

/** The tokens of any dialect, then one of kind `end`. Which words are operators is left to the parser. */
export function tokenize(source: SourceText, variables?: StateScope): Token[] {
  const tokens: Token[] = [];
  const control = source.text.search(/[^\P{Cc}\s]/u);
  if (control >= 0) {
    const problem = `there is a control character, ${quote(source.text[control])}. Remove it.`;
    throw errorAt(source, [control, control + 1], problem);
  }
  for (let end = 0; ;) {
    const start = end + matchAt(BLANKS, source.text, end)![0].length;
    if (start === source.text.length) return [...tokens, { kind: 'end', value: '', span: [end, end + 1] }];
    // What follows a sign is its step bound, or the rest of a comparison that is wrong in some way.
    const token = tokenAt(source, start, tokens.at(-1)?.kind === 'comparison' ? undefined : variables);
    tokens.push(token);
    end = token.span[1];
  }
}
