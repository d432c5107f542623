const DIGIT_BITS = 11;
const DIGITS = 3;
const BUCKETS = 1 << DIGIT_BITS;

/** Sorts states by rising value, to single precision above the least, and keeps the order of ties: a radix sort. */
export class ValueSorter {
  private readonly keys: Uint32Array;
  private readonly spareKeys: Uint32Array;
  private readonly spareStates: Uint32Array;

  constructor(size: number) {
    this.keys = new Uint32Array(size);
    this.spareKeys = new Uint32Array(size);
    this.spareStates = new Uint32Array(size);
  }

  sort(order: Uint32Array, value: Float64Array): void {
    let [keys, spareKeys, states, spareStates] = [this.keys, this.spareKeys, order, this.spareStates];
    // The bits of a float that is not negative rise with it.
    const floats = new Float32Array(keys.buffer);
    let least = Infinity;
    for (let i = 0; i < order.length; i++) least = Math.min(least, value[order[i]]);
    for (let i = 0; i < order.length; i++) floats[i] = value[order[i]] - least;
    for (let shift = 0; shift < DIGITS * DIGIT_BITS; shift += DIGIT_BITS) {
      const start = new Uint32Array(BUCKETS + 1);
      for (let i = 0; i < keys.length; i++) start[((keys[i] >>> shift) & (BUCKETS - 1)) + 1]++;
      for (let bucket = 1; bucket < BUCKETS; bucket++) start[bucket] += start[bucket - 1];
      for (let i = 0; i < keys.length; i++) {
        const slot = start[(keys[i] >>> shift) & (BUCKETS - 1)]++;
        spareKeys[slot] = keys[i];
        spareStates[slot] = states[i];
      }
      [keys, spareKeys, states, spareStates] = [spareKeys, keys, spareStates, states];
    }
    order.set(states);
  }
}
