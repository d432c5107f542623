import { intendedState } from '../../model/model.js';
import { plainName, stateName } from '../../model/names.js';
import type { JobAttempt } from './checkpoint.js';
import type { Order } from '../orders.js';
import type { OrderDetails } from '../ports.js';
import type { Report } from '../tracker.js';

export const JOB_NEWS = ['starting', 'running', 'succeeded', 'failed', 'not_done', 'unknown'] as const;

export interface JobReport {
  readonly step: number;
  readonly goal: string;
  readonly news: (typeof JOB_NEWS)[number];
  readonly reason: string;
}

/** A driver speaks of its job several times a second. */
const SILENCE_SECONDS = 10;

/** Keeps the one job that has begun and not ended, and whether anyone knows what has become of it. */
export class JobLog {
  private reason?: string;
  private heardAt: number;

  constructor(
    private attempt: JobAttempt | undefined,
    private readonly wallTime: () => number,
  ) {
    this.heardAt = wallTime();
  }

  get open(): JobAttempt | undefined {
    return this.attempt;
  }

  /** Why the driver cannot tell how the job ended. */
  get doubt(): string | undefined {
    return this.reason;
  }

  /** Whether no driver looks after the open job. */
  get orphaned(): boolean {
    return this.attempt !== undefined && this.wallTime() - this.heardAt > SILENCE_SECONDS;
  }

  /** `standing` is the order that the robot may begin. Returns the job's outcome, once that is known. */
  hear(
    { step, goal, news, reason }: JobReport,
    standing?: { order: Order; details: OrderDetails },
  ): Report | undefined {
    if (!this.attempt && news === 'starting' && standing?.order.step === step && goal !== '') {
      const { model, state, choice } = standing.details;
      const succeeded = stateName(model.states, intendedState(model, state, choice));
      this.attempt = { goal, step, action: standing.order.action, succeeded, failed: plainName(model.states, state) };
    }
    if (goal !== this.attempt?.goal) return undefined;
    this.heardAt = this.wallTime();
    this.reason = news === 'unknown' ? reason : undefined;
    if (news === 'not_done') this.forget();
    return news === 'succeeded' || news === 'failed' ? this.close(news) : undefined;
  }

  /** There must be an open job. */
  close(ending: 'succeeded' | 'failed'): Report {
    const { step, [ending]: state } = this.attempt!;
    this.forget();
    return { state, step };
  }

  forget(): void {
    this.attempt = this.reason = undefined;
  }
}
