/** Up to this many keys, each has a slot of its own. Slots that are never written take no memory. */
const MOST_SLOTS = 2 ** 26;

/** A number above 0 for some keys of states, and 0 for all others. */
export class KeyTable {
  private readonly slots?: Uint32Array;
  private readonly entries = new Map<number, number>();

  /** Every key is below `keyCount`. */
  constructor(keyCount: number) {
    if (keyCount <= MOST_SLOTS) this.slots = new Uint32Array(keyCount);
  }

  get(key: number): number {
    return this.slots ? this.slots[key] : (this.entries.get(key) ?? 0);
  }

  set(key: number, number: number): void {
    if (this.slots) this.slots[key] = number;
    else this.entries.set(key, number);
  }
}
