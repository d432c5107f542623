import { choiceNamed, outcomesOf } from '../model/choices.js';
import { durationOf } from '../model/model.js';
import type { Learner } from './learning.js';
import type { Order, Orders } from './orders.js';
import type { Run } from './run.js';

export interface Report {
  readonly state: string;
  readonly step: number;
}

const MAX_HELD = 1000;

/** One step that the robot has taken. */
export interface TakenStep {
  readonly from: string;
  readonly to: string;
  /** Whether it is an outcome of the order that it was taken under. */
  readonly foreseen: boolean;
}

/** Applies the step rules: tells a step from a repeated report, and moves the run along. */
export class Tracker {
  private reported?: string;
  private surpriseCount = 0;
  /** Reports that no run could place yet. */
  private held: Report[] = [];

  constructor(
    private readonly orders: Orders,
    private readonly learner: Learner | undefined,
    private readonly onStep: (step: TakenStep) => void,
  ) {}

  /** Where the robot says it is. The model may not know the name. */
  get location(): string | undefined {
    return this.reported;
  }

  /** The moves that no order's outcomes explain. */
  get surprises(): number {
    return this.surpriseCount;
  }

  /** Waits for the robot to say again where it is. */
  forgetLocation(): void {
    this.reported = undefined;
  }

  hear(report: Report, run: Run | undefined): void {
    if (this.orders.isDuplicate(report.step)) {
      this.reported ??= run?.mission?.state ?? report.state;
      return;
    }
    this.place(report, run);
    this.orders.catchUp(report.step);
  }

  private place(report: Report, run: Run | undefined): void {
    const wasLost = this.held.length > 0;
    const moved = report.state !== this.reported;
    this.held = [];
    this.reported = report.state;
    if (!run?.mission || run.broken() !== undefined) {
      this.orders.answer(report.step);
      if (moved) this.orders.closeAll();
      return;
    }
    const state = run.findState(report.state);
    if (state < 0) {
      // The order stays unanswered, so that a corrected report, or a model that knows the name, makes it one step.
      this.orders.withdraw();
      this.held = [report];
      return;
    }
    const from = run.mission.state;
    const answered = this.orders.answer(report.step);
    if (answered?.state === from) {
      this.move(run, from, state, answered, true);
    } else if (report.state !== from) {
      this.move(run, from, state, answered ? undefined : this.orders.current(), false);
      this.orders.closeAll();
    } else if (wasLost) {
      this.orders.closeAll();
    }
  }

  /** Keeps a report for a run that is still being restored. */
  hold(report: Report): void {
    const last = this.held.at(-1);
    const repeated = last?.step === report.step && last.state === report.state;
    if (repeated || (last && this.orders.isDuplicate(report.step))) return;
    this.held[Math.min(this.held.length, MAX_HELD - 1)] = report;
  }

  /** Hears the held reports again, for a run that may be able to place them. */
  release(run: Run | undefined): void {
    for (const report of this.held.splice(0)) this.hear(report, run);
  }

  /**
   * Only numbered outcomes are learnt from. A robot that just says where it is never reports a step that stayed in
   * place, so its counts would be biased.
   */
  private move(run: Run, from: string, state: number, order: Order | undefined, numbered: boolean): void {
    const origin = run.findState(from);
    const choice = order ? choiceNamed(run.model, origin, order.action) : -1;
    const foreseen = choice >= 0 && outcomesOf(run.model.mdp, choice).includes(state);
    if (foreseen && numbered) this.learner?.observe(run.model, run.estimate, origin, choice, state);
    const cost = order && (numbered || foreseen) ? order.cost : 0;
    const duration = choice >= 0 && (numbered || foreseen) ? durationOf(run.model, choice) : cost;
    run.enter(state, { cost, duration }, foreseen);
    if (!foreseen) this.surpriseCount++;
    this.onStep({ from, to: run.mission?.state ?? from, foreseen });
  }
}
