// Most of a program's expressions read few of its variables, so they give the same result in many states.
import type { Evaluator } from '../../../expression/evaluator.js';
import type { ValuationLayout } from '../../../model/valuations.js';
import type { ProgramBudget } from '../limits.js';
import type { StateCursor } from './cursor.js';

/** A key has the bits that are read from this many of a state's words. A slot has a key and its result's position. */
const KEY_WORDS = 3;
const SLOT_WORDS = 4;
/** A search ends after this many slots, so that keys which collide cannot make it slow. */
const MOST_PROBES = 16;
/** A memo with this many keys is given up if it has been of use less often than that. */
const TRIAL_KEYS = 2 ** 14;
/** What a key takes in the table, which is at least a quarter full, and what a result takes beside its own bytes. */
const KEY_BYTES = 4 * 4 * SLOT_WORDS;
const RESULT_BYTES = 64;

const NO_SLOTS = new Int32Array(SLOT_WORDS);

/** Per word of a state: the bits that the evaluators read. Undefined if they are unknown, or too many for a key. */
function bitsRead(evaluators: readonly Evaluator[], { variables }: ValuationLayout): Map<number, number> | undefined {
  const bits = new Map<number, number>();
  for (const { reads } of evaluators) {
    if (!reads) return undefined;
    for (const slot of reads) {
      const { word, mask, shift } = variables[slot];
      bits.set(word, (bits.get(word) ?? 0) | (mask << shift));
    }
  }
  return bits.size <= KEY_WORDS ? bits : undefined;
}

/** Remembers what some evaluators gave, by the bits of the state that they read. It is free to forget. */
export class Memo<T extends object> {
  private readonly row: Int32Array;
  // These are fields, not arrays, because `get` runs several times for each state.
  private readonly wordA: number;
  private readonly wordB: number;
  private readonly wordC: number;
  private readonly maskA: number;
  private readonly maskB: number;
  private readonly maskC: number;
  /** Open addressing, at most half full. Positions count from 1, and 0 marks a free slot. */
  private slots = NO_SLOTS;
  private results: (T | undefined)[] = [undefined];
  private positionOfTag: Map<number, number> | undefined = undefined;
  private keyCount = 0;
  private hits = 0;
  private isOpen: boolean;

  constructor(
    evaluators: readonly Evaluator[],
    { row, layout }: StateCursor,
    private readonly budget: ProgramBudget,
  ) {
    const bits = bitsRead(evaluators, layout);
    const [a = [0, 0], b = [0, 0], c = [0, 0]] = bits ?? [];
    this.row = row;
    [this.wordA, this.maskA] = a;
    [this.wordB, this.maskB] = b;
    [this.wordC, this.maskC] = c;
    this.isOpen = bits !== undefined;
  }

  /** The result for the state at hand, if it is known. */
  get(): T | undefined {
    const { row, slots } = this;
    const at = find(slots, row[this.wordA] & this.maskA, row[this.wordB] & this.maskB, row[this.wordC] & this.maskC);
    if (at < 0) return undefined;
    const position = slots[at + KEY_WORDS];
    if (position > 0) this.hits++;
    return this.results[position];
  }

  /**
   * Offers the result for the state at hand, which takes about this many bytes. Results with the same tag must be
   * equal. Only the first is kept, so that the processor's cache holds more of them.
   */
  set(result: T, bytes: number, tag?: number): void {
    if (!this.isOpen) return;
    const { row, results } = this;
    if (this.keyCount >= TRIAL_KEYS && this.hits < this.keyCount) return this.giveUp();
    let position = tag === undefined ? undefined : this.positionOfTag?.get(tag);
    if (!this.budget.mayRemember(KEY_BYTES + (position ? 0 : RESULT_BYTES + bytes))) return;
    if (!position) {
      position = results.push(result) - 1;
      if (tag !== undefined) (this.positionOfTag ??= new Map()).set(tag, position);
    }
    if (2 * SLOT_WORDS * ++this.keyCount > this.slots.length) this.grow();
    put(this.slots, row[this.wordA] & this.maskA, row[this.wordB] & this.maskB, row[this.wordC] & this.maskC, position);
  }

  private giveUp(): void {
    this.isOpen = false;
    this.slots = NO_SLOTS;
    this.results = [undefined];
    this.positionOfTag = undefined;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += SLOT_WORDS) {
      if (old[at + KEY_WORDS] > 0) put(this.slots, old[at], old[at + 1], old[at + 2], old[at + KEY_WORDS]);
    }
  }
}

/** Where the slot with this key starts, or else the free slot for it, or -1. */
function find(slots: Int32Array, a: number, b: number, c: number): number {
  const mixed = Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35);
  const last = slots.length - SLOT_WORDS;
  let at = (Math.imul(mixed ^ (mixed >>> 15), 0x2c1b3c6d) >>> Math.clz32(last)) & last;
  for (let probe = 0; probe < MOST_PROBES; probe++) {
    if ((slots[at] === a && slots[at + 1] === b && slots[at + 2] === c) || slots[at + KEY_WORDS] === 0) return at;
    at = (at + SLOT_WORDS) & last;
  }
  return -1;
}

function put(slots: Int32Array, a: number, b: number, c: number, position: number): void {
  const at = find(slots, a, b, c);
  if (at < 0) return;
  slots[at] = a;
  slots[at + 1] = b;
  slots[at + 2] = c;
  slots[at + KEY_WORDS] = position;
}
