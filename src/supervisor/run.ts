import { isDeepStrictEqual } from 'node:util';
import { wayAhead } from '../execution/ahead.js';
import { counterOf } from '../execution/counter.js';
import { Executor } from '../execution/executor.js';
import type { Position } from '../execution/route.js';
import { choiceNamed } from '../model/choices.js';
import { actionName, type Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { findProductState, productStep } from '../planner/product/product-states.js';
import type { Barriers } from '../site/closures/barriers.js';
import { withBends, withoutBent, type Bend } from '../site/closures/bends.js';
import { TaskMonitor, type Progress } from '../task/monitor.js';
import { isLikelyEnough } from '../task/probability.js';
import { withRound } from '../task/task.js';
import type { Pose } from '../util/geometry.js';
import { Chooser, type Guidance } from './chooser.js';
import { forbiddenLabels } from './forbidden.js';
import type { Assignment } from './inputs.js';
import type { MissionProgress, Waypoint } from './mission-progress.js';
import type { Planned } from './plan-request.js';
import type { OrderDetails } from './ports.js';
import { Placing } from './site/placing.js';
import { shortfallOf, type Shortfall } from './site/shortfall.js';
import { atlasOf, type Atlas, type Spot } from './site/spot.js';
import type { StandIn } from './site/stand-in.js';

/**
 * One task being carried out on one model. The task is tracked twice: by the executor, whose automaton belongs to the
 * plan, and by a monitor, whose progress belongs to the task alone and so survives the plan.
 */
export class Run {
  /** The model whose states the plan numbers. */
  readonly model: Model;
  readonly atlas: Atlas;
  /** The barriers that the plan keeps to. */
  readonly kept: Barriers;
  private underWay?: MissionProgress;
  /** Present only while it is in step with the mission. */
  private executor?: Executor;
  private readonly monitor: TaskMonitor;
  private readonly placing: Placing;
  private lacking?: Shortfall;
  private guidance: Guidance;

  constructor(
    readonly assignment: Assignment,
    readonly planned: Planned,
    /** The model of places that the plan was made for. With learning, its numbers are the learner's. */
    readonly estimate: Model,
    /** What was closed when the plan was made. */
    readonly barriers: Barriers,
  ) {
    const { model, task } = assignment;
    const least = (): number => this.underWay?.acceptedProbability ?? task.spec.minProbability;
    this.model = planned.model ?? withBends(model, planned.bends);
    this.kept = this.within(barriers);
    this.atlas = atlasOf(model);
    this.monitor = new TaskMonitor(withRound(task, planned.round));
    this.placing = new Placing(this.atlas, this.model, planned.plan, this.kept, task.propositions, least);
    this.guidance = { barriers: this.kept };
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

  /** What the robot lacks to keep to the plan. */
  get shortfall(): Shortfall | undefined {
    return this.covered() ? this.lacking : undefined;
  }

  /** Whether the next action has to wait for a worker. */
  get isUndecided(): boolean {
    return this.chooser()?.isUndecided ?? false;
  }

  /** Whether anything is closed, or an errand is under way. */
  get isGuided(): boolean {
    return this.guidance.barriers.actions.size > 0 || this.guidance.errand !== undefined;
  }

  /** The plan's ways round boxes, if they hold for these barriers too. */
  bendsFor(barriers: Barriers): readonly Bend[] | undefined {
    const detoursOf = ({ boxes, crossings }: Barriers): unknown => [boxes, crossings];
    return isDeepStrictEqual(detoursOf(barriers), detoursOf(this.barriers)) ? this.planned.bends : undefined;
  }

  /** What barriers close in this run's model, whose routes may already lead round their boxes. */
  within(barriers: Barriers): Barriers {
    return withoutBent(barriers, this.bendsFor(barriers) ?? []);
  }

  guide(guidance: Guidance): void {
    this.guidance = guidance;
  }

  /** Whether a robot can name this state. */
  knows(state: string): boolean {
    return this.atlas.findState(state) >= 0;
  }

  /** Starts the task at a spot, if the plan speaks for that and is good enough, or the task breaks at once. */
  begin(spot: Spot): void {
    const { standIn, productState, progress } = this.startAt(spot);
    const { status, probability, probabilityAt, policy, start } = this.plan;
    const sameFigures = probability === 1 && probabilityAt[productState] === 1 && policy.recurrentPolicies.length === 1;
    // Values change while a plan is made, so one for exactly these might never be ready.
    const isNear = this.model.origin ? this.placing.isSafe(productState) : sameFigures;
    const ready = status !== 'infeasible' && (productState === start || isNear);
    if (!ready && this.monitor.broken(progress) === undefined) return;
    this.executor = standIn.state < 0 ? undefined : new Executor(this.model, this.plan);
    this.executor?.beginAt(standIn.state);
    this.underWay = {
      ...spot,
      progress,
      counter: { cycles: 0, detours: 0 },
      acceptedProbability: this.assignment.task.spec.minProbability,
      minProbability: this.assignment.task.spec.minProbability,
      steps: 0,
      cycles: 0,
      cost: 0,
    };
    this.takeStock(standIn);
  }

  /** Whether the plan was made for starting the task at this spot. */
  startsAt(spot: Spot): boolean {
    return this.startAt(spot).productState === this.plan.start;
  }

  /** Whether the task would be broken by starting at this spot. */
  breaksAtOnce(spot: Spot): boolean {
    return this.monitor.broken(this.startAt(spot).progress) !== undefined;
  }

  /**
   * Takes up a mission's progress with a plan that was made from `origin`, after which the robot entered the spots of
   * `trail`. If this model does not lead from there to the mission's progress, the run is left without an executor.
   */
  resume(mission: MissionProgress, origin: Waypoint | undefined, trail: readonly Spot[]): void {
    this.underWay = this.underOwnMinimum(mission, origin);
    this.executor = undefined;
    if (!origin || (trail.at(-1) ?? origin).state !== mission.state) return;
    const executor = new Executor(this.model, this.plan);
    let { progress } = origin;
    for (const spot of trail) {
      const state = this.knows(spot.state)
        ? this.placing.place(spot, (next) => executor.productStateAfter(next)).state
        : -1;
      if (state < 0) return;
      executor.advance(state);
      progress = this.read(progress, state, spot);
    }
    const standIn = this.placing.place(mission, (state) => this.productStateOf(state, executor));
    if (progress !== mission.progress || standIn.state < 0) return;
    executor.shiftTo(standIn.state);
    executor.restoreCounter(mission.counter);
    this.executor = executor;
    this.takeStock(standIn);
  }

  /** Forgets the task's progress, so that it can begin again. */
  reset(): void {
    this.underWay = undefined;
    this.executor = undefined;
  }

  /** One step to a spot. After an outcome that the model foresaw, the odds from there count as accepted. */
  enter(spot: Spot, { cost, duration }: { cost: number; duration: number }, foreseen: boolean): void {
    const mission = this.underWay;
    if (!mission) return;
    const standIn = this.placing.place(spot, (state) => this.executor?.productStateAfter(state) ?? -1);
    if (standIn.state < 0) this.executor = undefined;
    const { executor } = this;
    const cyclesBefore = executor?.cycles ?? 0;
    executor?.advance(standIn.state);
    this.underWay = {
      ...mission,
      isJobPast: undefined,
      ...spot,
      progress: this.read(mission.progress, standIn.state, spot),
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
    this.takeStock(standIn);
  }

  /** Has the task read a spot where the robot stands. The robot has done nothing, so the figures stay as they are. */
  enterInPlace(spot: Spot): void {
    const { steps, cycles } = this.underWay!;
    this.enter(spot, { cost: 0, duration: 0 }, true);
    this.underWay = { ...this.underWay!, steps, cycles };
  }

  /** Takes up other values where the robot stands. Returns false if that needs a step, since the task reads them. */
  shift(spot: Spot): boolean {
    const { executor, underWay, plan } = this;
    if (!executor || !underWay) return false;
    const productStateOf = (state: number): number =>
      plan.letterOf[state] === plan.letterOf[executor.state] ? this.productStateOf(state, executor) : -1;
    const standIn = this.placing.place(spot, productStateOf);
    if (standIn.state < 0 || productStateOf(standIn.state) < 0) return false;
    executor.shiftTo(standIn.state);
    this.underWay = { ...underWay, ...spot };
    this.takeStock(standIn);
    return true;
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

  /** The conjunct that would break if the robot entered a place now. */
  brokenAt(place: number): string | undefined {
    const { places } = this.atlas;
    const holding = this.placing
      .holding(this.executor!.state, this.underWay!)
      .filter((name) => !places.labels.has(name));
    const entered = this.assignment.task.propositions.filter(
      (name) => !places.states.jobs.includes(name) && this.atlas.finder.places(name).includes(place),
    );
    return this.monitor.broken(this.monitor.step(this.underWay!.progress, [...new Set([...holding, ...entered])]));
  }

  /** What the task still demands, in a few words. */
  remaining(): string | undefined {
    return this.underWay && this.monitor.describe(this.underWay.progress);
  }

  /** The labels of places that would break the task if the robot entered them now. */
  forbidden(): string[] {
    const { underWay, executor, atlas, assignment } = this;
    if (!underWay || !executor) return [];
    const holding = this.placing.holding(executor.state, underWay);
    return forbiddenLabels(this.monitor, underWay.progress, atlas.places, assignment.task.propositions, holding);
  }

  /** Whether the plan says anything about where the mission stands. */
  covered(): boolean {
    return this.executor !== undefined && this.executor.productState >= 0;
  }

  /** The best probability of meeting the task from here. */
  chance(): number {
    return this.executor && this.covered() ? this.plan.probabilityAt[this.executor.productState] : 0;
  }

  /** The action to take here, unless the task cannot be met as surely as the user asks. */
  next(): { readonly action: string; readonly cost: number } | undefined {
    const choice = this.chooser()?.choice() ?? -1;
    return choice < 0 ? undefined : { action: actionName(this.model, choice), cost: this.model.mdp.choiceCost[choice] };
  }

  /** Whether a robot that has set out on an action may finish it. */
  permits(action: string): boolean {
    const choice = this.executor ? choiceNamed(this.model, this.executor.state, action) : -1;
    return choice >= 0 && (this.chooser()?.permits(choice) ?? false);
  }

  /** What an action means where the robot is. The run must be covered. */
  detailsOf(action: string): OrderDetails {
    const { places, findState } = this.atlas;
    const { state: name, cycles } = this.underWay!;
    const { model, plan, position } = this;
    const { automatonState, state: own } = this.executor!;
    const state = findState(name);
    const choice = choiceNamed(places, state, action);
    const chooser = this.chooser()!;
    const way = (): Pose[] =>
      wayAhead(model, plan, position!, choiceNamed(model, own, action), (at) => chooser.onward(at));
    return { model: places, estimate: this.estimate.mdp, state, choice, automatonState, cycles, way };
  }

  /** Absent unless the run is covered. */
  private chooser(): Chooser | undefined {
    const { position, shortfall, underWay } = this;
    if (!position || !underWay) return undefined;
    const isLikely = isLikelyEnough(this.chance(), underWay.acceptedProbability);
    return new Chooser(this.model, this.plan, { position, isLikely, shortfall }, this.guidance);
  }

  private startAt(spot: Spot): { standIn: StandIn; productState: number; progress: Progress } {
    const productStateOf = (state: number): number =>
      state < 0 ? -1 : productStep(this.plan, this.plan.automaton.initial, state).productState;
    const standIn = this.placing.place(spot, productStateOf);
    return {
      standIn,
      productState: productStateOf(standIn.state),
      progress: this.read(this.monitor.start, standIn.state, spot),
    };
  }

  private productStateOf(state: number, { automatonState }: Executor): number {
    return findProductState(this.plan.productStates, state, automatonState);
  }

  private takeStock(standIn: StandIn): void {
    const { underWay, position } = this;
    const isRelevant = this.model.origin && underWay && position;
    this.lacking =
      isRelevant && shortfallOf(this.placing, this.atlas.siteOf(underWay), standIn, position, underWay.isBelowModel);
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

  private read(progress: Progress, state: number, spot: Spot): Progress {
    return this.monitor.step(progress, this.placing.holding(state, spot));
  }
}
