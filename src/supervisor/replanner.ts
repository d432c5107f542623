import { choiceNamed } from '../model/choices.js';
import { stateFinder } from '../model/names.js';
import { sameGoal, type Assignment, type Inputs } from './inputs.js';
import type { Order, Orders } from './orders.js';
import type { Ports } from './ports.js';
import type { Recovery } from './recovery.js';
import { Run, type MissionProgress } from './run.js';
import type { Tracker } from './tracker.js';

/** A plan in the making. */
export interface PendingPlan {
  readonly assignment: Assignment;
  readonly findState: (name: string) => number;
  /** Whether it only refines the probabilities, so that the plan in use stays safe meanwhile. */
  readonly background: boolean;
  activity: string;
  fraction: number;
}

interface Surroundings {
  readonly ports: Ports;
  readonly inputs: Inputs;
  readonly orders: Orders;
  readonly tracker: Tracker;
  readonly recovery: Recovery;
  /** Called when a job has ended, with the reason if it failed. */
  ended: (pending: PendingPlan, failure?: string) => void;
}

/** Keeps a run that has a plan for the wanted inputs and for where the robot is, and hands the mission on. */
export class Replanner {
  /** The run in force. It goes on tracking the robot while its successor is planned, in case that is refused. */
  run?: Run;
  pending?: PendingPlan;
  /** The plans adopted so far. */
  plans = 0;
  /** Why the run's own inputs could not be planned for the robot's location. */
  failure?: { readonly reason: string; readonly location: string | undefined };
  /** The last job whose inputs were refused. */
  private refused?: PendingPlan;

  constructor(private readonly around: Surroundings) {}

  /** Starts, keeps or stops a job, so that `wanted` comes to be in force. */
  pursue(wanted: Assignment | undefined): void {
    if (wanted && this.pending?.assignment === wanted) return;
    this.stop();
    if (!wanted) return;
    const { run } = this;
    const { location } = this.around.tracker;
    if (run?.assignment !== wanted) return this.start(wanted, false);
    if (this.failure?.location !== location) this.failure = undefined;
    const state = location === undefined ? -1 : run.findState(location);
    if (state < 0 || this.failure) return;
    if (!run.mission) run.begin(state);
    if (run.broken() !== undefined) return;
    if (run.mission ? !run.covered() : !run.startsAt(state)) this.start(wanted, false);
    else if (run.choice() >= 0 && this.around.ports.learner?.due()) this.start(wanted, true);
  }

  stop(): void {
    if (this.pending) this.around.ports.planner.stop();
    this.pending = this.around.tracker.trail = undefined;
  }

  /** A model that passed its checks but could not be planned may still be right that an action has gone. */
  forbids({ state: name, action }: Order): boolean {
    const { refused } = this;
    if (!refused || refused.assignment.model !== this.around.inputs.newestModel()) return false;
    const state = refused.findState(name);
    return state >= 0 && choiceNamed(refused.assignment.model, state, action) < 0;
  }

  /** The mission that a run of this assignment would carry on. */
  private missionFor({ task }: Assignment): MissionProgress | undefined {
    if (!this.run) return this.around.recovery.found?.mission;
    return sameGoal(this.run.assignment.task, task) ? this.run.mission : undefined;
  }

  private start(assignment: Assignment, background: boolean): void {
    const { ports, tracker } = this.around;
    const { model, task } = assignment;
    const findState = this.run?.model === model ? this.run.findState : stateFinder(model.stateNames);
    const mission = this.missionFor(assignment);
    const name = mission?.state ?? tracker.location;
    const state = name === undefined ? -1 : findState(name);
    const from = state < 0 ? undefined : { state, progress: mission?.progress };
    const estimate = ports.learner?.estimate(model, findState) ?? model;
    const pending = (this.pending = { assignment, findState, background, activity: 'starting', fraction: 0 });
    const trail: string[] = (tracker.trail = []);
    ports.planner.start(
      { model: estimate, spec: task.spec, from },
      {
        progress: (activity, fraction) =>
          Object.assign(pending, { activity, fraction: Math.max(pending.fraction, fraction) }),
        done: (planned) => {
          const next = new Run(assignment, planned, estimate, findState);
          const now = this.missionFor(assignment);
          if (now) next.resume(now, from && mission, trail);
          else this.around.orders.withdraw();
          if (now && this.run && this.run.assignment.task.spec !== task.spec) next.renewAcceptedProbability();
          this.adopt(pending, next);
        },
        failed: (reason) => this.fail(pending, reason),
      },
    );
  }

  private adopt(pending: PendingPlan, next: Run): void {
    const { inputs, tracker, recovery } = this.around;
    if (pending.background) next.acceptOdds();
    this.pending = this.failure = tracker.trail = recovery.found = undefined;
    if (next.model === inputs.newestModel()) this.refused = undefined;
    this.run = next;
    this.plans++;
    inputs.confirmWanted();
    tracker.release(next);
    this.around.ended(pending);
  }

  private fail(pending: PendingPlan, reason: string): void {
    const { inputs, tracker } = this.around;
    this.pending = tracker.trail = undefined;
    if (pending.assignment !== this.run?.assignment) {
      inputs.refuseWanted(`The mission was rejected: ${reason}`);
      if (pending.assignment.model === inputs.newestModel()) this.refused = pending;
    } else if (!pending.background) {
      this.failure = { reason, location: tracker.location };
    }
    this.around.ended(pending, reason);
  }
}
