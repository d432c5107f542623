import { noteFootprint } from './footprint.js';

type NumberArray = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

interface ArrayKind<T extends NumberArray> {
  new (buffer: SharedArrayBuffer): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** A zeroed typed array that passes between threads without a copy. */
export function shared<T extends NumberArray>(kind: ArrayKind<T>, length: number): T {
  noteFootprint(length * kind.BYTES_PER_ELEMENT);
  return new kind(new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT));
}

export function sharedCopy<T extends NumberArray>(kind: ArrayKind<T>, values: ArrayLike<number>): T {
  const copy = shared(kind, values.length);
  copy.set(values);
  return copy;
}

/** A typed array that grows as values are appended. */
export class GrowingArray<T extends NumberArray> {
  /** Only the first `length` slots are in use. `push` may replace the array. */
  values: T;
  length = 0;

  constructor(
    private readonly kind: ArrayKind<T>,
    capacity = 16,
  ) {
    this.values = shared(kind, Math.max(1, capacity));
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = shared(this.kind, 2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  clear(): void {
    this.length = 0;
  }

  pop(): number {
    return this.values[--this.length];
  }

  /** The values so far, as a view. Slots that were never written take no memory. */
  finish(): T {
    return this.values.subarray(0, this.length) as T;
  }
}

/** 0, 1, 2, ... up to `length`. */
export function range(length: number): Uint32Array {
  const numbers = new Uint32Array(length);
  for (let i = 0; i < length; i++) numbers[i] = i;
  return numbers;
}

/** The positions of a mask's ones. */
export function positions(mask: Uint8Array): Uint32Array {
  const found = new GrowingArray<Uint32Array>(Uint32Array);
  for (let i = mask.indexOf(1); i >= 0; i = mask.indexOf(1, i + 1)) found.push(i);
  return found.finish();
}

/** The row that holds an entry, given where each row starts and where the last one ends. It is `from` or later. */
export function rowHolding(start: Uint32Array, entry: number, from = 0): number {
  let low = from;
  for (let high = start.length - 2; low < high;) {
    const middle = (low + high + 1) >>> 1;
    if (start[middle] <= entry) low = middle;
    else high = middle - 1;
  }
  return low;
}
