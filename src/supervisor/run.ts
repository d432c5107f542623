import { counterOf } from '../execution/counter.js';
import { Executor } from '../execution/executor.js';
import type { Position } from '../execution/route.js';
import { withNamesAsLabels } from '../ltl/named-states.js';
import { outcomesOf } from '../model/choices.js';
import { holds, type Model } from '../model/model.js';
import { stateName } from '../model/names.js';
import type { Plan } from '../planner/plan.js';
import { TaskMonitor, type Progress } from '../task/monitor.js';
import { isLikelyEnough } from '../task/probability.js';
import { withRound } from '../task/task.js';
import type { Assignment } from './inputs.js';
import type { MissionProgress, Waypoint } from './mission-progress.js';
import type { Planned } from './plan-request.js';
import type { OrderDetails } from './ports.js';

/**
 * One task being carried out on one model. The task is tracked twice: by the executor, whose automaton belongs to the
 * plan, and by a monitor, whose progress belongs to the task alone and so survives the plan.
 */
export class Run {
  readonly model: Model;
  private underWay?: MissionProgress;
  /** Present only while it is in step with the mission. */
  private executor?: Executor;
  private readonly monitor: TaskMonitor;
  /** The model, with a label for each place that the task names. */
  private readonly labelled: Model;

  constructor(
    readonly assignment: Assignment,
    readonly planned: Planned,
    /** The model that the plan was made for. With learning, its probabilities and costs are the learner's. */
    readonly estimate: Model,
    readonly findState: (name: string) => number,
  ) {
    this.model = assignment.model;
    this.labelled = withNamesAsLabels(this.model, assignment.task.propositions);
    this.monitor = new TaskMonitor(withRound(assignment.task, planned.round));
  }

  /** Absent until the task has begun. */
  get mission(): MissionProgress | undefined {
    return this.underWay;
  }

  /** Where the robot is in the plan, if the plan covers that. */
  get position(): Position | undefined {
    const { executor } = this;
    return executor && executor.productState >= 0
      ? { productState: executor.productState, memory: executor.memory }
      : undefined;
  }

  get plan(): Plan {
    return this.planned.plan;
  }

  /** Starts the task in `state`, if the plan speaks for that state and is good enough, or the task breaks at once. */
  begin(state: number): void {
    const progress = this.read(this.monitor.start, state);
    const executor = new Executor(this.model, this.plan);
    executor.beginAt(state);
    const { status, probability, probabilityAt, policy } = this.plan;
    const sameFigures =
      probability === 1 && probabilityAt[executor.productState] === 1 && policy.recurrentPolicies.length === 1;
    const ready = status !== 'infeasible' && (executor.productState === this.plan.start || sameFigures);
    if (!ready && this.monitor.broken(progress) === undefined) return;
    this.executor = executor;
    this.underWay = {
      state: stateName(this.model.states, state),
      progress,
      counter: { cycles: 0, detours: 0 },
      acceptedProbability: this.assignment.task.spec.minProbability,
      minProbability: this.assignment.task.spec.minProbability,
      steps: 0,
      cycles: 0,
      cost: 0,
    };
  }

  /** Whether the plan was made for starting the task in `state`. */
  startsAt(state: number): boolean {
    const executor = new Executor(this.model, this.plan);
    executor.beginAt(state);
    return executor.productState === this.plan.start;
  }

  /** Whether the task would be broken by starting in `state`. */
  breaksAtOnce(state: number): boolean {
    return this.monitor.broken(this.read(this.monitor.start, state)) !== undefined;
  }

  /**
   * Takes up a mission's progress with a plan that was made from `origin`, after which the robot entered the states of
   * `trail`. If this model does not lead from there to the mission's progress, the run is left without an executor.
   */
  resume(mission: MissionProgress, origin: Waypoint | undefined, trail: readonly string[]): void {
    this.underWay = this.underOwnMinimum(mission, origin);
    this.executor = undefined;
    if (!origin) return;
    const executor = new Executor(this.model, this.plan);
    let { progress } = origin;
    for (const name of trail) {
      const state = this.findState(name);
      if (state < 0) return;
      executor.advance(state);
      progress = this.read(progress, state);
    }
    if (progress !== mission.progress || executor.state !== this.findState(mission.state)) return;
    executor.restoreCounter(mission.counter);
    this.executor = executor;
  }

