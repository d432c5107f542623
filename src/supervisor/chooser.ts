import { choiceAt, type Position } from '../execution/route.js';
import { outcomesOf } from '../model/choices.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { productStep } from '../planner/product/product-states.js';
import { isBarred, type Barriers } from '../site/closures/barriers.js';
import type { Shortfall } from './site/shortfall.js';

/** What overrides a plan for a while: barriers that it was not made for, and an errand. */
export interface Guidance {
  /** What is closed now. */
  readonly barriers: Barriers;
  /**
   * Only while the plan may break the barriers. Per product state: 1 if the task is known to be certain from there
   * within them. `unknown` until that has been worked out.
   */
  readonly safe?: Uint8Array | 'unknown';
  /** Only during an errand: see `ErrandWay.offset`. */
  readonly errand?: Int32Array | 'unknown';
}

/** How a robot stands in its plan. */
interface Stance {
  readonly position: Position;
  /** Whether the plan meets the task from there as surely as the user asks. */
  readonly isLikely: boolean;
  readonly shortfall?: Shortfall;
}

/** Chooses what to do in one position. A closure comes first, then a battery that is low, an errand, and the plan. */
export class Chooser {
  constructor(
    private readonly model: Model,
    private readonly plan: Plan,
    private readonly stance: Stance,
    private readonly guidance: Guidance,
  ) {}

  /** Whether the choice has to wait for a worker. */
  get isUndecided(): boolean {
    const { safe, errand } = this.guidance;
    return (safe !== undefined || errand === 'unknown') && this.choice() < 0;
  }

  /** A choice of the model, or -1. */
  choice(): number {
    const { safe, errand } = this.guidance;
    if (errand === 'unknown') return -1;
    if (safe) return this.stopgaps().at(0) ?? -1;
    return this.errandWay() ? this.onward(this.stance.position) : this.planned();
  }

  /** The choice in a later position, or -1 if the robot should not count on any. */
  onward(position: Position): number {
    const { model, plan, guidance } = this;
    if (this.stance.shortfall?.battery || guidance.safe || guidance.errand === 'unknown') return -1;
    const offset = this.errandWay()?.[position.productState];
    if (offset === undefined) return choiceAt(model, plan, position);
    return offset < 0 ? -1 : model.mdp.choiceStart[plan.productStates.modelState[position.productState]] + offset;
  }

  /**
   * Whether a robot that has set out on a choice may finish it. Under the plan alone, it may if every outcome stays in
   * the recurrent policy: one such step changes neither the task's fate nor the long-run cost.
   */
  permits(choice: number): boolean {
    const { model, plan, stance } = this;
    const { barriers, safe, errand } = this.guidance;
    if (isBarred(barriers, model, this.state, choice)) return false;
    // A robot is not stopped in its tracks for a moment's doubt.
    if (safe === 'unknown' || errand === 'unknown') return true;
    if (safe) return this.stopgaps().includes(choice);
    if (errand || stance.shortfall?.battery?.way) return choice === this.choice();
    if (choice === choiceAt(model, plan, stance.position)) return true;
    const { recurrentPolicyOf } = plan.policy;
    const recurrentPolicy = recurrentPolicyOf[stance.position.productState];
    return recurrentPolicy >= 0 && this.after(choice).every((next) => recurrentPolicyOf[next] === recurrentPolicy);
  }

  private get state(): number {
    return this.plan.productStates.modelState[this.stance.position.productState];
  }

  /** The product states that a choice may lead to. */
  private after(choice: number): number[] {
    const automatonState = this.plan.productStates.automatonState[this.stance.position.productState];
    const outcomes = outcomesOf(this.model.mdp, choice);
    return Array.from(outcomes, (next) => productStep(this.plan, automatonState, next).productState);
  }

  private planned(): number {
    const { position, isLikely, shortfall } = this.stance;
    return isLikely ? (shortfall?.battery?.way?.choice ?? choiceAt(this.model, this.plan, position)) : -1;
  }

  /** A robot with less battery than any safe state has keeps to the plan, which leads it back to one. */
  private errandWay(): Int32Array | undefined {
    const { errand } = this.guidance;
    const { battery, lacksBattery } = this.stance.shortfall ?? {};
    return errand === 'unknown' || battery || lacksBattery ? undefined : errand;
  }

  /** The open choices that keep the task certain: the planned one first, and the others by the old plan's values. */
  private stopgaps(): number[] {
    const { model, plan, state } = this;
    const { barriers, safe } = this.guidance;
    if (!(safe instanceof Uint8Array)) return [];
    const { choiceStart, choiceCost, outcomeStart, outcomeProbability } = model.mdp;
    const ranked: { choice: number; value: number }[] = [];
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      const after = this.after(choice);
      if (isBarred(barriers, model, state, choice) || after.some((next) => safe[next] !== 1)) continue;
      const chances = outcomeProbability.subarray(outcomeStart[choice]);
      const value = after.reduce((sum, next, index) => sum + chances[index] * plan.valueAt[next], choiceCost[choice]);
      ranked.push({ choice, value: choice === this.planned() ? -Infinity : value });
    }
    return ranked.sort((a, b) => a.value - b.value).map(({ choice }) => choice);
  }
}
