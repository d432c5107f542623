import type { Workspace } from '../../kernels/host/workspace.js';

const DIGIT_BITS = 11;
const DIGITS = 3;
const BUCKETS = 1 << DIGIT_BITS;

/** Sorts states by rising value, to single precision above the least, and keeps the order of ties: a radix sort. */
export function sortByValue(space: Workspace, order: Uint32Array, value: Float64Array): void {
  const size = order.length;
  space.during(() => {
    let states = order;
    let [keys, spareKeys, spareStates] = [0, 1, 2].map(() => space.take<Uint32Array>(Uint32Array, size));
    const start = space.take<Uint32Array>(Uint32Array, BUCKETS + 1);
    // The bits of a float that is not negative rise with it.
    space.kernels.rankingKeys(order, size, value, new Float32Array(keys.buffer, keys.byteOffset, size));
    for (let shift = 0; shift < DIGITS * DIGIT_BITS; shift += DIGIT_BITS) {
      space.kernels.sortByDigit(keys, states, size, shift, BUCKETS - 1, start, spareKeys, spareStates);
      [keys, spareKeys, states, spareStates] = [spareKeys, keys, spareStates, states];
    }
    order.set(states);
  });
}