  /** Forgets the task's progress, so that it can begin again. */
  reset(): void {
    this.underWay = undefined;
    this.executor = undefined;
  }

  /** One step into `state`. After an outcome that the model foresaw, the odds from there count as accepted. */
  enter(state: number, { cost, duration }: { cost: number; duration: number }, foreseen: boolean): void {
    const { underWay: mission, executor } = this;
    if (!mission) return;
    const cyclesBefore = executor?.cycles ?? 0;
    executor?.advance(state);
    this.underWay = {
      ...mission,
      state: stateName(this.model.states, state),
      progress: this.read(mission.progress, state),
      counter:
        executor && executor.productState >= 0
          ? counterOf(executor.memory, this.plan, executor.productState)
          : mission.counter,
      steps: mission.steps + 1,
      cycles: mission.cycles + (executor?.cycles ?? 0) - cyclesBefore,
      cost: mission.cost + cost,
      duration: (mission.duration ?? mission.cost) + duration,
    };
    if (foreseen) this.acceptOdds();
  }

  /** A user who allows a task to fail has accepted the bad luck on the way, so it must not stop the robot. */
  acceptOdds(): void {
    const chance = this.chance();
    if (
      this.underWay &&
      this.underWay.acceptedProbability < 1 &&
      chance > 0 &&
      chance < this.underWay.acceptedProbability
    ) {
      this.underWay = { ...this.underWay, acceptedProbability: chance };
    }
  }

  /** The conjunct that broke. */
  broken(): string | undefined {
    return this.underWay && this.monitor.broken(this.underWay.progress);
  }

  /** What the task still demands, in a few words. */
  remaining(): string | undefined {
    return this.underWay && this.monitor.describe(this.underWay.progress);
  }

  /** Whether the plan says anything about where the mission stands. */
  covered(): boolean {
    return this.executor !== undefined && this.executor.productState >= 0;
  }

  /** The best probability of meeting the task from here. */
  chance(): number {
    return this.executor && this.covered() ? this.plan.probabilityAt[this.executor.productState] : 0;
  }

  /** The plan's choice here, or -1 if the task cannot be met as surely as the user asks. */
  choice(): number {
    if (!this.underWay || !this.executor) return -1;
    return isLikelyEnough(this.chance(), this.underWay.acceptedProbability) ? this.executor.choice() : -1;
  }

  /**
   * Whether a robot that has set out on `choice` may finish it. It may if every outcome stays in the recurrent policy:
   * one such step changes neither the task's fate nor the long-run cost.
   */
  permits(choice: number): boolean {
    const { executor } = this;
    if (!executor || choice < 0) return false;
    if (choice === executor.choice()) return true;
    const { recurrentPolicyOf } = this.plan.policy;
    const recurrentPolicy = recurrentPolicyOf[executor.productState];
    const outcomes = outcomesOf(this.model.mdp, choice);
    return (
      recurrentPolicy >= 0 &&
      outcomes.every((state) => recurrentPolicyOf[executor.productStateAfter(state)] === recurrentPolicy)
    );
  }

  /** The robot's state and what a choice there means. The run must be covered. */
  detailsOf(choice: number): OrderDetails {
    const { state, automatonState } = this.executor!;
    return {
      model: this.model,
      estimate: this.estimate.mdp,
      state,
      choice,
      automatonState,
      cycles: this.underWay!.cycles,
    };
  }

  /** Bad luck that was accepted under one `min_probability` is not accepted under another. */
  private underOwnMinimum(mission: MissionProgress, origin: Waypoint | undefined): MissionProgress {
    const { minProbability } = this.assignment.task.spec;
    const { acceptedProbability: accepted } = mission;
    // Where the old minimum is not known, odds that are exactly the accepted ones show that bad luck has set them.
    const wasBadLuck = minProbability < 1 && origin !== undefined && isLikelyEnough(accepted, this.plan.probability);
    const isKept = mission.minProbability === undefined ? wasBadLuck : mission.minProbability === minProbability;
    return {
      ...mission,
      minProbability,
      acceptedProbability: isKept ? Math.min(accepted, minProbability) : minProbability,
    };
  }

  private read(progress: Progress, state: number): Progress {
    const holding = this.assignment.task.propositions.filter((name) => holds(this.labelled, name, state));
    return this.monitor.step(progress, holding);
  }
}
