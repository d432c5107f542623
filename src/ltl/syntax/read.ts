import { InputError, LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { flattened, propositionsOf, type Expression } from '../expression.js';
import { LIMITS } from '../limits.js';
import { print, shortened } from '../print.js';
import { LTL2BA, PRISM, SPOT, type Dialect } from './dialects.js';
import { parse, type Parsed } from './parser.js';
import { expandPatterns } from './patterns.js';
import { placed, type SourceText } from '../../util/source.js';
import { CONSTANT_WORDS } from './tokens.js';
import type { Labels } from './words.js';

export interface Reading {
  /** As it was written, patterns included. */
  readonly written: Expression;
  readonly warnings: string[];
}

export interface WrittenConjunct {
  readonly text: string;
  readonly ltl: Expression;
}

const SHOWN_LENGTH = 400;

/** Signs that a text was not written for a tool: a pattern, a single & or | for ltl2ba, and [] or <> for PRISM. */
const FOREIGN = new Map([
  [PRISM, /[a-z]\(|\[\]|<>/],
  [LTL2BA, /[a-z]\(|(?<![&|])[&|](?![&|])/],
]);

function checkLimit(source: SourceText, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new LimitError(placed(source, `the formula has more than ${withCommas(limit)} ${what}. Shorten it.`));
}

function checkSize(source: SourceText, root: Expression): void {
  checkLimit(source, root.size, LIMITS.expandedSize, 'operators once its patterns are written out');
  checkLimit(source, root.depth, LIMITS.nesting, 'levels of nesting once its patterns are written out');
}

/** How another tool reads the text, or undefined if it would refuse it. */
function rivalReading(source: SourceText, dialect: Dialect, labels: Labels | undefined): string | undefined {
  if (FOREIGN.get(dialect)?.test(source.text)) return undefined;
  try {
    const { root, lacksBrackets } = parse(source, { ...dialect, splitsWords: true }, labels);
    return lacksBrackets || root.size > LIMITS.expandedSize ? undefined : print(root);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function bracketWarnings(source: SourceText, parsed: Parsed, chosen: Dialect | undefined, labels?: Labels): string[] {
  const ours = print(parsed.root);
  const reading = `Rondo read this as ${shortened(ours, SHOWN_LENGTH)}`;
  if (parsed.lacksBrackets) return [`${reading}, since in PRISM's syntax X, F and G reach as far as they can.`];
  if (chosen) return [];
  return [...FOREIGN.keys()].flatMap((dialect) => {
    const theirs = rivalReading(source, dialect, labels);
    if (theirs === undefined || theirs === ours) return [];
    const cure = `Add brackets, or set syntax to ${dialect.title.toLowerCase()} if that is what you mean.`;
    return [`${reading} but ${dialect.title} would read ${shortened(theirs, SHOWN_LENGTH)}. ${cure}`];
  });
}

/** Without a model, nothing tells `Fridge` from `F ridge`. */
function splitWordWarnings({ splitWords }: Parsed): string[] {
  return [...new Set(splitWords)]
    .filter((word) => /^[FGX]\p{Ll}{3}/u.test(word))
    .map((word) => shortened(word))
    .map((word) => `Rondo read ${word} as ${word[0]} ${word.slice(1)}. If it is one name, write "${word}".`);
}

function hiddenPlaceWarnings({ hiddenPlaces }: Parsed): string[] {
  return [...new Set(hiddenPlaces)].map(
    (word) => `Rondo read ${word} as ${CONSTANT_WORDS.get(word)}. For the place of that name, write "${word}".`,
  );
}

/** Parses a formula within the limits. With no dialect chosen, it warns where the dialects differ. */
export function readFormula(source: SourceText, chosen?: Dialect, labels?: Labels): Reading {
  checkLimit(source, source.text.length, LIMITS.characters, 'characters');
  const parsed = parse(source, chosen ?? SPOT, labels);
  checkSize(source, parsed.root);
  checkLimit(source, propositionsOf([parsed.root]).length, LIMITS.propositions, 'propositions');
  const warnings = [
    ...bracketWarnings(source, parsed, chosen, labels),
    ...(labels ? hiddenPlaceWarnings(parsed) : splitWordWarnings(parsed)),
  ];
  return { written: parsed.root, warnings: warnings.map((warning) => placed(source, warning)) };
}

/** The plain LTL that a formula from `readFormula` stands for. */
export function expanded(written: Expression, source: SourceText): Expression {
  const root = expandPatterns(written, source);
  checkSize(source, root);
  return root;
}

/** The top-level conjuncts of a formula from `readFormula`: each in the user's words, and as plain LTL. */
export function conjunctsOf(written: Expression, source: SourceText): WrittenConjunct[] {
  return flattened('&', written).map((part) => ({
    text: part.span ? shortened(source.text.slice(...part.span), Infinity) : print(part),
    ltl: expanded(part, source),
  }));
}
