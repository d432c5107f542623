import { nameFault } from '../../model/rules.js';
import type { Problems } from '../../util/problems.js';
import { nearest, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { ANY_NUMBER, decimalCommaFault, numberFault, parseNumber, type Range } from '../numbers.js';
import type { Tree } from './tree.js';

const NULL_WORDS = new Set(['', '~', 'null', 'Null', 'NULL']);

/**
 * One value of a document, read as whatever its reader expects. Where it is something else, the method records an
 * error with file, line and subject, and returns undefined or nothing to loop over, so that reading goes on.
 */
export class Value {
  constructor(
    private readonly tree: Tree,
    private readonly node: number,
    /** What messages call it: `cost of action "go" of state "dock"`. */
    readonly subject: string,
    readonly problems: Problems,
    /** The node whose line messages give: a map's value goes by its key. */
    private readonly head = node,
  ) {}

  get file(): string {
    return this.tree.source.file;
  }

  get line(): number {
    return this.tree.source.line(this.tree.offset(this.head));
  }

  get place(): string {
    return this.tree.place(this.head);
  }

  /** Whether paths in it lead from the working directory: an object and a pipe have no folder of their own. */
  get isFolderless(): boolean {
    return this.tree.source.isObject || /^\/(dev\/(stdin$|fd\/)|proc\/\w+\/fd\/)/.test(this.file);
  }

  get isMap(): boolean {
    return this.tree.kind(this.node) === 'map';
  }

  get isList(): boolean {
    return this.tree.kind(this.node) === 'list';
  }

  get isNull(): boolean {
    return this.tree.kind(this.node) === 'plain' && NULL_WORDS.has(this.tree.text(this.node));
  }

  /** The text of a scalar, with no complaint about anything else. */
  get scalar(): string | undefined {
    return this.isMap || this.isList ? undefined : this.tree.text(this.node);
  }

  /** The same value under another subject. */
  called(subject: string): Value {
    return new Value(this.tree, this.node, subject, this.problems, this.head);
  }

  message(text: string): string {
    return `${this.place}: ${this.subject && `${this.subject}: `}${text}`;
  }

  error(text: string): undefined {
    this.problems.error(this.message(text));
    return undefined;
  }

  warn(text: string): void {
    this.problems.warnings.push(this.message(text));
  }

  text(): string | undefined {
    if (this.isNull && this.scalar === '') return this.unexpected('text');
    return this.scalar ?? this.unexpected('text', ' Put it in quotes if it starts with a bracket.');
  }

  name(): string | undefined {
    const name = this.scalar ?? this.unexpected('a name');
    const fault = name !== undefined && nameFault(name);
    return fault ? this.error(fault) : name;
  }

  number(range: Range = ANY_NUMBER): number | undefined {
    const text = this.scalar || this.unexpected('a number');
    if (text === undefined) return undefined;
    const value = parseNumber(text);
    return range.holds(value) ? value : this.error(numberFault(text, range));
  }

  flag(): boolean | undefined {
    const text = this.scalar?.trim() ?? '';
    if (/^(true|yes|y|on)$/i.test(text)) return true;
    if (/^(false|no|n|off)$/i.test(text)) return false;
    return Number.isInteger(parseNumber(text)) ? parseNumber(text) !== 0 : this.unexpected('true or false');
  }

  /** One of some words, in any letter case. */
  word<Word extends string>(words: readonly Word[]): Word | undefined {
    const text = this.text()?.trim();
    if (text === undefined) return undefined;
    const word = words.find((candidate) => candidate === text.toLowerCase());
    return word ?? this.error(`${quote(text)} is not known. ${suggestion(text, words)}`);
  }

  items(): Value[] {
    if (this.isList) return this.tree.children(this.node).map((node) => this.child(node, this.subject));
    if (!this.isNull) this.unexpected('a list');
    return [];
  }

  /** The items of a list, or else the value itself. */
  oneOrMore(): Value[] {
    return this.isList || this.isNull ? this.items() : [this];
  }

  /** A list of `fewest` to `most` numbers. `form` shows one, such as `[x, y]`. */
  numbers(form: string, fewest: number, most = fewest): number[] | undefined {
    if (!this.isList) return this.unexpected(form);
    const items = this.items();
    const split = items.flatMap((item) => item.commaNumber() ?? []);
    if (split.length > 0 && !items.some((item) => item.scalar?.includes('.'))) {
      // In [0,5, 1] the commas are not all spaced alike, and joining the tight ones gives a right length too.
      const isUneven = items.slice(1).some((item) => !item.followsComma);
      if (items.length > most || (isUneven && items.length - split.length >= fewest)) {
        const cure = `Expected ${form}, with a space after each comma between numbers.`;
        return this.error(`${decimalCommaFault(split[0])} ${cure}`);
      }
    }
    if (items.length < fewest || items.length > most) {
      return this.error(`expected ${form}, but found ${items.length} numbers.`);
    }
    const numbers = items.map((item) => item.number());
    return numbers.every((number) => number !== undefined) ? numbers : undefined;
  }

  /** A map whose keys are the user's names for things of one kind, such as states. */
  entries(noun: string, owner = ''): Map<string, Value> {
    const entries = this.pairs((key) => `${noun} ${quote(key)}${owner && ` of ${owner}`}`);
    for (const [key, value] of entries) {
      const fault = nameFault(key);
      if (fault) value.error(fault);
    }
    return entries;
  }

  /** A map whose keys the format defines. With `known`, any other key is an error. */
  fields(known?: readonly string[]): Fields {
    const fields = new Fields(
      this,
      this.pairs(
        (key) => (this.subject ? `${key} of ${this.subject}` : key),
        (key) => `key ${quote(key)}`,
      ),
    );
    if (known) fields.allowOnly(known);
    return fields;
  }

  /** A value in a map, with no complaint if this is not a map. It is for telling formats apart. */
  peek(key: string): Value | undefined {
    const children = this.isMap ? this.tree.children(this.node) : [];
    const at = children.findIndex((node, index) => index % 2 === 0 && this.child(node, '').scalar === key);
    return at < 0 ? undefined : this.child(children[at + 1], key, children[at]);
  }

  private child(node: number, subject: string, head = node): Value {
    return new Value(this.tree, node, subject, this.problems, head);
  }

  private unexpected(expected: string, cure = ''): undefined {
    const found = this.isMap
      ? 'keys and values'
      : this.isList
        ? 'a list'
        : this.scalar
          ? quote(this.scalar)
          : 'nothing';
    return this.error(`expected ${expected}, but found ${found}.${cure || (this.isNull ? ' Fill it in.' : '')}`);
  }

  private get followsComma(): boolean {
    return this.tree.source.text[this.tree.offset(this.node) - 1] === ',';
  }

  /** `1,5`, if this is the 5 of it. Inside brackets YAML splits a number at its decimal comma. */
  private commaNumber(): string | undefined {
    const offset = this.tree.offset(this.node);
    const { text } = this.tree.source;
    if (!this.followsComma || !/^\d+([eE][+-]?\d+)?$/.test(this.scalar ?? '')) return undefined;
    const whole = /(?<![\w.])-?\d+,$/.exec(text.slice(Math.max(0, offset - 20), offset));
    return whole ? whole[0] + this.scalar : undefined;
  }

  /** `named` is for messages about a key that has not been found to be one of the format's own. */
  private pairs(subjectOf: (key: string) => string, named = subjectOf): Map<string, Value> {
    const pairs = new Map<string, Value>();
    if (!this.isMap) {
      const cure = /:\S/.test(this.scalar ?? '') ? ' Put a space after each colon.' : '';
      if (!this.isNull) this.unexpected('keys and values', cure);
      return pairs;
    }
    const children = this.tree.children(this.node);
    const merged: Value[] = [];
    for (let index = 0; index < children.length; index += 2) {
      const head = this.child(children[index], this.subject);
      const key = head.scalar ?? head.unexpected('a name as the key');
      if (key === undefined) continue;
      const value = this.child(children[index + 1], subjectOf(key), head.node);
      const split = value.scalar === '' && head.commaNumber();
      if (split) head.error(decimalCommaFault(split));
      else if (key === '<<' && this.tree.kind(head.node) === 'plain') merged.push(value);
      else if (!pairs.has(key)) pairs.set(key, value);
      else
        value
          .called(named(key))
          .error(`it is defined twice, first on line ${pairs.get(key)!.line}. Remove or rename one.`);
    }
    for (const base of merged.flatMap((value) => value.oneOrMore())) {
      for (const [key, value] of base.pairs(subjectOf, named)) if (!pairs.has(key)) pairs.set(key, value);
    }
    return pairs;
  }
}

function cureFor(key: string, value: Value, known: readonly string[]): string {
  if (/:\S/.test(key)) return 'Put a space after the colon.';
  const mayBeSplitOff = value.scalar === '' && nearest(key, known) === undefined;
  return suggestion(key, known) + (mayBeSplitOff ? ' Inside braces, text that has a comma needs quotes.' : '');
}

/** The settings in a map, by key. */
export class Fields {
  /** The keys that were probably meant by unknown ones. Their absence has been reported with those. */
  private readonly misspelt = new Set<string>();

  /** Among known keys, one with nothing after it is not absent: it may be where the file was cut short. */
  private isStrict = false;

  constructor(
    readonly owner: Value,
    private readonly values: Map<string, Value>,
  ) {}

  get keys(): string[] {
    return [...this.values.keys()];
  }

  /** An optional setting. One that is null counts as absent. */
  get(key: string): Value | undefined {
    const value = this.getName(key);
    return value?.isNull && value.scalar !== '' ? undefined : value;
  }

  /** An optional name, for which `null` is as good as any other word. */
  getName(key: string): Value | undefined {
    const value = this.values.get(key);
    return value?.scalar === '' && !(this.isStrict && value.isNull) ? undefined : value;
  }

  /** A setting that must be there. `example` shows a value for it. */
  need(key: string, example = '...'): Value | undefined {
    const value = this.values.get(key);
    if (value || this.misspelt.has(key) || !(this.owner.isMap || this.owner.isNull)) return value;
    return this.owner.error(`"${key}" is missing. Add "${key}: ${example}".`);
  }

  allowOnly(known: readonly string[], where = ''): void {
    this.isStrict = true;
    const allowed = new Set(known);
    for (const [key, value] of this.values) {
      if (allowed.has(key)) continue;
      const cure = cureFor(key, value, known);
      value.called(this.owner.subject).error(`unknown key ${quote(key)}${where}. ${cure}`);
      this.misspelt.add(nearest(key.split(':')[0], known) ?? key);
      this.values.delete(key);
    }
  }
}
