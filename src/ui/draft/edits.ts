// What the editor does to a mission. Each function takes its text and returns another, or throws InputError.
import { printName } from '../../ltl/print.js';
import { InputError } from '../../util/errors.js';
import { quote } from '../../util/text.js';
import { contentAt, contentOf, entriesOf, itemsOf, parseStrictly, type KeyPath } from './document.js';
import { FORMULA, INITIAL, LABELS, OPTIMIZE, outlineOf, ZONES, type PlacedSketch, type Sketch } from './outline.js';
import { withKeyRenamed, withoutValue, withValue, type Written } from './splices.js';

/** Where a mission can mention a label. `*` is any key or index. */
const MENTIONS: readonly KeyPath[] = [
  ...[FORMULA, OPTIMIZE, ['task', 'deadlines', '*', 'reach']],
  ...[['restart'], ['rescue', 'to'], ['jobs', '*', 'at'], ['penalties', '*', 'while']].map((at) => ['model', ...at]),
  ...['jobs', 'labels', 'zones', 'edges'].map((key) => ['model', key, '*', 'if']),
  ['model', 'states', '*', 'actions', '*', 'if'],
];
/** The patterns that ask the same of each of their arguments. */
const LISTS = ['patrol', 'tour', 'avoid', 'visit'];
/** A name in quotes, or a word that is not a pattern's. */
const NAME = /"(?:[^"\\]|\\.)*"|[\p{L}\d_]+(?![\p{L}\d_(])/gu;

function writtenNumbers({ kind, numbers }: Sketch): Written {
  return kind === 'polygon' ? numbers.flatMap((x, index) => (index % 2 ? [] : [[x, numbers[index + 1]]])) : numbers;
}

/** The first of `site1`, `site2`, ... that is free. */
export function freshName(stem: string, taken: readonly string[]): string {
  for (let number = 1; ; number++) if (!taken.includes(stem + number)) return stem + number;
}

/** `where` is a shape, or the name of a state. */
export function withLabel(text: string, name: string, where: Sketch | string): string {
  const label = typeof where === 'string' ? [where] : { [where.kind]: writtenNumbers(where) };
  return withValue(text, [...LABELS, name], label);
}

/** A new zone is one that the robot would rather go round. */
export function withZone(text: string, sketch: Sketch): string {
  return withValue(text, [...ZONES, outlineOf(text).zones.length], { [sketch.kind]: writtenNumbers(sketch), price: 4 });
}

export function withSketchMoved(text: string, sketch: PlacedSketch): string {
  return withValue(text, sketch.path, writtenNumbers(sketch));
}

export function withStart(text: string, where: Sketch | string): string {
  return withValue(text, INITIAL, typeof where === 'string' ? where : where.numbers);
}

/** Sets what a user typed. A number is written as one, and nothing removes the key. */
export function withTyped(text: string, path: KeyPath, typed: string): string {
  const value = typed.trim();
  if (value === '') return withoutValue(text, path);
  return withValue(text, path, String(Number(value)) === value ? Number(value) : value);
}

/** The formula with blanks for all that stands in quotes or brackets. The outermost brackets stay. */
function topLevelOf(formula: string): string {
  let depth = 0;
  return formula.replace(/"(?:[^"\\]|\\.)*"|./gs, (piece) => {
    if (piece === ')') depth--;
    const isShown = depth === 0 && piece.length === 1;
    if (piece === '(') depth++;
    return isShown ? piece : ' '.repeat(piece.length);
  });
}

/** Adds a pattern to the formula as one more thing to do. A patrol that is there already gets the new sites. */
export function withPattern(text: string, pattern: string, names: readonly string[]): string {
  const words = names.map(printName);
  const call = `${pattern}(${words.join(', ')})`;
  const formula = outlineOf(text).formula.trim();
  if (formula === '') return withValue(text, FORMULA, call);
  const top = topLevelOf(formula);
  // An operator that binds less tightly than & would take the new pattern for its operand.
  if (/[|>^]|\b(or|xor|implies|iff|[URWMV])\b|\\\//.test(top))
    return withValue(text, FORMULA, `(${formula}) & ${call}`);
  const earlier = LISTS.includes(pattern) && new RegExp(String.raw`(?<=(^|&)\s*${pattern}\() +(?=\))`).exec(top);
  if (!earlier) return withValue(text, FORMULA, `${formula} & ${call}`);
  const end = earlier.index + earlier[0].length;
  const listed = formula.slice(earlier.index, end).split(/\s*,\s*/);
  const added = words.flatMap((word) => (listed.includes(word) ? [] : `, ${word}`));
  return withValue(text, FORMULA, formula.slice(0, end) + added.join('') + formula.slice(end));
}

function pathsLike(content: unknown, [key, ...rest]: KeyPath): KeyPath[] {
  if (key === undefined) return [[]];
  const keys = key === '*' ? [...entriesOf(content).map(([name]) => name), ...itemsOf(content).keys()] : [key];
  return keys.flatMap((own) => pathsLike(contentAt(content, [own]), rest).map((path) => [own, ...path]));
}

/** Renames a label, and each mention of it. */
export function withLabelRenamed(text: string, from: string, to: string): string {
  const { labels, otherNames } = outlineOf(text);
  if (to === from) return text;
  if (to === '') throw new InputError('A name cannot be empty.');
  if ([...labels.map(({ name }) => name), ...otherNames].includes(to)) {
    throw new InputError(`The name ${quote(to)} is taken. Choose another.`);
  }
  const spellings = [from, printName(from), JSON.stringify(from)];
  let changed = withKeyRenamed(text, [...LABELS, from], to);
  const content = contentOf(parseStrictly(changed));
  for (const path of MENTIONS.flatMap((pattern) => pathsLike(content, pattern))) {
    const before = contentAt(content, path);
    if (typeof before !== 'string') continue;
    const isBareName = before === from && (path.at(-1) === 'to' || path.at(-1) === 'at');
    const after = before.replace(NAME, (word) => (spellings.includes(word) ? printName(to) : word));
    changed = withValue(changed, path, isBareName ? to : after);
  }
  return changed;
}
