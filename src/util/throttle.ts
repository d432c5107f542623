/** Passes work on at a bounded rate. Of what comes too fast only the newest is kept, and it is done a little later. */
export class Throttle {
  private allowance: number;
  private filledAt: number;
  private waiting?: () => void;

  constructor(
    private readonly limits: { readonly perSecond: number; readonly burst: number },
    private readonly now: () => number,
  ) {
    this.allowance = limits.burst;
    this.filledAt = now();
  }

  /** Returns false if this has displaced other work, which will never be done. */
  offer(work: () => void): boolean {
    const displaced = this.waiting !== undefined;
    this.waiting = work;
    this.flush();
    return !displaced;
  }

  /** Does the waiting work, if the rate allows it by now. */
  flush(): void {
    const now = this.now();
    this.allowance = Math.min(this.limits.burst, this.allowance + (now - this.filledAt) * this.limits.perSecond);
    this.filledAt = now;
    const work = this.waiting;
    if (!work || this.allowance < 1) return;
    this.allowance--;
    this.waiting = undefined;
    work();
  }
}
