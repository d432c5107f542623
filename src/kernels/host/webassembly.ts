// The loops as WebAssembly, which scripts/kernels.js has compiled from the same source.
import { readFileSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import * as loops from '../loops/index.js';

export type Kernels = typeof loops;
type Kernel = (...args: unknown[]) => unknown;

/** Absent where Node.js runs with `--jitless`. */
declare const WebAssembly:
  | {
      Module: new (bytes: Uint8Array) => object;
      Memory: new (pages: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
      Instance: new (module: object, imports: object) => { exports: Record<string, Kernel> };
    }
  | undefined;

const PAGE = 2 ** 16;
const MOST_PAGES = 2 ** 16 - 1;
/** V8 would compile a function properly only for its second call, and many of these have just one. */
const SHORTCUTS = ['liftoff', 'wasm-lazy-compilation'];

let compiled: object | undefined;

function compile(): object {
  // The bundles of the commands lie as deep in dist/ as this file.
  const bytes = readFileSync(new URL('../../kernels.wasm', import.meta.url));
  for (const flag of SHORTCUTS) setFlagsFromString(`--no-${flag}`);
  try {
    return new WebAssembly!.Module(bytes);
  } finally {
    for (const flag of SHORTCUTS) setFlagsFromString(`--${flag}`);
  }
}

/** Passes each array as its address. If one lies outside the memory, the JavaScript of the same loop runs instead. */
function bound(fast: Kernel, plain: Kernel, buffer: ArrayBuffer): Kernel {
  return (...args) => {
    const addresses = args.slice();
    for (let i = 0; i < args.length; i++) {
      if (typeof args[i] !== 'object') continue;
      const array = args[i] as ArrayBufferView;
      if (array.buffer !== buffer) return plain(...args);
      addresses[i] = array.byteOffset;
    }
    return fast(...addresses);
  };
}

/**
 * A memory of about this size, but at most 4 GB, and the loops that run on it. Pages that are never written cost
 * nothing. Undefined if the system refuses, as it does under a limit on virtual memory.
 */
export function instantiate(bytes: number): { buffer: ArrayBuffer; kernels: Kernels } | undefined {
  if (typeof WebAssembly === 'undefined') return undefined;
  const pages = Math.min(Math.ceil(bytes / PAGE), MOST_PAGES);
  try {
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance((compiled ??= compile()), { env: { memory } });
    const { buffer } = memory;
    const entries = Object.entries(loops).map(([name, plain]) => [name, bound(exports[name], plain as Kernel, buffer)]);
    return { buffer, kernels: Object.fromEntries(entries) as Kernels };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
