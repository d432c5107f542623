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

const { heapLimit, containerLimit, giveUp } = workerData as WatchdogData;
let session: Session | undefined;

function connected(): Session {
  if (!session) (session = new Session()).connectToMainThread();
  return session;
}

function refuse(shortage: Shortage): void {
  clearInterval(watch);
  connected().post('Runtime.evaluate', { expression: `${giveUp}('${shortage}')` });
  connected().disconnect();
}

/** For a debugger, V8 pauses instead of aborting when the heap is full. */
function watchHeap(): void {
  connected().on('Debugger.paused', ({ params }) => {
    if (params.reason === 'OOM') refuse('heap');
    else connected().post('Debugger.resume');
  });
  connected().post('Debugger.enable');
}

function isMachineFull(used: number): boolean {
  if (used > containerLimit - Math.min(RESERVE, containerLimit / 8)) return true;
  // Other systems count their caches as used. And a small process is not the one that the kernel would kill.
  return process.platform === 'linux' && used > 2 * RESERVE && freemem() < RESERVE;
}

function look(): void {
  const used = process.memoryUsage.rss();
  if (isMachineFull(used)) refuse('machine');
  else if (!session && used > HARMLESS_SHARE * heapLimit) watchHeap();
}

const watch = setInterval(look, WATCH_MILLISECONDS);
look();
