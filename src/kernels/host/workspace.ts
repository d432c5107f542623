// Where a large MDP and the work on it are kept, so that WebAssembly can run the loops without a copy of either.
import type { Mdp } from '../../model/mdp.js';
import * as loops from '../loops/index.js';
import { instantiate, type Kernels } from './webassembly.js';

type Storable = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

interface StorableKind<T extends Storable> {
  new (length: number): T;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Below this many outcomes, JavaScript is done before WebAssembly is ready. */
const LEAST_OUTCOMES = 30_000;
/** Room for an MDP and the most work that is done on it at once. */
const BYTES = { state: 256, choice: 64, outcome: 64, other: 2 ** 21 };
const LINE = 64;

const byBuffer = new WeakMap<ArrayBufferLike, Workspace>();

/** A stack of arrays. One that does not fit is an ordinary array, which is slower to work on but as good. */
export class Workspace {
  private top = LINE;
  /** From here on the memory was never handed out, so it is still zero. */
  private fresh = LINE;

  constructor(
    readonly kernels: Kernels,
    private readonly buffer?: ArrayBuffer,
  ) {
    if (buffer) byBuffer.set(buffer, this);
  }

  /** An array that may hold anything. */
  take<T extends Storable>(kind: StorableKind<T>, length: number): T {
    const { buffer, top } = this;
    const end = top + Math.ceil((length * kind.BYTES_PER_ELEMENT) / LINE) * LINE;
    if (!buffer || end > buffer.byteLength) return new kind(length);
    this.top = end;
    this.fresh = Math.max(this.fresh, end);
    return new kind(buffer, top, length);
  }

  zeros<T extends Storable>(kind: StorableKind<T>, length: number): T {
    const used = Math.ceil((this.fresh - this.top) / kind.BYTES_PER_ELEMENT);
    const array = this.take(kind, length);
    if (used > 0) array.fill(0, 0, used);
    return array;
  }

  /** 0, 1, 2, ... up to `length`. */
  range(length: number): Uint32Array {
    const numbers = this.take<Uint32Array>(Uint32Array, length);
    this.kernels.countUp(numbers, length);
    return numbers;
  }

  /** The array itself if it is in here, and otherwise a copy that is. */
  hold<T extends Storable>(array: T): T {
    if (!this.buffer || array.buffer === this.buffer) return array;
    const copy = this.take(array.constructor as StorableKind<T>, array.length);
    copy.set(array);
    return copy;
  }

  /** The array itself if it outlives `during`, and otherwise a copy that does. */
  keep<T extends Storable>(array: T): T {
    return this.buffer && array.buffer === this.buffer ? (array.slice() as T) : array;
  }

  /** The arrays that `work` takes are given back when it returns. */
  during<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }
}

/** Ordinary arrays, and the loops as JavaScript. */
export const PLAIN = new Workspace(loops);

/** An MDP of this size that is all zeros, in a new workspace if it is large. */
export function blankMdp(stateCount: number, choices: number, outcomes: number): Mdp {
  const bytes = BYTES.state * stateCount + BYTES.choice * choices + BYTES.outcome * outcomes + BYTES.other;
  const instance = outcomes >= LEAST_OUTCOMES ? instantiate(bytes) : undefined;
  const space = instance ? new Workspace(instance.kernels, instance.buffer) : PLAIN;
  return {
    stateCount,
    outcomeState: space.zeros(Uint32Array, outcomes),
    choiceStart: space.zeros(Uint32Array, stateCount + 1),
    choiceCost: space.zeros(Float64Array, choices),
    outcomeStart: space.zeros(Uint32Array, choices + 1),
    outcomeProbability: space.zeros(Float64Array, outcomes),
  };
}

export function workspaceOf({ outcomeState }: Mdp): Workspace {
  return byBuffer.get(outcomeState.buffer) ?? PLAIN;
}
