import { faultIn } from '../../../expression/term.js';
import type { ProgramBudget } from '../limits.js';
import type { RewardItem } from '../program.js';
import type { Synchronisation } from '../system.js';
import type { StateCursor } from './cursor.js';
import { GuardIndex } from './guard-index.js';
import { StateMemo } from './memo.js';

const SUM_BYTES = 64;

export interface RewardStructure {
  readonly items: readonly RewardItem[];
  /** Says what is wrong with a sum, if anything. */
  readonly faultOf: (reward: number) => string | undefined;
}

/** The rewards of states, or those of one action. */
class RewardList {
  private readonly index: GuardIndex<RewardItem>;
  private readonly memo: StateMemo<{ readonly sum: number; readonly operations: number }>;
  private readonly found: RewardItem[] = [];

  constructor(
    items: readonly RewardItem[],
    private readonly cursor: StateCursor,
    private readonly budget: ProgramBudget,
  ) {
    const parts = items.flatMap(({ guard, value }) => [guard, value]);
    this.index = new GuardIndex(items, budget);
    this.memo = new StateMemo(parts, cursor, budget);
  }

  /** In the state at hand. */
  sum(): number {
    const known = this.memo.get();
    if (known === undefined) return this.evaluate();
    this.budget.spend(known.operations);
    return known.sum;
  }

  earned(): RewardItem[] {
    const items: RewardItem[] = [];
    this.index.collect(this.cursor.values(), items, 0);
    return items;
  }

  private evaluate(): number {
    const { budget, found } = this;
    const values = this.cursor.values();
    const before = budget.spent;
    let sum = 0;
    for (let item = 0, count = this.index.collect(values, found, 0); item < count; item++) {
      const { evaluate, size } = found[item].value;
      budget.spend(size);
      sum += evaluate(values);
    }
    this.memo.set({ sum, operations: budget.spent - before }, SUM_BYTES);
    return sum;
  }
}

/** Adds up one reward structure. A step earns the rewards of the state that it leaves, and those of its action. */
export class RewardMeter {
  private readonly ofState: RewardList;
  /** Per synchronisation. */
  private readonly ofAction: (RewardList | undefined)[];
  private stateReward = 0;

  constructor(
    private readonly structure: RewardStructure,
    synchronisations: readonly Synchronisation[],
    private readonly cursor: StateCursor,
    budget: ProgramBudget,
  ) {
    const byAction = new Map<string | undefined, RewardItem[]>([[undefined, []]]);
    for (const item of structure.items) {
      if (!byAction.has(item.action?.name)) byAction.set(item.action?.name, []);
      byAction.get(item.action?.name)!.push(item);
    }
    const lists = new Map([...byAction].map(([action, items]) => [action, new RewardList(items, cursor, budget)]));
    this.ofState = lists.get(undefined)!;
    this.ofAction = synchronisations.map(({ action }) => lists.get(action));
  }

  /** Call it whenever the cursor has moved. */
  enter(): void {
    this.stateReward = this.ofState.sum();
  }

  /** The reward of a step from the state at hand. A dead end's loop has the synchronisation -1. */
  of(synchronisation: number): number {
    const list = synchronisation < 0 ? undefined : this.ofAction[synchronisation];
    const reward = list === undefined ? this.stateReward : this.stateReward + list.sum();
    if (reward >= 0 && reward < Infinity) return reward;
    throw this.faultOf(reward, list);
  }

  private faultOf(reward: number, list: RewardList | undefined): Error {
    const { faultOf } = this.structure;
    const items = [...(list?.earned() ?? []), ...this.ofState.earned()];
    const culprit = items.find(({ value }) => faultOf(value.evaluate(this.cursor.values()))) ?? items[0];
    return faultIn(culprit.where, `This reward does not suit the step: ${faultOf(reward)}`);
  }
}
