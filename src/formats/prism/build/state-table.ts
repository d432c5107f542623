import { shared } from '../../../util/arrays.js';
import type { ProgramBudget } from '../limits.js';

/** Numbers states, each a row of packed values, in the order in which they are first met. */
export class StateTable {
  count = 0;
  /** `width` words for each state. Growing replaces the array. */
  rows: Int32Array;
  /** Open addressing, at most half full. A slot holds a state's number plus 1. */
  private slots = new Int32Array(1024);

  constructor(
    private readonly width: number,
    private readonly budget: ProgramBudget,
  ) {
    this.rows = shared<Int32Array>(Int32Array, (this.slots.length / 2) * width);
  }

  /** The number of the state that starts at `start` in `words`. */
  numberOf(words: Int32Array, start: number): number {
    const { rows, slots, width } = this;
    const last = slots.length - 1;
    for (let slot = this.hashOf(words, start) & last; ; slot = (slot + 1) & last) {
      const state = slots[slot] - 1;
      if (state < 0) return this.add(words, start, slot);
      let word = 0;
      while (word < width && rows[state * width + word] === words[start + word]) word++;
      if (word === width) return state;
    }
  }

  /** Mixes each word as MurmurHash3's last step does. */
  private hashOf(words: Int32Array, start: number): number {
    let hash = 0;
    for (let word = start; word < start + this.width; word++) {
      hash ^= words[word];
      hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
      hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
    }
    return hash ^ (hash >>> 16);
  }

  private add(words: Int32Array, start: number, slot: number): number {
    const { width, budget } = this;
    const state = this.count++;
    budget.check('states', this.count);
    budget.check('bytes', 4 * width * this.count);
    for (let word = 0; word < width; word++) this.rows[state * width + word] = words[start + word];
    this.slots[slot] = this.count;
    if (2 * this.count === this.slots.length) this.grow();
    return state;
  }

  private grow(): void {
    const rows = shared<Int32Array>(Int32Array, 2 * this.rows.length);
    rows.set(this.rows);
    const slots = new Int32Array(2 * this.slots.length);
    const last = slots.length - 1;
    for (let state = 0; state < this.count; state++) {
      let slot = this.hashOf(rows, state * this.width) & last;
      while (slots[slot] !== 0) slot = (slot + 1) & last;
      slots[slot] = state + 1;
    }
    [this.rows, this.slots] = [rows, slots];
  }
}
