import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { ProgressListener } from '../../../../planner/plan.js';
import { shared } from '../../../../util/arrays.js';
import { isOutOfMemory } from '../../../../util/errors.js';
import { PACKAGE_ROOT } from '../../../setup/prefixes.js';
import { MEGABYTE, memoryShortage, releaseMemory } from './memory.js';
import type { Work, WorkerReply, WorkerRequest } from './worker.js';

interface WorkListener<Output> {
  readonly progress?: ProgressListener;
  readonly safe?: (safe: Uint8Array) => void;
  done: (output: Output) => void;
  failed: (reason: string) => void;
}

/** worker.ts, as scripts/bundle.js has joined it. */
const WORKER = join(PACKAGE_ROOT, 'dist/cli/bundled/worker.bundle.js');
const WATCH_MILLISECONDS = 20;
/** How long a worker that holds a product gets to give up a plan by itself, before it is ended. */
const YIELD_MILLISECONDS = 2000;
/** A worker that took less than this is kept, warm, for the next piece of work. Others end, to return their memory. */
const KEPT_GROWTH = 64 * MEGABYTE;
/** One whose product makes the next plan quick is kept while the node holds less than this share of its limit. */
const KEPT_SHARE = 0.25;
const TOO_LARGE = 'Use a coarser model or a simpler task, or give the node more memory.';

const crashed = (cause: string): string => `the planner crashed (${cause}). Please report it.`;

/** Does one piece of work at a time in a worker thread, and outlives whatever happens to that thread. */
export class WorkerThread {
  private worker?: Worker;
  /** The end of the last worker. No other starts before it, so a flood of requests cannot pile up threads. */
  private ending?: Promise<void>;
  private job?: { request: WorkerRequest; listener: WorkListener<unknown>; memoryBefore: number };
  private watchdog?: NodeJS.Timeout;
  /** The worker reads this as it plans, and gives up if it is 1. */
  private readonly giveUp = shared<Int32Array>(Int32Array, 1);
  /** Runs while the worker is giving up. */
  private yielding?: NodeJS.Timeout;

  /** `guarded` runs a listener, so that its exception cannot end the process. `memoryLimit` gives bytes. */
  constructor(
    private readonly memoryLimit: () => number,
    private readonly guarded: (callback: () => void) => void,
  ) {}

  /** Any work in progress is dropped, and its listener hears no more. */
  start<Kind extends keyof Work>(
    kind: Kind,
    input: Work[Kind]['input'],
    listener: WorkListener<Work[Kind]['output']>,
  ): void {
    this.stop();
    this.job = {
      request: { kind, input } as WorkerRequest,
      listener: listener as WorkListener<unknown>,
      memoryBefore: 0,
    };
    if (!this.ending) this.post();
  }

  stop(): void {
    const { job } = this;
    this.job = undefined;
    if (!job || this.yielding) return;
    const holdsProduct = this.worker && job.request.kind === 'plan' && job.request.input.isWarm;
    if (!holdsProduct) return this.endWorker();
    clearInterval(this.watchdog);
    Atomics.store(this.giveUp, 0, 1);
    this.yielding = setTimeout(() => this.endWorker(), YIELD_MILLISECONDS);
  }

  async close(): Promise<void> {
    this.job = undefined;
    this.endWorker();
    await this.ending;
  }

  private post(): void {
    const { job } = this;
    if (!job || this.yielding) return;
    Atomics.store(this.giveUp, 0, 0);
    releaseMemory();
    job.memoryBefore = process.memoryUsage.rss();
    try {
      (this.worker ??= this.spawn()).postMessage(job.request);
    } catch (error) {
      setImmediate(() => this.job === job && this.fail(`the worker could not start: ${(error as Error).message}`));
      return;
    }
    this.watchdog = setInterval(() => {
      const shortage = memoryShortage(this.memoryLimit(), job.memoryBefore);
      if (shortage) this.fail(`planning ran out of memory: ${shortage}. ${TOO_LARGE}`);
    }, WATCH_MILLISECONDS);
  }

  private spawn(): Worker {
    // V8 can abort the whole process when one allocation passes the heap's limit, so the watchdog must come first.
    const resourceLimits = { maxOldGenerationSizeMb: Math.ceil((2 * this.memoryLimit()) / MEGABYTE) };
    const worker = new Worker(WORKER, { resourceLimits, workerData: this.giveUp });
    const lost = (reason: string): void => {
      if (worker === this.worker && this.yielding) this.endWorker();
      else if (worker === this.worker) this.fail(reason);
    };
    worker.on('message', (reply: WorkerReply) => worker === this.worker && this.hear(reply));
    worker.on('error', (error: unknown) => {
      lost(isOutOfMemory(error) ? `planning ran out of memory. ${TOO_LARGE}` : crashed(String(error)));
    });
    worker.on('exit', (code) => lost(crashed(`exit code ${code}`)));
    return worker;
  }

  private hear(reply: WorkerReply): void {
    const { job } = this;
    if (this.yielding) {
      if (reply.type === 'progress' || reply.type === 'safe') return;
      this.stopYielding();
      return this.post();
    }
    if (!job) return;
    if (reply.type === 'progress') return this.guarded(() => job.listener.progress?.(reply.activity, reply.fraction));
    if (reply.type === 'safe') return this.guarded(() => job.listener.safe?.(reply.safe));
    this.job = undefined;
    clearInterval(this.watchdog);
    const used = process.memoryUsage.rss();
    const holdsProduct = reply.type === 'done' && job.request.kind === 'plan' && used < KEPT_SHARE * this.memoryLimit();
    if (used > job.memoryBefore + KEPT_GROWTH && !holdsProduct) this.endWorker();
    this.guarded(() => (reply.type === 'done' ? job.listener.done(reply.output) : job.listener.failed(reply.reason)));
  }

  private fail(reason: string): void {
    const { job } = this;
    this.job = undefined;
    this.endWorker();
    this.guarded(() => job?.listener.failed(reason));
  }

  private stopYielding(): void {
    clearTimeout(this.yielding);
    this.yielding = undefined;
  }

  private endWorker(): void {
    this.stopYielding();
    clearInterval(this.watchdog);
    const { worker } = this;
    if (!worker) return;
    this.worker = undefined;
    this.ending = worker.terminate().then(() => {
      this.ending = undefined;
      releaseMemory();
      this.post();
    });
  }
}
