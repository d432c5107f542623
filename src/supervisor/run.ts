import { counterOf, memoryOf, type Counter } from '../execution/counter.js';
import { Executor } from '../execution/executor.js';
import { outcomesOf } from '../model/choices.js';
import { holds, type Model } from '../model/model.js';
import { stateName } from '../model/names.js';
import type { Plan } from '../planner/plan.js';
import { TaskMonitor, type Progress } from '../task/monitor.js';
import type { Assignment } from './inputs.js';
import type { Planned } from './ports.js';

/** A state and the task's progress after reading its labels. Neither depends on a model's or a plan's numbering. */
interface Waypoint {
  readonly state: string;
  readonly progress: Progress;
}

/** All that a task under way carries over to another plan, another model or another process. */
export interface MissionProgress extends Waypoint {
  readonly counter: Counter;
  /** The least probability of success with which to carry on: `min_probability`, or less after bad luck. */
  readonly acceptedProbability: number;
  readonly steps: number;
  readonly cycles: number;
  readonly cost: number;
}

/** Probabilities below 1 come from an iterative solver, so two plans agree on them only this closely. */
const PROBABILITY_SLACK = 1e-6;

/**
 * One task being carried out on one model. The task is tracked twice: by the executor, whose automaton belongs to the
 * plan, and by a monitor, whose progress belongs to the task alone and so survives the plan.
 */
export class Run {
  readonly model: Model;
  /** Absent until the task has begun. */
  mission?: MissionProgress;
  /** Present only while it is in step with the mission. */
  executor?: Executor;
  private readonly monitor: TaskMonitor;

  constructor(
    readonly assignment: Assignment,
    readonly planned: Planned,
    /** The model that the plan was made for. With learning, its probabilities and costs are the learner's. */
    readonly estimate: Model,
    readonly findState: (name: string) => number,
  ) {
    this.model = assignment.model;
    this.monitor = new TaskMonitor(assignment.task);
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
    const ready = status !== 'infeasible' && (executor.productState === 0 || sameFigures);
    if (!ready && this.monitor.broken(progress) === undefined) return;
    this.executor = executor;
    this.mission = {
      state: stateName(this.model.stateNames, state),
      progress,
      counter: { cycles: 0, detours: 0 },
      acceptedProbability: this.assignment.task.spec.minProbability,
      steps: 0,
      cycles: 0,
      cost: 0,
    };
  }

  /** Whether the plan was made for starting the task in `state`. */
  startsAt(state: number): boolean {
    const executor = new Executor(this.model, this.plan);
    executor.beginAt(state);
    return executor.productState === 0;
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
    this.mission = {
      ...mission,
      acceptedProbability: Math.min(mission.acceptedProbability, this.assignment.task.spec.minProbability),
    };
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
    executor.memory = memoryOf(mission.counter, this.plan, executor.productState);
    this.executor = executor;
  }

  /** Forgets the task's progress, so that it can begin again. */
  reset(): void {
    this.mission = undefined;
    this.executor = undefined;
  }

  /** One step into `state`. After an outcome that the model foresaw, the odds from there count as accepted. */
  enter(state: number, cost: number, foreseen: boolean): void {
    const { mission, executor } = this;
    if (!mission) return;
    const cyclesBefore = executor?.cycles ?? 0;
    executor?.advance(state);
    this.mission = {
      state: stateName(this.model.stateNames, state),
      progress: this.read(mission.progress, state),
      counter:
        executor && executor.productState >= 0
          ? counterOf(executor.memory, this.plan, executor.productState)
          : mission.counter,
      acceptedProbability: mission.acceptedProbability,
      steps: mission.steps + 1,
      cycles: mission.cycles + (executor?.cycles ?? 0) - cyclesBefore,
      cost: mission.cost + cost,
    };
    if (foreseen) this.acceptOdds();
  }

  /** A user who allows a task to fail has accepted the bad luck on the way, so it must not stop the robot. */
  acceptOdds(): void {
    const chance = this.chance();
    if (
      this.mission &&
      this.mission.acceptedProbability < 1 &&
      chance > 0 &&
      chance < this.mission.acceptedProbability
    ) {
      this.mission = { ...this.mission, acceptedProbability: chance };
    }
  }

  /** The user has sent the task again with other numbers, so its `min_probability` applies anew. */
  renewAcceptedProbability(): void {
    this.mission &&= { ...this.mission, acceptedProbability: this.assignment.task.spec.minProbability };
  }

  /** The conjunct that broke. */
  broken(): string | undefined {
    return this.mission && this.monitor.broken(this.mission.progress);
  }

  /** What the task still demands, in a few words. */
  remaining(): string | undefined {
    return this.mission && this.monitor.describe(this.mission.progress);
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
    if (!this.mission || !this.executor) return -1;
    const { acceptedProbability } = this.mission;
    const enough = this.chance() >= (acceptedProbability === 1 ? 1 : acceptedProbability * (1 - PROBABILITY_SLACK));
    return enough ? this.executor.choice() : -1;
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

  private read(progress: Progress, state: number): Progress {
    const holding = this.assignment.task.propositions.filter((name) => holds(this.model, name, state));
    return this.monitor.step(progress, holding);
  }
}
