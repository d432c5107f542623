import { isDeepStrictEqual } from 'node:util';
import { choiceNamed } from '../model/choices.js';
import type { Model } from '../model/model.js';
import { isTighter, type Barriers } from '../site/closures/barriers.js';
import { carriedOver, sameGoal } from '../task/carry-over.js';
import type { Task } from '../task/task.js';
import type { Assignment } from './inputs.js';
import type { MissionProgress } from './mission-progress.js';
import type { Order } from './orders.js';
import type { Ports } from './ports.js';
import { Run } from './run.js';
import { atlasOf, type Spot } from './site/spot.js';

/** Past this many steps during one plan, the plan is made again from where the robot has got to. */
const MAX_TRAIL = 1_000_000;

/** A plan in the making. */
export interface PendingPlan {
  readonly assignment: Assignment;
  readonly barriers: Barriers;
  /** What calls for it. Except after new `inputs`, the plan in use can go on meanwhile. */
  readonly cause: 'inputs' | 'numbers' | 'learning' | 'closures';
  /** Per product state of the plan in use: 1 if the task is certain from there, within the barriers. */
  readonly safe?: Uint8Array;
  readonly activity: string;
  readonly fraction: number;
}

/** How a plan has ended. With `resumed`, its run carries on a mission; otherwise it begins one. */
export type PlanEnding =
  | { readonly pending: PendingPlan; readonly run: Run; readonly resumed: boolean }
  | { readonly pending: PendingPlan; readonly failure: string };

/** Where a plan has to start. */
interface Circumstances {
  /** Where the robot says it is. */
  readonly spot: Spot | undefined;
  /** A checkpoint's mission, as progress in the wanted task. */
  readonly saved: MissionProgress | undefined;
  readonly barriersIn: (model: Model) => Barriers;
}

/** Whether the wanted inputs only have new costs and probabilities, which leave a certain plan safe. */
function hasOnlyNewNumbers(run: Run, wanted: Assignment): boolean {
  const edgesOf = ({ model: { mdp, states, labels, poses, actionNames, choiceAction, choiceKind } }: Assignment) =>
    [
      mdp.choiceStart,
      mdp.outcomeStart,
      mdp.outcomeState,
      states,
      labels,
      poses,
      actionNames,
      choiceAction,
      choiceKind,
    ] as const;
  const { assignment } = run;
  return (
    assignment.task.spec === wanted.task.spec &&
    run.chance() === 1 &&
    isDeepStrictEqual(edgesOf(assignment), edgesOf(wanted))
  );
}

/** Keeps a run that has a plan for the wanted inputs and for where the robot is, and hands the mission on. */
export class Replanner {
  private inForce?: Run;
  private making?: PendingPlan;
  /** The spots entered since the start of the plan in the making. */
  private trail: Spot[] = [];
  private adopted = 0;
  private stuck?: { readonly reason: string; readonly location: string | undefined };
  /** The new models that could not be planned. */
  private readonly refused = new WeakSet<Model>();

  constructor(
    private readonly ports: Pick<Ports, 'planner' | 'learner'>,
    private readonly onEnding: (ending: PlanEnding) => void,
    private readonly onSafe: () => void,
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
    const barriers = wanted && now.barriersIn(wanted.model);
    if (wanted && this.making?.assignment === wanted && this.making.barriers === barriers) return;
    this.stop();
    if (!wanted) return;
    const run = this.inForce;
    if (run?.assignment !== wanted) {
      return this.start(wanted, now, run && hasOnlyNewNumbers(run, wanted) ? 'numbers' : 'inputs');
    }
    const { spot } = now;
    if (this.stuck?.location !== spot?.state) this.stuck = undefined;
    const isOutdated = run.barriers !== barriers && !this.stuck && run.broken() === undefined;
    if (isOutdated) return this.start(wanted, now, run.covered() ? 'closures' : 'inputs');
    if (!spot || !run.knows(spot.state) || this.stuck) return;
    if (!run.mission) run.begin(spot);
    if (run.broken() !== undefined) return;
    if (run.mission ? !run.covered() : !run.startsAt(spot)) this.start(wanted, now, 'inputs');
    else if (run.next() && this.ports.learner?.due()) this.start(wanted, now, 'learning');
  }

  noteStep(spot: Spot): void {
    if (this.making && this.trail.length < MAX_TRAIL) this.trail.push(spot);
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
    if (!newest || !this.refused.has(newest)) return false;
    const { places, findState } = atlasOf(newest);
    return findState(name) >= 0 && choiceNamed(places, findState(name), action) < 0;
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

  private start(assignment: Assignment, { spot, saved, barriersIn }: Circumstances, cause: PendingPlan['cause']): void {
    const { model, task } = assignment;
    const before = this.inForce;
    const atlas = atlasOf(model);
    const origin = this.missionFor(task, saved);
    const start = origin ?? spot;
    const state = start ? atlas.findState(start.state) : -1;
    const isPlaced = state >= 0;
    const earlier = origin && before?.position && { preparation: before.planned.preparation, ...before.position };
    const estimate = this.ports.learner?.estimate(atlas.places, atlas.findState) ?? atlas.places;
    const progress = origin?.progress;
    const request = model.origin
      ? {
          model: before?.assignment.model === model && before.planned.bends.length === 0 ? before.model : model,
          fromSite: isPlaced ? { site: atlas.siteOf(start!), progress } : undefined,
          learnt: estimate === atlas.places ? undefined : estimate,
        }
      : { model: estimate, from: isPlaced ? { state, progress } : undefined };
    const barriers = barriersIn(model);
    const isWarm = cause !== 'inputs';
    const isUrgent = isWarm && isTighter(before!.within(barriers), before!.kept);
    const bends = before?.assignment.model === model ? before.bendsFor(barriers) : undefined;
    const pending = (this.making = { assignment, barriers, cause, activity: 'starting', fraction: 0 });
    this.trail = [];
    this.ports.planner.start(
      { ...request, spec: task.spec, barriers, bends, isWarm, isUrgent, earlier },
      {
        progress: (activity, fraction) => {
          this.making = { ...this.making!, activity, fraction: Math.max(this.making!.fraction, fraction) };
        },
        safe: (safe) => {
          this.making = { ...this.making!, safe };
          this.onSafe();
        },
        done: (planned) => {
          const run = new Run(assignment, { model: model.origin && request.model, ...planned }, estimate, barriers);
          const now = this.missionFor(task, saved);
          if (now) run.resume(now, isPlaced ? origin : undefined, this.trail);
          this.adopt(pending, run);
          this.onEnding({ pending, run, resumed: now !== undefined });
        },
        failed: (failure) => {
          this.making = undefined;
          if (model !== before?.assignment.model) this.refused.add(model);
          this.onEnding({ pending, failure });
        },
      },
    );
  }

  private adopt({ cause }: PendingPlan, run: Run): void {
    if (cause === 'learning') run.acceptOdds();
    this.making = this.stuck = undefined;
    this.refused.delete(run.assignment.model);
    this.inForce = run;
    this.adopted++;
  }
}
