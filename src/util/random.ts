const rotateLeft = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** The finaliser of MurmurHash3, so that neighbouring seeds give unrelated streams. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** A repeatable stream of 53-bit numbers in [0, 1), from a whole number: Blackman and Vigna's xoshiro128**. */
export function seededRandom(seed: number): () => number {
  const mixed = seed ^ scramble(Math.floor(seed / 2 ** 32));
  const state = Int32Array.from([1, 2, 3, 4], (slot) => scramble(mixed + slot * 0x9e3779b9));
  const word = (): number => {
    const result = Math.imul(rotateLeft(Math.imul(state[1], 5), 7), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotateLeft(state[3], 11);
    return result;
  };
  return () => ((word() >>> 5) * 2 ** 26 + (word() >>> 6)) / 2 ** 53;
}
