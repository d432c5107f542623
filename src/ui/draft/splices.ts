// Changes one value of a YAML or JSON text, and leaves every other character as it is. The library can write a whole
// document back, but that moves comments, folds lines and respaces brackets.
import { isAlias, isCollection, isMap, isNode, isPair, isScalar, stringify } from 'yaml';
import type { Pair, ParsedNode, YAMLMap, YAMLSeq } from 'yaml';
import { InputError } from '../../util/errors.js';
import { contentAt, contentOf, parseLeniently, parseStrictly, type KeyPath } from './document.js';

export type Written = string | number | readonly Written[] | { readonly [key: string]: Written };

type Entry = ParsedNode | Pair<ParsedNode, ParsedNode | null>;
type Holder = YAMLMap.Parsed | YAMLSeq.Parsed;
/** What a value is written in: indented YAML, YAML's brackets, or JSON. */
type Notation = 'block' | 'flow' | 'json';

const isList = (value: Written): value is readonly Written[] => Array.isArray(value);

function textOf(value: Written, notation: Notation): string {
  const inner = notation === 'json' ? notation : 'flow';
  if (typeof value === 'number') return String(value);
  if (isList(value)) return `[${value.map((item) => textOf(item, inner)).join(', ')}]`;
  if (typeof value === 'object') {
    const pairs = Object.entries(value).map(([key, item]) => `${textOf(key, inner)}: ${textOf(item, inner)}`);
    return `{ ${pairs.join(', ')} }`;
  }
  const needsQuotes = notation === 'json' || /\p{Cc}/u.test(value) || (notation === 'flow' && /[[\]{},]/.test(value));
  return needsQuotes ? JSON.stringify(value) : stringify(value, { lineWidth: 0, blockQuote: false }).trimEnd();
}

function nested(path: KeyPath, value: Written): Written {
  return path.reduceRight<Written>((inner, key) => (typeof key === 'number' ? [inner] : { [key]: inner }), value);
}

/** The new lines of indented YAML that give a path its value. */
function linesOf([key, ...rest]: KeyPath, value: Written, column: number): string {
  const indent = `\n${' '.repeat(column)}`;
  if (typeof key === 'number') return `${indent}- ${textOf(nested(rest, value), 'block')}`;
  const tail = rest.length > 0 ? linesOf(rest, value, column + 2) : ` ${textOf(value, 'block')}`;
  return `${indent}${textOf(key, 'flow')}:${tail}`;
}

function entryOf(holder: Holder, key: string | number): Entry | undefined {
  if (isMap(holder)) return holder.items.find((pair) => isScalar(pair.key) && pair.key.value === key);
  return typeof key === 'number' ? holder.items[key] : undefined;
}

const valueOf = (entry: Entry): ParsedNode | null => (isPair(entry) ? entry.value : entry);
const startOf = (entry: Entry): number => (isPair(entry) ? entry.key : entry).range[0];
const isBlank = (node: ParsedNode | null): boolean => !node || node.range[0] === node.range[1];

function refuse(): never {
  throw new InputError(
    "This part of the mission is an alias, or has an unusual form. Change it in the mission's text.",
  );
}

/** One text, parsed. Each change returns a new text. */
class Splicer {
  private readonly root: ParsedNode | null;
  private readonly isJson: boolean;

