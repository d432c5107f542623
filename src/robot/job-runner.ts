import type { JobReport } from '../supervisor/recovery/job-log.js';
import type { Ledger } from '../supervisor/recovery/ledger.js';
import { quote } from '../util/text.js';
import type { Done, GoalHandle, HeardOrder, Outcome } from './goal-handle.js';

/** What a job server says of a goal. With `unknown` it has never heard of it, or not yet, or no longer. */
export type JobAnswer = 'accepted' | 'cancel_heard' | 'unknown' | 'rejected' | 'succeeded' | 'aborted' | 'canceled';

/** The requests of an action. Any request or answer may be lost. */
export interface JobServer {
  available: () => boolean;
  send: (goal: string, order: HeardOrder) => void;
  /** The answer comes when the goal ends, or at once if it is unknown. */
  ask: (goal: string) => void;
  cancel: (goal: string) => void;
}

interface JobPorts {
  readonly server: JobServer;
  newGoal: () => string;
  /** False for a planner that keeps no ledger. */
  expectsLedger: () => boolean;
  /** Whether the planner wants this step carried out. */
  stands: (step: number) => boolean;
  report: (report: JobReport) => void;
  warn: (text: string) => void;
  wallTime: () => number;
}

interface JobSettings {
  readonly job_accept_timeout: number;
  /** Names, with commas between them. */
  readonly repeatable_jobs: string;
}

interface JobEnding {
  readonly outcome: Outcome;
  readonly reason?: string;
}

interface FollowedJob {
  readonly goal: string;
  readonly step: number;
  readonly action: string;
  /** Absent for a job that an earlier driver began. */
  readonly own?: { readonly order: HeardOrder; readonly done: Done };
  /** When the goal went out, or was taken over. */
  sentAt?: number;
  /** Until then, a server that does not know the goal may still be making up its mind. */
  patientUntil: number;
  askedAt: number;
  unknownAt: number;
  serverSeenAt: number;
  /** `heard` once the server has answered the cancellation, even with a refusal. */
  stopping?: 'wanted' | 'heard';
  told?: { readonly news: JobReport['news']; readonly at: number };
}

const SECONDS = {
  report: 0.25,
  ask: { least: 0.5, most: 10 },
  /** For an answer that was overtaken by the acceptance. */
  overtaken: 2,
  /** For a new driver to find the server and the planner, and for the server to accept what the old one sent. */
  discovery: 5,
};
const NEWS = { succeeded: 'succeeded', failed: 'failed', stopped: 'not_done' } as const;
const FAILURES = { rejected: 'was rejected', aborted: 'was aborted', canceled: 'was cancelled by someone else' };
const ENDINGS_KEPT = 16;

/**
 * Has each job done at most once, whatever crashes. A goal goes out only after the planner has its id on record, and
 * is never sent again. So a later driver can ask the server what became of it, or else knows that nobody can tell.
 */
export class JobRunner {
  private job?: FollowedJob;
  private ledger?: Ledger;
  private readonly endings = new Map<string, JobEnding>();

  constructor(
    private readonly settings: JobSettings,
    private readonly ports: JobPorts,
  ) {}

  /** The goal that the server may be carrying out. */
  get runningGoal(): string | undefined {
    const { job } = this;
    return job?.sentAt !== undefined && !this.endings.has(job.goal) ? job.goal : undefined;
  }

  /** `done` is called once the planner has the end on record. */
  start(order: HeardOrder, done: Done): GoalHandle {
    const job = this.follow({ goal: this.ports.newGoal(), step: order.step, action: order.action }, { order, done });
    if (this.ports.expectsLedger()) this.announce(job);
    return { stop: () => void (job.stopping ??= 'wanted') };
  }

  hearLedger(ledger: Ledger): void {
    this.ledger = ledger;
    this.settle();
  }

  hearAnswer(goal: string, answer: JobAnswer, message = ''): void {
    const { job } = this;
    if (goal !== job?.goal || this.endings.has(goal)) return;
    const now = this.ports.wallTime();
    if (answer === 'accepted') job.patientUntil = now + SECONDS.overtaken;
    else if (answer === 'cancel_heard') job.stopping &&= 'heard';
    else if (answer === 'unknown') job.unknownAt = now;
    else if (answer === 'succeeded') this.end(job, { outcome: 'succeeded' });
    // An earlier driver cancels its goal when it is told to exit.
    else if (job.stopping || (answer === 'canceled' && !job.own)) this.end(job, { outcome: 'stopped' });
    else this.end(job, { outcome: 'failed', reason: `the goal ${FAILURES[answer]}${message && `: ${message}`}` });
    this.settle();
  }

