import type { Checkpoint, JobAttempt } from './checkpoint.js';

/** What a driver may rely on after any crash, since it is all in the checkpoint. */
export interface Ledger {
  /** Where the robot was last, if that is known. */
  readonly state?: string;
  /** A report of that state with this step is no move. */
  readonly answered: number;
  readonly openSteps: readonly number[];
  readonly job?: Pick<JobAttempt, 'goal' | 'step' | 'action'>;
}

/** `location` is where the robot last said that it is. */
export function ledgerOf({ mission, lastState, orders, job }: Checkpoint, location: string | undefined): Ledger {
  const openSteps = orders.unanswered.map(({ step }) => step);
  const state = mission?.state ?? lastState;
  // A repeated step would be ignored, so a robot that is thought to be elsewhere must say "I am here".
  const isElsewhere = location !== undefined && location !== state;
  const answered = isElsewhere ? 0 : (openSteps.at(0) ?? orders.lastStep + 1) - 1;
  return { state, answered, openSteps, job };
}
