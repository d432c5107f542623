import { distance } from 'fastest-levenshtein';
import { printName, shortened } from '../print.js';
import { isPatternName } from './patterns.js';
import { CONSTANT_WORDS } from './tokens.js';

/** The names that a model declares. */
export type Labels = Pick<ReadonlyMap<string, unknown>, 'has' | 'keys'>;

const LABELS_LISTED = 12;

/** The label that a name stands for. The same accented letter can be encoded in two ways. */
export function labelNamed(name: string, labels: Labels): string | undefined {
  return [name, name.normalize('NFC'), name.normalize('NFD')].find((spelling) => labels.has(spelling));
}

/** The word, then what is left of it after each of its leading F, G and X. */
function endings(word: string): string[] {
  const leading = /^[FGX]{0,1000}/.exec(word)![0].length;
  return Array.from({ length: leading + 1 }, (_, count) => word.slice(count));
}

/**
 * Whether the first letter of a word is an operator. With a model it is so if the word is no label but ends in one.
 * Without, Spot's rule applies: `Fa` is `F a`, and `F1` is a name.
 */
export function startsWithOperator(word: string, labels: Labels | undefined, splitsWords: boolean): boolean {
  if (!/^[FGX]/.test(word) || CONSTANT_WORDS.has(word)) return false;
  if (!labels) return splitsWords ? !/^.[0-9.-]/.test(word) : /^[FGX]+$/.test(word);
  const isKnown = (ending: string): boolean =>
    ending === '' || labelNamed(ending, labels) !== undefined || /^(true|false)$/.test(ending) || isPatternName(ending);
  return endings(word).findIndex(isKnown) > 0;
}

/** Why a name is refused, with the nearest label. */
export function unknownNameMessage(name: string, labels: Labels): string {
  const shown = shortened(name, 60);
  const known = [...labels.keys()];
  const problem = `the model has no label "${shown}".`;
  if (known.length === 0) return `${problem} It has no labels at all: declare some under "labels".`;
  const readings = endings(shown).filter(Boolean);
  const gaps = known.map((label) => {
    const lowered = label.slice(0, 120).toLowerCase();
    return Math.min(...readings.map((reading) => distance(reading.toLowerCase(), lowered)));
  });
  const nearest = known[gaps.indexOf(gaps.reduce((least, gap) => Math.min(least, gap)))];
  const listed = known.slice(0, LABELS_LISTED).map((label) => printName(shortened(label, 60)));
  const more = known.length > LABELS_LISTED ? ` and ${known.length - LABELS_LISTED} more` : '';
  return `${problem} Did you mean "${shortened(nearest, 60)}"? Its labels are ${listed.join(', ')}${more}.`;
}