  constructor(private readonly text: string) {
    this.root = parseStrictly(text).contents;
    this.isJson = /^\s*\{\s*"/.test(text);
  }

  set(path: KeyPath, value: Written): string {
    const { holder, entry, rest } = this.find(path);
    if (!entry) return this.add(holder, rest, value);
    const [node, inner] = [valueOf(entry), rest.slice(1)];
    if (isPair(entry) && !holder.flow && isBlank(node)) {
      const end = this.endOf(entry);
      if (inner.length === 0) return this.splice(end, end, ` ${textOf(value, 'block')}`);
      return this.afterLine(end, linesOf(inner, value, this.columnOf(startOf(entry)) + 2));
    }
    if (!node) return refuse();
    // The first line of a block scalar can have a comment.
    const comment = isScalar(node) && /^[|>]\S*([ \t]+#.*)/.exec(this.text.slice(...node.range.slice(0, 2)))?.[1];
    const written = textOf(nested(inner, value), this.notationOf(holder));
    return this.splice(node.range[0], this.endOf(node), written + (comment || ''));
  }

  remove(path: KeyPath): string {
    const { text } = this;
    const { holder, entry, rest } = this.find(path);
    if (!entry || rest.length > 1) return text;
    const entries: Entry[] = holder.items;
    const [before, next] = [-1, 1].map((step) => entries[entries.indexOf(entry) + step] as Entry | undefined);
    const [start, end] = [startOf(entry), this.endOf(entry)];
    if (!holder.flow) {
      const from = isMap(holder) ? start : text.lastIndexOf('-', start - 1);
      const lineStart = from - this.columnOf(from);
      const sharesLine = text.slice(lineStart, from).trim() !== '';
      if (!sharesLine) return this.splice(lineStart, this.lineEnd(end) + 1, '');
      return next ? this.splice(from, startOf(next), '') : refuse();
    }
    const comma = /^\s*,\s*/.exec(text.slice(end))?.[0];
    if (comma) return this.splice(start, end + comma.length, '');
    const from = before && this.endOf(before);
    return this.splice(from && !text.slice(from, start).includes('#') ? from : start, end, '');
  }

  rename(path: KeyPath, name: string): string {
    const { holder, entry, rest } = this.find(path);
    if (!isPair(entry) || rest.length > 1) return refuse();
    const [start, end] = entry.key.range;
    return this.splice(start, end, textOf(name, this.isJson ? this.notationOf(holder) : 'flow'));
  }

  /** The deepest collection on a path, its entry if it has one, and the path from that collection on. */
  private find(path: KeyPath): { holder: Holder; entry?: Entry; rest: KeyPath } {
    let holder = isCollection(this.root) ? this.root : refuse();
    for (let depth = 0; ; depth++) {
      const entry = entryOf(holder, path[depth]);
      const node = entry && valueOf(entry);
      const isLast = depth === path.length - 1;
      if (isAlias(node) && !isLast) refuse();
      if (isLast || !isCollection(node)) return { holder, entry, rest: path.slice(depth) };
      holder = node;
    }
  }

  private add(holder: Holder, path: KeyPath, value: Written): string {
    const [key, ...inner] = path;
    const entries: Entry[] = holder.items;
    const last = entries.at(-1);
    if (isMap(holder) === (typeof key === 'number')) refuse();
    if (!holder.flow) {
      const first = isMap(holder) ? startOf(entries[0]) : holder.range[0];
      return this.afterLine(this.endOf(last!), linesOf(path, value, this.columnOf(first)));
    }
    const notation = this.notationOf(holder);
    const written = (isMap(holder) ? `${textOf(key, notation)}: ` : '') + textOf(nested(inner, value), notation);
    if (!last) return this.splice(holder.range[0] + 1, holder.range[0] + 1, isMap(holder) ? ` ${written} ` : written);
    const [start, end] = [startOf(last), this.endOf(last)];
    const indent = this.text.slice(start - this.columnOf(start), start);
    const comment = /^[ \t]+#.*/.exec(this.text.slice(end))?.[0] ?? '';
    if (indent.trim() !== '') return this.splice(end, end, `, ${written}`);
    return this.splice(end, end + comment.length, `,${comment}\n${indent}${written}`);
  }

  /** Where an entry's own characters end, before any comment or blank. */
  private endOf(entry: Entry): number {
    if (isPair(entry)) {
      if (!isBlank(entry.value)) return this.endOf(entry.value!);
      const [, keyEnd] = entry.key.range;
      return keyEnd + (/^[ \t]*:/.exec(this.text.slice(keyEnd))?.[0].length ?? 0);
    }
    if (isCollection(entry) && !entry.flow) return this.endOf(entry.items.at(-1)!);
    return this.text.slice(0, entry.range[1]).trimEnd().length;
  }

  private notationOf(holder: Holder): Notation {
    return this.isJson ? 'json' : holder.flow ? 'flow' : 'block';
  }

  private columnOf(offset: number): number {
    return offset - (this.text.slice(0, offset).lastIndexOf('\n') + 1);
  }

  private lineEnd(offset: number): number {
    const end = this.text.indexOf('\n', offset);
    return end < 0 ? this.text.length : end;
  }

  private afterLine(offset: number, lines: string): string {
    return this.splice(this.lineEnd(offset), this.lineEnd(offset), lines);
  }

  private splice(start: number, end: number, written: string): string {
    return this.text.slice(0, start) + written + this.text.slice(end);
  }
}

function isSame(content: unknown, value: Written): boolean {
  if (typeof value !== 'object') return content === String(value);
  const entries = isList(value) ? [...value.entries()] : Object.entries(value);
  const size = Array.isArray(content) ? content.length : content instanceof Map ? content.size : -1;
  return size === entries.length && entries.every(([key, item]) => isSame(contentAt(content, [key]), item));
}

/** A change that did not come out as meant is refused, and never shown or saved. */
function checked(text: string, holds: (content: unknown) => boolean): string {
  const document = parseLeniently(text);
  return document.errors.length === 0 && holds(contentOf(document)) ? text : refuse();
}

/** Sets or adds a value, with whatever must hold it. An index past a list's end appends. Throws InputError. */
export function withValue(text: string, path: KeyPath, value: Written): string {
  const document = parseStrictly(text);
  if (isSame(contentAt(contentOf(document), path), value)) return text;
  const node: unknown = document.getIn(path, true);
  // A list is changed item by item, so that comments between its items stay.
  if (isList(value) && isNode(node) && isCollection(node) && !isMap(node) && node.items.length === value.length) {
    return value.reduce<string>((changed, item, index) => withValue(changed, [...path, index], item), text);
  }
  return checked(new Splicer(text).set(path, value), (content) => isSame(contentAt(content, path), value));
}

/** Removes a key or an item, with the comments on its own lines. Throws InputError. */
export function withoutValue(text: string, path: KeyPath): string {
  const isGone = (content: unknown): boolean =>
    typeof path.at(-1) === 'number' || contentAt(content, path) === undefined;
  return checked(new Splicer(text).remove(path), isGone);
}

/** Renames the last key of a path. Throws InputError. */
export function withKeyRenamed(text: string, path: KeyPath, name: string): string {
  const renamed = [...path.slice(0, -1), name];
  return checked(new Splicer(text).rename(path, name), (content) => contentAt(content, renamed) !== undefined);
}
