import type { Valuation } from '../../../expression/evaluator.js';
import { faultIn } from '../../../expression/term.js';
import type { ProgramBudget } from '../limits.js';
import type { RewardItem } from '../program.js';
import { GuardIndex } from './guard-index.js';

/** Adds up one reward structure. A step earns the rewards of the state that it leaves, and those of its action. */
export class RewardMeter {
  private readonly ofState: GuardIndex<RewardItem>;
  private readonly ofAction = new Map<string, GuardIndex<RewardItem>>();
  private readonly found: RewardItem[] = [];
  private stateReward = 0;

  /** `faultOf` says what is wrong with a sum, if anything. */
  constructor(
    items: readonly RewardItem[],
    private readonly faultOf: (reward: number) => string | undefined,
    private readonly budget: ProgramBudget,
  ) {
    const lists = new Map<string | undefined, RewardItem[]>();
    for (const item of items) {
      if (!lists.has(item.action?.name)) lists.set(item.action?.name, []);
      lists.get(item.action?.name)!.push(item);
    }
    this.ofState = new GuardIndex(lists.get(undefined) ?? [], budget);
    for (const [action, list] of lists)
      if (action !== undefined) this.ofAction.set(action, new GuardIndex(list, budget));
  }

  enter(values: Valuation): void {
    this.stateReward = this.sum(this.ofState, values);
  }

  /** The reward of a step from the state last entered. A dead end's loop has no action. */
  of(action: string | undefined, values: Valuation): number {
    const index = action === undefined ? undefined : this.ofAction.get(action);
    const reward = index ? this.stateReward + this.sum(index, values) : this.stateReward;
    if (reward >= 0 && reward < Infinity) return reward;
    const items: RewardItem[] = [];
    index?.collect(values, items, 0);
    this.ofState.collect(values, items, items.length);
    const culprit = items.find(({ value }) => this.faultOf(value.evaluate(values))) ?? items[0];
    throw faultIn(culprit.where, `This reward does not suit the step: ${this.faultOf(reward)}`);
  }

  private sum(index: GuardIndex<RewardItem>, values: Valuation): number {
    let sum = 0;
    for (let item = 0, count = index.collect(values, this.found, 0); item < count; item++) {
      const { evaluate, size } = this.found[item].value;
      this.budget.spend(size);
      sum += evaluate(values);
    }
    return sum;
  }
}
