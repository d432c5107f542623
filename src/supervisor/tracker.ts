import { choiceNamed, outcomesOf } from '../model/choices.js';
import { CHOICE_KIND, durationOf, intendedState } from '../model/model.js';
import { jobOf, placeOf } from '../model/states.js';
import type { Learner } from './learning.js';
import type { Order, Orders } from './orders.js';
import type { Run } from './run.js';
import type { SiteValues } from './site/site-values.js';
import type { Spot } from './site/spot.js';
import type { Attempt } from './steering/blocked-ways.js';

export interface Report {
  readonly state: string;
  readonly step: number;
}

const MAX_HELD = 1000;

/** One step that the robot has taken. */
export interface TakenStep {
  readonly from: string;
  readonly to: Spot;
  /** Whether it is an outcome of the order that it was taken under. */
  readonly foreseen: boolean;
  /** Absent unless the step answers an order that aims somewhere. */
  readonly attempt?: Attempt;
  /** Whether it ended a cycle or was a job. */
  readonly isAchievement?: boolean;
}

/** How an order has turned out. `state` is in the model of places. */
function attemptOf({ atlas, estimate }: Run, order: Order, state: number): Attempt | undefined {
  const { places, findState, finder } = atlas;
  const from = findState(order.state);
  const choice = choiceNamed(places, from, order.action);
  const kind = places.choiceKind?.[choice] ?? CHOICE_KIND.move;
  if (choice < 0 || kind === CHOICE_KIND.wait || kind === CHOICE_KIND.rescue) return undefined;
  const aim = intendedState(places, from, choice);
  if (aim === from && kind === CHOICE_KIND.move) return undefined;
  const outcome = places.mdp.outcomeStart[choice] + outcomesOf(places.mdp, choice).indexOf(aim);
  const success = outcome < places.mdp.outcomeStart[choice] ? 0 : estimate.mdp.outcomeProbability[outcome];
  const [at, aimName] = [from, aim].map((end) => finder.nameOf(placeOf(places.states, end)));
  return { way: { at, action: order.action, aim: aimName }, hasFailed: state !== aim, chance: 1 - success };
}

/** Applies the step rules: tells a step from a repeated report, and moves the run along. */
export class Tracker {
  private reported?: string;
  private surpriseCount = 0;
  /** Reports that no run could place yet. */
  private held: Report[] = [];

  constructor(
    private readonly orders: Orders,
    private readonly site: SiteValues,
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

  /** Whether a report waits for a run that can place it. */
  get isHolding(): boolean {
    return this.held.length > 0;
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
    const before = this.reported;
    const moved = report.state !== before;
    this.held = [];
    this.reported = report.state;
    if (!run?.mission || run.broken() !== undefined) {
      const order = this.orders.answer(report.step);
      if (order || (moved && before !== undefined)) this.site.noteStep(before, report.state, order);
      if (moved) this.orders.closeAll();
      return;
    }
    if (!run.knows(report.state)) {
      // The order stays unanswered, so that a corrected report, or a model that knows the name, makes it one step.
      this.orders.withdraw();
      this.held = [report];
      return;
    }
    const from = run.mission.state;
    const answered = this.orders.answer(report.step);
    if (answered?.state === from) {
      this.move(run, from, report.state, answered, true);
    } else if (report.state !== from) {
      this.move(run, from, report.state, answered ? undefined : this.orders.current(), false);
      this.orders.closeAll();
    } else if (wasLost) {
      this.orders.closeAll();
    }
  }

  /** Takes up the present values where the robot stands. If the task reads the change, that is a step in place. */
  stay(run: Run): void {
    const { state, isJobPast } = run.mission!;
    this.site.noteStay({ state, isJobPast });
    if (run.shift({ ...this.site.spotAt(state), isJobPast })) return;
    const to = { ...this.site.spotAt(state), isJobPast: true };
    run.enterInPlace(to);
    this.onStep({ from: state, to, foreseen: true });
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
  private move(run: Run, from: string, name: string, order: Order | undefined, numbered: boolean): void {
    const { places, findState } = run.atlas;
    const { origin: withValues } = run.model;
    const state = findState(name);
    // With variables, a move is learnt for its place, whatever job came before it.
    const origin = withValues && run.knows(from) ? placeOf(places.states, findState(from)) : findState(from);
    const choice = order ? choiceNamed(places, origin, order.action) : -1;
    const isOutcome = choice >= 0 && outcomesOf(places.mdp, choice).includes(state);
    const foreseen = isOutcome || (choice >= 0 && state === withValues?.base.mdp.stateCount);
    if (isOutcome && numbered) this.learner?.observe(places, run.estimate, origin, choice, state);
    const done = numbered || foreseen ? order : undefined;
    const cost = done?.cost ?? 0;
    const to = this.site.noteStep(from, name, done);
    const cyclesBefore = run.mission!.cycles;
    run.enter(to, { cost, duration: done && choice >= 0 ? durationOf(places, choice) : cost }, foreseen);
    if (!foreseen) this.surpriseCount++;
    const hasEndedCycle = !run.plan.durations && run.mission!.cycles > cyclesBefore;
    const isAchievement = hasEndedCycle || jobOf(places.states, state) !== undefined;
    this.onStep({ from, to, foreseen, attempt: done && attemptOf(run, done, state), isAchievement });
  }
}