  /** To be called often. */
  settle(): void {
    const recorded = this.ledger?.job;
    if (!this.job && recorded) this.setOff(this.follow(recorded), SECONDS.discovery);
    const { job } = this;
    if (!job) return;
    const isRecorded = recorded?.goal === job.goal;
    if (job.sentAt === undefined && (job.stopping || (recorded && !isRecorded))) this.end(job, { outcome: 'stopped' });
    if (!this.endings.has(job.goal)) this.pursue(job, isRecorded);
    const ending = this.endings.get(job.goal);
    if (!ending) return;
    if (isRecorded) return this.tell(job, NEWS[ending.outcome]);
    this.job = undefined;
    job.own?.done(ending.outcome, ending.reason);
  }

  private follow({ goal, step, action }: NonNullable<Ledger['job']>, own?: FollowedJob['own']): FollowedJob {
    const times = { patientUntil: 0, askedAt: -Infinity, unknownAt: -Infinity, serverSeenAt: this.ports.wallTime() };
    return (this.job = { goal, step, action, own, ...times });
  }

  private setOff(job: FollowedJob, patience: number): void {
    job.sentAt = job.serverSeenAt = this.ports.wallTime();
    job.patientUntil = job.sentAt + patience;
  }

  /** A job is not put on record while its server is away: a crash then would leave it in doubt for nothing. */
  private announce(job: FollowedJob): void {
    if (this.ports.server.available()) this.tell(job, 'starting');
  }

  private pursue(job: FollowedJob, isRecorded: boolean): void {
    const { server, expectsLedger } = this.ports;
    if (job.sentAt === undefined) {
      if (!isRecorded && expectsLedger()) return this.announce(job);
      if (!server.available()) return;
      this.setOff(job, this.settings.job_accept_timeout);
      server.send(job.goal, job.own!.order);
    }
    const doubt = this.inquire(job);
    const isSettledByOthers = !isRecorded && expectsLedger() && (doubt !== undefined || !job.own);
    if (isSettledByOthers || (doubt !== undefined && this.isRepeatable(job))) {
      server.cancel(job.goal);
      // With no ending on file, the job is asked after again should the ledger name it once more.
      if (isSettledByOthers) this.drop(job);
      else this.end(job, { outcome: 'stopped' });
    } else {
      this.tell(job, doubt === undefined ? 'running' : 'unknown', doubt);
    }
  }

  /** Keeps asking the server. Returns why the job's end cannot be known, if that is so. */
  private inquire(job: FollowedJob): string | undefined {
    const { server, stands, wallTime } = this.ports;
    const now = wallTime();
    const age = now - job.sentAt!;
    const isUnknown = now - job.unknownAt < SECONDS.discovery;
    if (!job.own && !stands(job.step)) job.stopping ??= 'wanted';
    if (server.available()) job.serverSeenAt = now;
    // The server holds each question until the goal ends, so a long job is asked after less and less often.
    const pause = isUnknown || job.stopping === 'wanted' ? 0 : Math.min(age / 5, SECONDS.ask.most);
    if (job.serverSeenAt === now && now - job.askedAt >= Math.max(SECONDS.ask.least, pause)) {
      job.askedAt = now;
      if (job.stopping === 'wanted') server.cancel(job.goal);
      server.ask(job.goal);
    }
    if (now - job.serverSeenAt > SECONDS.discovery) return 'the job server has gone';
    return isUnknown && job.unknownAt > job.patientUntil ? 'the job server does not know the goal' : undefined;
  }

  private isRepeatable({ action }: FollowedJob): boolean {
    return this.settings.repeatable_jobs.split(',').some((name) => name.trim() === action);
  }

  private drop(job: FollowedJob): void {
    this.job = undefined;
    job.own?.done('stopped');
  }

  private end({ goal }: FollowedJob, ending: JobEnding): void {
    if (!this.endings.has(goal)) this.endings.set(goal, ending);
    if (this.endings.size > ENDINGS_KEPT) this.endings.delete(this.endings.keys().next().value!);
  }

  private tell(job: FollowedJob, news: JobReport['news'], reason = ''): void {
    const { step, goal, action, told } = job;
    const now = this.ports.wallTime();
    if (news === told?.news && now - told.at < SECONDS.report) return;
    if (news === 'unknown' && news !== told?.news) {
      const cure = 'Check the robot, and send "job done" or "job failed" on mission/command.';
      this.ports.warn(`Nobody knows how step ${step}, ${quote(action)}, ended: ${reason}. ${cure}`);
    }
    job.told = { news, at: now };
    this.ports.report({ step, goal, news, reason });
  }
}
