import type { Evaluator, Valuation } from '../../../expression/evaluator.js';
import type { ProgramBudget } from '../limits.js';

interface GuardList<T> {
  readonly items: T[];
  /** What evaluating all their guards can take. */
  size: number;
}

/**
 * Finds the commands or rewards whose guards hold. Most guards of a module test one variable, as in `s=3 & ...`, so
 * they are filed under its value, and a state tries only those under its own.
 */
export class GuardIndex<T extends { readonly guard: Evaluator }> {
  private readonly slot: number = 0;
  private readonly byValue = new Map<number, GuardList<T>>();
  private readonly others: GuardList<T> = { items: [], size: 1 };

  constructor(
    items: readonly T[],
    private readonly budget: ProgramBudget,
  ) {
    const uses: number[] = [0];
    for (const { guard } of items) {
      const slot = guard.requires?.slot;
      if (slot !== undefined && (uses[slot] = (uses[slot] ?? 0) + 1) > uses[this.slot]) this.slot = slot;
    }
    for (const item of items) {
      const { requires, size } = item.guard;
      const value = requires?.slot === this.slot ? requires.value : undefined;
      if (value !== undefined && !this.byValue.has(value)) this.byValue.set(value, { items: [], size: 0 });
      const list = value === undefined ? this.others : this.byValue.get(value)!;
      list.items.push(item);
      list.size += size;
    }
  }

  /** Writes the items whose guards hold into `found` from the index `count` on, and returns the new count. */
  collect(values: Valuation, found: T[], count: number): number {
    const filed = this.byValue.size > 0 ? this.byValue.get(values[this.slot]) : undefined;
    if (filed) count = this.collectFrom(filed, values, found, count);
    return this.collectFrom(this.others, values, found, count);
  }

  private collectFrom({ items, size }: GuardList<T>, values: Valuation, found: T[], count: number): number {
    this.budget.spend(size);
    for (let index = 0; index < items.length; index++) {
      if (items[index].guard.evaluate(values) === 1) found[count++] = items[index];
    }
    return count;
  }
}
