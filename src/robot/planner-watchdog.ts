import type { HeardOrder } from './goal-handle.js';

/** What a robot needs of a Status. */
export interface PlannerStatus {
  readonly step: number;
  /** Empty if no order stands. */
  readonly action: string;
  readonly phase?: string;
  readonly state?: string;
}

/** Whether the planner is alive and wants an order carried out. Its status is its heartbeat. */
export class PlannerWatchdog {
  private status?: PlannerStatus;
  private heardAt = -Infinity;

  constructor(private readonly settings: { readonly planner_timeout: number }) {}

  get hasHeard(): boolean {
    return this.status !== undefined;
  }

  /** Returns whether the step numbers have gone back: then this is a new planner, and the old one's orders are void. */
  hear(status: PlannerStatus, wallTime: number): boolean {
    const wentBack = status.step < (this.status?.step ?? 0);
    this.status = status;
    this.heardAt = wallTime;
    return wentBack;
  }

  plannerIsLost(wallTime: number): boolean {
    return wallTime - this.heardAt > this.settings.planner_timeout;
  }

  /** The status may lag behind the orders, so one that names an earlier step still counts. */
  allows(order: Pick<HeardOrder, 'step'>, wallTime: number): boolean {
    const { status } = this;
    return status !== undefined && status.action !== '' && status.step <= order.step && !this.plannerIsLost(wallTime);
  }
}
