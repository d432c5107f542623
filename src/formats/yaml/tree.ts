import { InputError, LimitError } from '../../util/errors.js';
import { quote, withCommas } from '../../util/text.js';
import type { Source } from '../text.js';

export const MAX_DEPTH = 100;
/** How many values a file's aliases may stand for in all. One alias per edge of a large graph stays far below it. */
const MAX_ALIASED_VALUES = 20_000_000;
const MAX_VALUES = 60_000_000;
/** Readers make an object for each entry of the collection at hand. */
const MAX_ENTRIES = 2_000_000;

type Kind = 'plain' | 'quoted' | 'list' | 'map' | 'alias';
const KINDS: readonly Kind[] = ['plain', 'quoted', 'list', 'map', 'alias'];
const [PLAIN, QUOTED, LIST, MAP, ALIAS] = KINDS.keys();
const SLOTS = 3;

export function tooDeep(source: Source, offset: number): LimitError {
  const limit = `the limit of ${MAX_DEPTH} levels`;
  return new LimitError(`${source.place(offset)}: the nesting is deeper than ${limit}. Check the brackets.`);
}

/**
 * A YAML or JSON document as one array of nodes in reading order, so that a large file needs no object per value.
 * Scalars stay text: what `007` or `no` means is up to the reader. A map's children are its keys and values by turns.
 */
export class Tree {
  /**
   * Three slots per node: its kind; its offset in the text; and the offset where a scalar ends, the node after a
   * collection's last descendant, or the node that an alias stands for.
   */
  private slots = new Uint32Array(64 * SLOTS);
  /** The scalars that differ from their stretch of the text, through escapes or folded lines. */
  private readonly rewritten = new Map<number, string>();
  private readonly anchors = new Map<string, { node: number; values: number }>();
  private size = 0;
  private depth = 0;
  private aliased = 0;

  constructor(readonly source: Source) {}

  kind(node: number): Kind {
    return KINDS[this.slots[SLOTS * node]];
  }

  offset(node: number): number {
    return this.slots[SLOTS * node + 1];
  }

  /** For messages: `mission.yaml:7`, or in a caller's object `mission.model.edges[2]`. */
  place(node: number): string {
    if (!this.source.isObject) return this.source.place(this.offset(node));
    let path = this.source.file;
    for (let parent = 0; parent !== node;) {
      const children = this.children(parent);
      const index = children.findLastIndex((child) => child <= node);
      const key = this.kind(parent) === 'map' ? this.text(children[index - (index % 2)]) : undefined;
      path += key === undefined ? `[${index}]` : /^[a-z_]\w{0,79}$/i.test(key) ? `.${key}` : `[${quote(key)}]`;
      parent = children[index];
    }
    return path;
  }

  text(node: number): string {
    return this.rewritten.get(node) ?? this.source.text.slice(this.offset(node), this.slots[SLOTS * node + 2]);
  }

  /** The children of a collection, with aliases followed. */
  children(node: number): number[] {
    const { slots } = this;
    const children = [];
    const most = slots[SLOTS * node] === MAP ? 2 * MAX_ENTRIES : MAX_ENTRIES;
    for (let child = node + 1; child < slots[SLOTS * node + 2];) {
      if (children.length === most) throw this.tooMany(this.offset(node), MAX_ENTRIES, 'entries in one list or map');
      const kind = slots[SLOTS * child];
      const link = slots[SLOTS * child + 2];
      children.push(kind === ALIAS ? link : child);
      child = kind === LIST || kind === MAP ? link : child + 1;
    }
    return children;
  }

  addScalar(kind: 'plain' | 'quoted', start: number, end: number, text?: string): void {
    if (text !== undefined) this.rewritten.set(this.size, text);
    this.add(kind === 'plain' ? PLAIN : QUOTED, start, end);
  }

  open(kind: 'list' | 'map', offset: number): number {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.source, offset);
    return this.add(kind === 'list' ? LIST : MAP, offset, 0);
  }

  close(node: number): void {
    this.depth--;
    this.slots[SLOTS * node + 2] = this.size;
  }

  /** Names the node that `addNode` adds. The name is known only afterwards, so no node can contain itself. */
  addAnchored(name: string, addNode: () => void): void {
    const node = this.size;
    const before = this.size + this.aliased;
    addNode();
    const target = this.slots[SLOTS * node] === ALIAS ? this.slots[SLOTS * node + 2] : node;
    this.anchors.set(name, { node: target, values: this.size + this.aliased - before });
  }

  addAlias(name: string, offset: number): void {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const cure = 'Define it above with &, or put the text in quotes.';
      throw new InputError(`${this.source.place(offset)}: the alias ${quote(`*${name}`)} has no anchor. ${cure}`);
    }
    this.aliased += anchor.values;
    if (this.aliased > MAX_ALIASED_VALUES) throw this.tooMany(offset, MAX_ALIASED_VALUES, 'values behind its aliases');
    this.add(ALIAS, offset, anchor.node);
  }

  private tooMany(offset: number, limit: number, what: string): LimitError {
    const excess = `the file has more than the limit of ${withCommas(limit)} ${what}`;
    return new LimitError(`${this.source.place(offset)}: ${excess}. Use fewer.`);
  }

  private add(kind: number, offset: number, link: number): number {
    const slot = SLOTS * this.size;
    if (this.size === MAX_VALUES) throw this.tooMany(offset, MAX_VALUES, 'values');
    if (slot === this.slots.length) {
      const larger = new Uint32Array(2 * slot);
      larger.set(this.slots);
      this.slots = larger;
    }
    this.slots[slot] = kind;
    this.slots[slot + 1] = offset;
    this.slots[slot + 2] = link;
    return this.size++;
  }
}
