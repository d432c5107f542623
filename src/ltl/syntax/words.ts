import { distance } from 'fastest-levenshtein';
import { nearest as nearestName } from '../../util/suggest.js';
import type { StateScope } from '../comparison.js';
import { printName, shortened } from '../print.js';
import { isPatternName } from './patterns.js';
import { CONSTANT_WORDS } from './tokens.js';

/** The names that a model declares. */
export interface Labels {
  has: (name: string) => boolean;
  keys: () => Iterable<string>;
  /** The variables that a formula may compare. */
  readonly variables?: StateScope;
  /** Its places and states, which are names wherever a word has no other meaning. Only `listed` ones are suggested. */
  readonly places?: { has: (name: string) => boolean; readonly listed: readonly string[] };
}

const LABELS_LISTED = 12;

/** The label that a name stands for. The same accented letter can be encoded in two ways. */
function labelNamed(name: string, labels: Pick<Labels, 'has'>): string | undefined {
  return [name, name.normalize('NFC'), name.normalize('NFD')].find((spelling) => labels.has(spelling));
}

/** The label, or else the place or state, that a name stands for. */
export function knownName(name: string, labels: Labels): string | undefined {
  return labelNamed(name, labels) ?? (labels.places && labelNamed(name, labels.places));
}

/** The word, then what is left of it after each of its leading F, G and X. */
function endings(word: string): string[] {
  const leading = /^[FGX]{0,1000}/.exec(word)![0].length;
  return Array.from({ length: leading + 1 }, (_, count) => word.slice(count));
}

/**
 * Whether the first letter of a word is an operator. With a model it is so if the word is no name but ends in one, and
 * labels count before places. Without, Spot's rule applies: `Fa` is `F a`, and `F1` is a name.
 */
export function startsWithOperator(word: string, labels: Labels | undefined, splitsWords: boolean): boolean {
  if (!/^[FGX]/.test(word) || CONSTANT_WORDS.has(word)) return false;
  if (!labels) return splitsWords ? !/^.[0-9.-]/.test(word) : /^[FGX]+$/.test(word);
  const isKnown = (ending: string): boolean =>
    labelNamed(ending, labels) !== undefined || /^(true|false)$/.test(ending) || isPatternName(ending);
  // A mistyped F7 must not become "eventually place 7".
  const isPlace = (ending: string): boolean =>
    ending === '' || ((ending === word || !/^\d/.test(ending)) && knownName(ending, labels) !== undefined);
  const known = endings(word).findIndex(isKnown);
  return (known >= 0 ? known : endings(word).findIndex(isPlace)) > 0;
}

function someOf(names: readonly string[]): string {
  const listed = names.slice(0, LABELS_LISTED).map((name) => printName(shortened(name, 60)));
  return listed.join(', ') + (names.length > LABELS_LISTED ? ` and ${names.length - LABELS_LISTED} more` : '');
}

/** Why a name is refused, with the nearest label or place. */
export function unknownNameMessage(name: string, labels: Labels): string {
  const shown = shortened(name, 60);
  const declared = [...labels.keys()];
  const places = labels.places?.listed.filter((place) => !labels.has(place)) ?? [];
  const known = declared.concat(places);
  const problem = `the model has no label "${shown}"${places.length > 0 ? ', and no such place' : ''}.`;
  if (labels.variables?.get(name)) return `${shown} is a number. Compare it, as in ${shown} > 0.`;
  if (CONSTANT_WORDS.has(name)) {
    return `${problem} In a pattern, ${name} is a name. For the constant, write ${CONSTANT_WORDS.get(name)}.`;
  }
  const variable = nearestName(name, [...declared, ...(labels.variables?.names() ?? [])]);
  if (variable !== undefined && !labels.has(variable))
    return `${problem} Did you mean the variable "${shortened(variable, 60)}"?`;
  if (known.length === 0) return `${problem} It has no labels at all: declare some under "labels".`;
  const readings = endings(shown).filter(Boolean);
  const gaps = known.map((label) => {
    const lowered = label.slice(0, 120).toLowerCase();
    return Math.min(...readings.map((reading) => distance(reading.toLowerCase(), lowered)));
  });
  const nearest = known[gaps.indexOf(gaps.reduce((least, gap) => Math.min(least, gap)))];
  const lists = Object.entries({ labels: declared, places })
    .filter(([, names]) => names.length > 0)
    .map(([kind, names]) => `Its ${kind} are ${someOf(names)}.`);
  return `${problem} Did you mean "${shortened(nearest, 60)}"? ${lists.join(' ')}`;
}
