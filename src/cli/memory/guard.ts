// A full JavaScript heap aborts the process, and a full machine has it killed. Neither can be caught, so once a
// command's work turns out to be large, the thread of watchdog.ts looks out for both.
import { closeSync, writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { whenWorkIsLarge } from '../../util/footprint.js';
import { EXIT_BAD_INPUT } from '../exit.js';
import { failureTexts, outOfMemoryText } from '../failure.js';

const require = createRequire(import.meta.url);

/** The path holds from this folder, and from that of the bundles. */
const WATCHDOG = new URL('../memory/watchdog.js', import.meta.url);
const GIVE_UP = 'rondoGiveUp';
const MEGABYTE = 2 ** 20;

export type Shortage = 'heap' | 'machine';

export interface WatchdogData {
  /** In bytes: the most that the main thread's heap can hold, and the most that the container allows. */
  readonly heapLimit: number;
  readonly containerLimit: number;
  /** The name of the main thread's global function that takes a Shortage and ends the process. */
  readonly giveUp: string;
  /** Its one entry becomes 1 once that function has said why. */
  readonly hasSpoken: Int32Array;
}

function shortageText(shortage: Shortage, heapLimit: number): string {
  if (shortage === 'machine') {
    const used = Math.round(process.memoryUsage.rss() / MEGABYTE);
    return outOfMemoryText(`it holds ${used} MB, and the machine or its container has almost none left`);
  }
  const limit = Math.round(heapLimit / MEGABYTE);
  const more = `allow more with NODE_OPTIONS=--max-old-space-size=${2 * limit}`;
  return outOfMemoryText(`the JavaScript heap reached its limit of ${limit} MB`, more);
}

/** Runs in the middle of the interrupted work, so it cannot wait for a stream. */
function giveUp(message: string, hasSpoken: Int32Array): never {
  try {
    const { stdout, stderr } = failureTexts(message);
    writeSync(2, process.stderr.isTTY ? `\r\x1b[K${stderr}` : stderr);
    writeSync(1, stdout);
  } finally {
    // Otherwise Node.js adds that it waits for a debugger, which is the watchdog.
    closeSync(2);
    Atomics.store(hasSpoken, 0, 1);
    Atomics.notify(hasSpoken, 0);
    process.exit(EXIT_BAD_INPUT);
  }
}

function startWatchdog(): void {
  const { Worker } = require('node:worker_threads') as typeof import('node:worker_threads');
  const heapLimit = (require('node:v8') as typeof import('node:v8')).getHeapStatistics().heap_size_limit;
  const hasSpoken = new Int32Array(new SharedArrayBuffer(4));
  Object.assign(globalThis, {
    [GIVE_UP]: (shortage: Shortage) => giveUp(shortageText(shortage, heapLimit), hasSpoken),
  });
  const containerLimit = process.constrainedMemory() || Infinity;
  const workerData: WatchdogData = { heapLimit, containerLimit, giveUp: GIVE_UP, hasSpoken };
  try {
    new Worker(WATCHDOG, { workerData }).on('error', () => undefined).unref();
  } catch {
    // Where there can be no thread or no inspector, the work goes on unwatched.
  }
}

/** Makes the command end with a refusal if it runs out of memory. */
export function guardMemory(): void {
  whenWorkIsLarge(startWatchdog);
}
