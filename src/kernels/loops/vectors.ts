// Loops over plain arrays.
import type { int } from './int.js';

export function countUp(numbers: Uint32Array, size: int): void {
  for (let i = 0; i < size; i++) numbers[i] = i;
}

/** In four sums, which the processor can work on side by side. */
export function dotProduct(a: Float64Array, b: Float64Array, size: int): number {
  let first: number = 0;
  let second: number = 0;
  let third: number = 0;
  let fourth: number = 0;
  let i = 0;
  for (; i + 3 < size; i += 4) {
    first += a[i] * b[i];
    second += a[i + 1] * b[i + 1];
    third += a[i + 2] * b[i + 2];
    fourth += a[i + 3] * b[i + 3];
  }
  for (; i < size; i++) first += a[i] * b[i];
  return first + second + third + fourth;
}

/** Sets `result` to a * x + b * y. */
export function combine(result: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array, size: int): void {
  for (let i = 0; i < size; i++) result[i] = a * x[i] + b * y[i];
}

/** Per state of `order`: its value above the least, in single precision. */
export function rankingKeys(order: Uint32Array, size: int, value: Float64Array, keys: Float32Array): void {
  let least: number = Infinity;
  for (let i = 0; i < size; i++) if (value[order[i]] < least) least = value[order[i]];
  for (let i = 0; i < size; i++) keys[i] = value[order[i]] - least;
}

/** One round of a radix sort, on the keys' bits from `shift` on. `start` has a slot for each digit, and one more. */
export function sortByDigit(
  keys: Uint32Array,
  items: Uint32Array,
  size: int,
  shift: int,
  mask: int,
  start: Uint32Array,
  sortedKeys: Uint32Array,
  sortedItems: Uint32Array,
): void {
  for (let digit = 0; digit <= mask + 1; digit++) start[digit] = 0;
  for (let i = 0; i < size; i++) start[((keys[i] >>> shift) & mask) + 1] += 1;
  for (let digit = 1; digit <= mask; digit++) start[digit] += start[digit - 1];
  for (let i = 0; i < size; i++) {
    const digit = (keys[i] >>> shift) & mask;
    const slot = start[digit];
    start[digit] = slot + 1;
    sortedKeys[slot] = keys[i];
    sortedItems[slot] = items[i];
  }
}

export function copyAt(states: Uint32Array, size: int, from: Float64Array, to: Float64Array): void {
  for (let i = 0; i < size; i++) to[states[i]] = from[states[i]];
}

/** Sets x to a * x + b. */
export function rescale(x: Float64Array, a: number, b: number, size: int): void {
  for (let i = 0; i < size; i++) x[i] = a * x[i] + b;
}

/** The mean of a - b over some states. */
export function meanExcess(states: Uint32Array, size: int, a: Float64Array, b: Float64Array): number {
  let sum: number = 0;
  for (let i = 0; i < size; i++) sum += a[states[i]] - b[states[i]];
  return sum / size;
}
