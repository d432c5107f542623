// The thread that guard.ts starts. The main thread plans without a pause, and only the inspector can interrupt it.
// The session stays inside the process: no port is opened.
import { Session } from 'node:inspector';
import { freemem } from 'node:os';
import { workerData } from 'node:worker_threads';
import type { Shortage, WatchdogData } from './guard.js';

const WATCH_MILLISECONDS = 20;
/** With less than this left, the kernel will soon kill a process. */
const RESERVE = 128 * 2 ** 20;
/** The heap is part of the process, so it has room while the process holds less than this share of its limit. */
const HARMLESS_SHARE = 0.4;
/** A heap with this much room cannot fill before the next look. */
const AMPLE = 2 ** 30;

const { heapLimit, containerLimit, giveUp, hasSpoken } = workerData as WatchdogData;
let session: Session | undefined;
let heap: 'unwatched' | 'asked' | 'watched' = 'unwatched';

function connected(): Session {
  if (!session) (session = new Session()).connectToMainThread();
  return session;
}

function refuse(shortage: Shortage): void {
  clearInterval(watch);
  connected().post('Runtime.evaluate', { expression: `${giveUp}('${shortage}')` });
  // The process cannot end while the session lasts, but losing it before the function has started aborts V8.
  Atomics.wait(hasSpoken, 0, 0);
  connected().disconnect();
}

/** For a debugger, V8 pauses instead of aborting when the heap is full. */
function watchHeap(): void {
  heap = 'watched';
  connected().on('Debugger.paused', ({ params }) => {
    if (params.reason === 'OOM') refuse('heap');
    else connected().post('Debugger.resume');
  });
  connected().post('Debugger.enable');
}

/** A debugger also slows WebAssembly down, and a large model lies outside the heap. So the heap is measured first. */
function askAboutHeap(): void {
  if (heapLimit <= AMPLE) return watchHeap();
  heap = 'asked';
  connected().post('Runtime.getHeapUsage', (_, usage) => {
    const used = (usage as { usedSize: number } | undefined)?.usedSize ?? 0;
    if (used > HARMLESS_SHARE * heapLimit || heapLimit - used < AMPLE) watchHeap();
    else heap = 'unwatched';
  });
}

function isMachineFull(used: number): boolean {
  if (used > containerLimit - Math.min(RESERVE, containerLimit / 8)) return true;
  // Other systems count their caches as used. And a small process is not the one that the kernel would kill.
  return process.platform === 'linux' && used > 2 * RESERVE && freemem() < RESERVE;
}

function look(): void {
  const used = process.memoryUsage.rss();
  if (isMachineFull(used)) refuse('machine');
  else if (heap === 'unwatched' && used > HARMLESS_SHARE * heapLimit) askAboutHeap();
}

const watch = setInterval(look, WATCH_MILLISECONDS);
look();
