import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RclGoalHandle, RclActionClient, Rclnodejs } from './rclnodejs.js';

/** The numbers of action_msgs/GoalStatus from 4 up. Those below are not final. */
const ENDINGS = ['succeeded', 'canceled', 'aborted'] as const;
const FIRST_ENDING = 4;

/** With `unknown`, the server has never heard of the goal. */
export interface GoalEnding<Result> {
  readonly status: (typeof ENDINGS)[number] | 'rejected' | 'unknown';
  readonly result?: Result;
}

const ACCEPTANCE_MILLISECONDS = 3000;
const DECISION_MILLISECONDS = 10_000;
const RETRY_MILLISECONDS = 1000;

const after = (milliseconds: number): Promise<undefined> => sleep(milliseconds, undefined, { ref: false });

/**
 * One goal of an action. A server that has not yet discovered the client carries out its requests but drops the
 * answers, and rclnodejs would wait for those for ever. So no single answer is relied on.
 */
export class Goal<Result, Feedback> {
  /** If the server goes away, it stays pending until `forget`. */
  readonly ended: Promise<GoalEnding<Result>>;
  private readonly answer: Promise<RclGoalHandle<Result>>;
  private readonly handle: Promise<RclGoalHandle<Result>>;
  private watched = true;
  private answered = false;

  constructor(
    rcl: Rclnodejs,
    client: RclActionClient<Result, Feedback>,
    goal: object,
    onFeedback: (feedback: Feedback) => void,
  ) {
    const id = { uuid: Uint8Array.from(randomBytes(16)) };
    // rclnodejs never forgets a goal's feedback callback by itself. A client has one goal at a time.
    client._feedbackCallbacks.clear();
    this.answer = client.sendGoal(goal, onFeedback, id).finally(() => (this.answered = true));
    // Asking for an unanswered goal's result shows whether it arrived.
    const presumed = after(ACCEPTANCE_MILLISECONDS).then(
      () => new rcl.ClientGoalHandle<Result>(client, id, { accepted: true }),
    );
    this.handle = Promise.race([this.answer, presumed]);
    this.ended = this.follow();
  }

  /** Asks until the server answers. It may refuse. */
  async cancel(): Promise<void> {
    const handle = await this.handle;
    if (!handle.accepted) return;
    // A goal that is accepted only after the cancellation has to be cancelled again.
    if (!this.answered) this.answer.then(() => this.cancel()).catch(() => undefined);
    let answer: unknown;
    do answer = await Promise.race([handle.cancelGoal(), after(RETRY_MILLISECONDS)]);
    while (!answer && this.watched);
  }

  /** Stops watching a goal that has been given up. Should the server accept it after all, it is cancelled. */
  forget(): void {
    this.watched = false;
    this.answer.then(() => this.cancel()).catch(() => undefined);
  }

  private async follow(): Promise<GoalEnding<Result>> {
    for (let waited = ACCEPTANCE_MILLISECONDS; ; waited += RETRY_MILLISECONDS) {
      // A race takes the first promise that is settled, so the server's answer goes before the presumption.
      const handle = await Promise.race([this.answer, this.handle]);
      const wasAnswered = this.answered;
      const ending = await this.endingOf(handle);
      // A server does not know a goal that it is still considering.
      if (ending.status !== 'unknown' || wasAnswered || !this.watched || waited >= DECISION_MILLISECONDS) return ending;
      await Promise.race([this.answer, after(RETRY_MILLISECONDS)]);
    }
  }

  private async endingOf(handle: RclGoalHandle<Result>): Promise<GoalEnding<Result>> {
    if (!handle.accepted) return { status: 'rejected' };
    const answer = handle.getResult();
    let result: Result | undefined;
    // The action's status topic keeps the handle's status up to date, so an end shows even if the result is lost.
    do result = await Promise.race([answer, after(RETRY_MILLISECONDS)]);
    while (!result && handle.status < FIRST_ENDING && this.watched);
    return { status: ENDINGS[handle.status - FIRST_ENDING] ?? 'unknown', result };
  }
}
