/** An action that was given a step number. It uses the user's names, so it outlives the model that it was made for. */
export interface Order {
  readonly step: number;
  readonly state: string;
  readonly action: string;
  readonly cost: number;
}

export interface OrderRecord {
  readonly lastStep: number;
  /** Oldest first. */
  readonly unanswered: readonly Order[];
  /** Whether the order of `lastStep` was taken back. */
  readonly withdrawn: boolean;
}

/** A robot carries out one order at a time, so only a few withdrawn ones can still be answered. */
const MAX_UNANSWERED = 16;
/** Half of what the message can hold, so that a wild report cannot use the numbers up. */
const MAX_ADOPTED_STEP = 2 ** 31;

/**
 * The step numbers. They only ever rise, whatever happens to the task, so that a late report is never taken for news.
 * A withdrawn order stays unanswered: the robot may have been carrying it out, and what it did then is a real step.
 */
export class Orders {
  private lastStep: number;
  private unanswered: Order[];
  private withdrawn: boolean;
  /** Whether this process has sent no order yet, and so cannot know the robot's numbering. */
  private isNew = true;

  constructor(record?: OrderRecord) {
    this.lastStep = record?.lastStep ?? 0;
    this.unanswered = [...(record?.unanswered ?? [])];
    this.withdrawn = record?.withdrawn ?? false;
  }

  /** The newest order, unless it was answered or withdrawn. */
  current(): Order | undefined {
    return this.withdrawn ? undefined : this.unanswered.at(-1);
  }

  issue(state: string, action: string, cost: number): Order {
    const order = { step: ++this.lastStep, state, action, cost };
    if (this.unanswered.push(order) > MAX_UNANSWERED) this.unanswered.shift();
    this.withdrawn = this.isNew = false;
    return order;
  }

  /**
   * A robot that has answered a later step than any on record might ignore lower ones, so the numbers go on from it.
   */
  catchUp(step: number): void {
    if (!this.isNew || step <= this.lastStep || step > MAX_ADOPTED_STEP) return;
    this.lastStep = step;
    this.closeAll();
  }

  withdraw(): void {
    this.withdrawn = true;
  }

  /** Whether a report with this step has been heard before, or was overtaken by a later one. */
  isDuplicate(step: number): boolean {
    return step > 0 && step <= this.lastStep && !this.unanswered.some((order) => order.step === step);
  }

  /** Closes the order of this step and those before it, and returns it. Nothing happens if there is none. */
  answer(step: number): Order | undefined {
    const index = this.unanswered.findIndex((order) => order.step === step);
    return this.unanswered.splice(0, index + 1).at(-1);
  }

  /** The robot has said where it is after all of them, so their outcomes are no longer news. */
  closeAll(): void {
    this.unanswered = [];
  }

  record(): OrderRecord {
    return { lastStep: this.lastStep, unanswered: [...this.unanswered], withdrawn: this.withdrawn };
  }
}
