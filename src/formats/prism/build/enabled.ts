import type { ProgramBudget } from '../limits.js';
import type { GuardedCommand } from '../program.js';
import type { StateCursor } from './cursor.js';
import { GuardIndex } from './guard-index.js';
import { StateMemo } from './memo.js';

/** The commands of one module that are enabled in some state, in the order of the file. */
export interface EnabledSet {
  readonly commands: readonly GuardedCommand[];
  /** Its number among the module's sets, or -1 if it is not remembered. */
  readonly id: number;
  /** What evaluating the guards takes. */
  readonly operations: number;
}

const SET_BYTES = 160;

/** Finds the enabled commands of one module. States that have the same ones share their set. */
export class ModuleGuards {
  private readonly index: GuardIndex<GuardedCommand>;
  private readonly memo: StateMemo<EnabledSet>;
  private readonly byHash = new Map<number, EnabledSet>();
  private readonly found: GuardedCommand[] = [];

  constructor(
    commands: readonly GuardedCommand[],
    private readonly cursor: StateCursor,
    private readonly budget: ProgramBudget,
  ) {
    const guards = commands.map(({ guard }) => guard);
    this.index = new GuardIndex(commands, budget);
    this.memo = new StateMemo(guards, cursor, budget);
  }

  /** In the state at hand. */
  enabled(): EnabledSet {
    const known = this.memo.get();
    if (known === undefined) return this.evaluate();
    this.budget.spend(known.operations);
    return known;
  }

  private evaluate(): EnabledSet {
    const { found, budget } = this;
    const before = budget.spent;
    const count = this.index.collect(this.cursor.values(), found, 0);
    for (let index = 1; index < count; index++) {
      if (found[index - 1].order < found[index].order) continue;
      found.length = count;
      found.sort((a, b) => a.order - b.order);
      break;
    }
    const set = this.setOf(count, budget.spent - before);
    if (set.id >= 0) this.memo.set(set, 0, set.id);
    return set;
  }

  /** The set of the first `count` commands in `found`. */
  private setOf(count: number, operations: number): EnabledSet {
    const { found, byHash } = this;
    let hash = operations;
    for (let index = 0; index < count; index++) hash = (Math.imul(hash, 0x9e3779b1) + found[index].order + 1) | 0;
    const known = byHash.get(hash);
    let isSame = known?.operations === operations && known.commands.length === count;
    for (let index = 0; isSame && index < count; index++) isSame = known!.commands[index] === found[index];
    if (isSame) return known!;
    const isKept = !known && this.budget.mayRemember(SET_BYTES + 8 * count);
    const set = { commands: found.slice(0, count), id: isKept ? byHash.size : -1, operations };
    if (isKept) byHash.set(hash, set);
    return set;
  }
}
