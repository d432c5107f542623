import type { Plan, ProgressListener } from './plan.js';

/** Times the steps of a plan, and tells a listener of each. */
export class Stopwatch {
  readonly seconds: Record<keyof Plan['seconds'], number>;
  private reached = 0;

  constructor(
    private readonly onProgress: ProgressListener | undefined,
    before: Plan['seconds'] = { translate: 0, product: 0, solve: 0 },
  ) {
    this.seconds = { ...before };
  }

  /** Does a step that begins at `fraction` of the whole plan, and books its time under `account`. */
  time<T>(account: keyof Plan['seconds'], activity: string, fraction: number, step: () => T): T {
    this.tell(activity, fraction);
    const started = performance.now();
    const result = step();
    this.seconds[account] += (performance.now() - started) / 1000;
    return result;
  }

  /** A solver that has to start again does not take back what was shown. */
  tell(activity: string, fraction: number): void {
    this.reached = Math.max(this.reached, fraction);
    this.onProgress?.(activity, this.reached);
  }
}
