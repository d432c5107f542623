import { choiceNamed } from '../model/choices.js';
import type { Model } from '../model/model.js';
import { stateFinder } from '../model/names.js';
import { carriedOver, sameGoal } from '../task/carry-over.js';
import type { Task } from '../task/task.js';
import type { Assignment } from './inputs.js';
import type { MissionProgress } from './mission-progress.js';
import type { Order } from './orders.js';
import type { Ports } from './ports.js';
import { Run } from './run.js';

/** Past this many steps during one plan, the plan is made again from where the robot has got to. */
const MAX_TRAIL = 1_000_000;

/** A plan in the making. */
export interface PendingPlan {
  readonly assignment: Assignment;
  readonly findState: (name: string) => number;
  /** Whether it only refines the probabilities, so that the plan in use stays safe meanwhile. */
  readonly background: boolean;
  readonly activity: string;
  readonly fraction: number;
}

/** How a plan has ended. With `resumed`, its run carries on a mission; otherwise it begins one. */
export type PlanEnding =
  | { readonly pending: PendingPlan; readonly run: Run; readonly resumed: boolean }
  | { readonly pending: PendingPlan; readonly failure: string };

/** Where a plan has to start. */
interface Circumstances {
  readonly location: string | undefined;
  /** A checkpoint's mission, as progress in the wanted task. */
  readonly saved: MissionProgress | undefined;
}

/** Keeps a run that has a plan for the wanted inputs and for where the robot is, and hands the mission on. */
export class Replanner {
  private inForce?: Run;
  private making?: PendingPlan;
  /** The states entered since the start of the plan in the making. */
  private trail: string[] = [];
  private adopted = 0;
  private stuck?: { readonly reason: string; readonly location: string | undefined };
  /** The new models that could not be planned, each with the means to find its states. */
  private readonly refused = new WeakMap<Model, PendingPlan['findState']>();

  constructor(
    private readonly ports: Pick<Ports, 'planner' | 'learner'>,
    private readonly onEnding: (ending: PlanEnding) => void,
  ) {}

  /** The run in force. It goes on tracking the robot while its successor is planned, in case that is refused. */
  get run(): Run | undefined {
    return this.inForce;
  }

  get pending(): PendingPlan | undefined {
    return this.making;
  }

  /** The plans adopted so far. */
  get plans(): number {
    return this.adopted;
  }

  /** Why the run's own inputs could not be planned for the robot's location. */
  get failure(): string | undefined {
    return this.stuck?.reason;
  }

  /** Starts, keeps or stops a plan, so that `wanted` comes to be in force. */
  pursue(wanted: Assignment | undefined, now: Circumstances): void {
    if (wanted && this.making?.assignment === wanted) return;
    this.stop();
    if (!wanted) return;
    const run = this.inForce;
    if (run?.assignment !== wanted) return this.start(wanted, now, false);
    if (this.stuck?.location !== now.location) this.stuck = undefined;
    const state = now.location === undefined ? -1 : run.findState(now.location);
    if (state < 0 || this.stuck) return;
    if (!run.mission) run.begin(state);
    if (run.broken() !== undefined) return;
    if (run.mission ? !run.covered() : !run.startsAt(state)) this.start(wanted, now, false);
    else if (run.choice() >= 0 && this.ports.learner?.due()) this.start(wanted, now, true);
  }

  noteStep(state: string): void {
    if (this.making && this.trail.length < MAX_TRAIL) this.trail.push(state);
  }

  /** Makes no plan for the run's own inputs until the robot has moved, or `retry`. */
  giveUpAt(location: string | undefined, reason: string): void {
    this.stuck = { reason, location };
  }

  retry(): void {
    this.stuck = undefined;
  }

  /** Forgets the mission, and unless `keepPlan`, the run too. */
  endMission({ keepPlan }: { keepPlan: boolean }): void {
    this.stop();
    this.retry();
    if (keepPlan) this.inForce?.reset();
    else this.inForce = undefined;
  }

  /** A model that passed its checks but could not be planned may still be right that an action has gone. */
  forbids({ state: name, action }: Order, newest: Model | undefined): boolean {
    const state = (newest && this.refused.get(newest)?.(name)) ?? -1;
    return state >= 0 && choiceNamed(newest!, state, action) < 0;
  }

  private stop(): void {
    if (this.making) this.ports.planner.stop();
    this.making = undefined;
  }

  /** The mission that a run of this task would carry on. */
  private missionFor(task: Task, saved: MissionProgress | undefined): MissionProgress | undefined {
    if (!this.inForce) return saved;
    const { mission, assignment } = this.inForce;
    if (!mission || !sameGoal(assignment.task, task)) return undefined;
    return { ...mission, progress: carriedOver(mission.progress, assignment.task, task) };
  }

  private start(assignment: Assignment, { location, saved }: Circumstances, background: boolean): void {
    const { model, task } = assignment;
    const before = this.inForce;
    const findState = before?.model === model ? before.findState : stateFinder(model.states);
    const origin = this.missionFor(task, saved);
    const name = origin?.state ?? location;
    const state = name === undefined ? -1 : findState(name);
    const from = state < 0 ? undefined : { state, progress: origin?.progress };
    const earlier = origin && before?.position && { preparation: before.planned.preparation, ...before.position };
    const estimate = this.ports.learner?.estimate(model, findState) ?? model;
    const pending = (this.making = { assignment, findState, background, activity: 'starting', fraction: 0 });
    this.trail = [];
    this.ports.planner.start(
      { model: estimate, spec: task.spec, from, earlier },
      {
        progress: (activity, fraction) => {
          this.making = { ...pending, activity, fraction: Math.max(this.making?.fraction ?? 0, fraction) };
        },
        done: (planned) => {
          const run = new Run(assignment, planned, estimate, findState);
          const now = this.missionFor(task, saved);
          if (now) run.resume(now, from && origin, this.trail);
          this.adopt(pending, run);
          this.onEnding({ pending, run, resumed: now !== undefined });
        },
        failed: (failure) => {
          this.making = undefined;
          if (model !== before?.model) this.refused.set(model, findState);
          this.onEnding({ pending, failure });
        },
      },
    );
  }

  private adopt({ background }: PendingPlan, run: Run): void {
    if (background) run.acceptOdds();
    this.making = this.stuck = undefined;
    this.refused.delete(run.model);
    this.inForce = run;
    this.adopted++;
  }
}
