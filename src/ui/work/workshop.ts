import { Tinypool } from 'tinypool';
import { InputError } from '../../util/errors.js';
import type { PageJobs } from './jobs.js';

type OutputOf<Job extends keyof PageJobs> = Awaited<ReturnType<PageJobs[Job]>>;

/** A long plan in the editor must leave room to draw a running planner's map. */
const MOST_THREADS = 3;
/** An idle thread then ends, and returns its memory. */
const IDLE_MILLISECONDS = 60_000;

/** Runs the jobs of jobs.ts in worker threads, so that the server stays free to pass on a `pause`. */
export class Workshop {
  private readonly pool = new Tinypool({
    filename: new URL('jobs.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: MOST_THREADS,
    idleTimeout: IDLE_MILLISECONDS,
  });

  /** The signal ends the job's thread. Throws InputError for bad input. */
  async run<Job extends keyof PageJobs>(
    job: Job,
    input: Parameters<PageJobs[Job]>[0],
    signal: AbortSignal,
  ): Promise<OutputOf<Job>> {
    const reply = (await this.pool.run({ job, input }, { signal })) as { output: OutputOf<Job>; refusal?: string };
    if (reply.refusal !== undefined) throw new InputError(reply.refusal);
    return reply.output;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
