import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { ProgramAnswer, ProgramReply, UnitProgram } from './program.js';

/** How long past its time limit HiGHS is waited for. */
const GRACE_SECONDS = 5;

/** HiGHS behind a synchronous call. It can only be loaded asynchronously, so it runs in a thread that is waited for. */
export class HighsSolver {
  private readonly channel = new MessageChannel();
  private readonly signal = new Int32Array(new SharedArrayBuffer(4));
  // This path also holds from the bundle of `rondo plan`, which lies as deep as this file.
  private readonly worker = new Worker(new URL('../../tour/highs/thread.js', import.meta.url), {
    workerData: { port: this.channel.port2, signal: this.signal },
    transferList: [this.channel.port2],
    execArgv: [],
  });

  /** Undefined if no answer came in time. The solver must then be closed. */
  solve(program: UnitProgram): ProgramAnswer | undefined {
    Atomics.store(this.signal, 0, 0);
    this.channel.port1.postMessage(program);
    Atomics.wait(this.signal, 0, 0, 1000 * (program.seconds + GRACE_SECONDS));
    const reply = receiveMessageOnPort(this.channel.port1)?.message as ProgramReply | undefined;
    if (reply && 'failure' in reply) throw new Error(`HiGHS failed: ${reply.failure}`);
    return reply;
  }

  close(): void {
    this.channel.port1.close();
    void this.worker.terminate();
  }
}
