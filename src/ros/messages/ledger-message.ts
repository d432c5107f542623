import { JOB_NEWS, type JobReport } from '../../supervisor/recovery/job-log.js';
import type { Ledger } from '../../supervisor/recovery/ledger.js';
import { InputError } from '../../util/errors.js';
import { quote } from '../../util/text.js';
import type { JobReportMessage, LedgerMessage } from './generated.js';

export function ledgerBody(planner: string, ledger: Ledger | undefined): Omit<LedgerMessage, 'header'> {
  return {
    planner,
    ready: ledger !== undefined,
    state: ledger?.state ?? '',
    answered: ledger?.answered ?? 0,
    open_steps: Uint32Array.from(ledger?.openSteps ?? []),
    job_goal: ledger?.job?.goal ?? '',
    job_step: ledger?.job?.step ?? 0,
    job: ledger?.job?.action ?? '',
  };
}

export function ledgerFromMessage(message: LedgerMessage): Ledger | undefined {
  const { ready, state, answered, open_steps, job_goal: goal, job_step: step, job: action } = message;
  if (!ready) return undefined;
  return {
    state: state || undefined,
    answered,
    openSteps: [...open_steps],
    job: goal ? { goal, step, action } : undefined,
  };
}

/** The most characters of a goal's id or a reason. They go into the checkpoint and the status. */
const MAX_TEXT = 200;

export function jobReportFromMessage({ step, goal, news, reason }: JobReportMessage): JobReport {
  const known = JOB_NEWS.find((name) => name === news);
  if (!known) throw new InputError(`mission/job: "news" is ${quote(news)}. Use one of ${JOB_NEWS.join(', ')}.`);
  if (goal.length > MAX_TEXT) throw new InputError(`mission/job: "goal" may have at most ${MAX_TEXT} characters.`);
  return { step, goal, news: known, reason: reason.slice(0, MAX_TEXT) };
}
