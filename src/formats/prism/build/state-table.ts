import { shared } from '../../../util/arrays.js';
import type { ProgramBudget } from '../limits.js';

const FIRST_SLOT_BITS = 4;
const MOST_LOAD = 0.75;

/** Numbers states, each a row of packed values, in the order in which they are first met. */
export class StateTable {
  count = 0;
  /** `width` words for each state. Growing replaces the array. */
  rows: Int32Array;
  /**
   * Open addressing, by the high bits of the hash. A slot has two words: a state's hash, and its number plus 1. So a
   * search reads hardly any row but the right one, and growing reads and writes in order.
   */
  private slots = new Int32Array(2 << FIRST_SLOT_BITS);
  private shift = 32 - FIRST_SLOT_BITS;
  /** How many states fit before the table has to grow, or is past a limit. */
  private capacity = 0;

  constructor(
    private readonly width: number,
    private readonly budget: ProgramBudget,
  ) {
    this.rows = shared<Int32Array>(Int32Array, 0);
  }

  numberOf(row: Int32Array): number {
    const { rows, slots, width } = this;
    const hash = hashOf(row);
    const last = slots.length - 2;
    for (let at = (hash >>> this.shift) << 1; ; at = (at + 2) & last) {
      const state = slots[at + 1] - 1;
      if (state < 0) return this.add(row, hash, at);
      if (slots[at] !== hash) continue;
      // Rows that differ only in their first word have different hashes.
      let word = 1;
      while (word < width && rows[state * width + word] === row[word]) word++;
      if (word === width) return state;
    }
  }

  private add(row: Int32Array, hash: number, at: number): number {
    const { width, slots } = this;
    const state = this.count++;
    slots[at] = hash;
    slots[at + 1] = this.count;
    if (state >= this.capacity) this.grow();
    const { rows } = this;
    for (let word = 0; word < width; word++) rows[state * width + word] = row[word];
    return state;
  }

  private grow(): void {
    const { budget, count, width } = this;
    budget.check('states', count);
    budget.check('bytes', 4 * width * count);
    if (this.capacity > 0) this.slots = doubled(this.slots, --this.shift);
    const slotCount = this.slots.length / 2;
    this.capacity = Math.min(MOST_LOAD * slotCount, budget.mostStates(4 * width));
    const rows = shared<Int32Array>(Int32Array, this.capacity * width);
    rows.set(this.rows);
    this.rows = rows;
  }
}

/** Mixes each word as MurmurHash3's last step does. Each step can be undone. */
function hashOf(row: Int32Array): number {
  let hash = 0;
  for (let word = 0; word < row.length; word++) {
    hash ^= row[word];
    hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  }
  return hash;
}

function doubled(old: Int32Array, shift: number): Int32Array<ArrayBuffer> {
  const slots = new Int32Array(2 * old.length);
  const last = slots.length - 2;
  for (let from = 0; from < old.length; from += 2) {
    if (old[from + 1] === 0) continue;
    let at = (old[from] >>> shift) << 1;
    while (slots[at + 1] !== 0) at = (at + 2) & last;
    slots[at] = old[from];
    slots[at + 1] = old[from + 1];
  }
  return slots;
}
