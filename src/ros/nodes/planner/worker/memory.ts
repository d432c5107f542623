import { freemem, totalmem } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

export const MEGABYTE = 2 ** 20;
/** With less than this left on the machine, the kernel will soon kill a process, and likely this one. */
const RESERVE = 128 * MEGABYTE;
/** Growth below this is not worth a collection's pause. */
const GARBAGE = 32 * MEGABYTE;

/** Three quarters of the machine's memory, or of its container's. */
export function defaultMemoryLimit(): number {
  return 0.75 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
}

/**
 * Why work that began when the process held `before` bytes must stop now. A worker's `resourceLimits` count only the
 * JavaScript heap, while a plan is typed arrays, so the whole process is measured instead.
 */
export function memoryShortage(limit: number, before: number): string | undefined {
  const used = process.memoryUsage.rss();
  if (used > limit) return `the node reached its limit of ${Math.round(limit / MEGABYTE)} MB (memory_limit_mb)`;
  return used > before + RESERVE && freemem() < RESERVE ? 'the machine has almost none left' : undefined;
}

let collect: (() => void) | undefined;
let usedAfterCollection = 0;

/** V8 does not count shared arrays when it decides to collect, so old models and plans would pile up unnoticed. */
export function releaseMemory(): void {
  const used = process.memoryUsage.rss();
  usedAfterCollection = Math.min(usedAfterCollection || used, used);
  if (used < usedAfterCollection + GARBAGE) return;
  if (!collect) {
    setFlagsFromString('--expose-gc');
    collect = runInNewContext('gc') as () => void;
  }
  collect();
  usedAfterCollection = process.memoryUsage.rss();
}
