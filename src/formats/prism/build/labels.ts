import type { Evaluator } from '../../../expression/evaluator.js';
import { GrowingArray } from '../../../util/arrays.js';
import type { ProgramBudget } from '../limits.js';
import { BUILT_IN_LABELS, type Program } from '../program.js';
import type { StateCursor } from './cursor.js';
import { StateMemo } from './memo.js';

type StateList = GrowingArray<Uint32Array>;

const LIST_BYTES = 200;
const NONE: readonly StateList[] = [];

/** Gathers the states of a program's labels. States must come in ascending order. */
export class LabelLists {
  /** What evaluating all the labels can take. */
  readonly size: number;
  private readonly lists = new Map<string, StateList>();
  private readonly defined: { readonly condition: Evaluator; readonly states: StateList }[];
  private readonly memo: StateMemo<readonly StateList[]>;

  constructor(
    { labels }: Program,
    private readonly cursor: StateCursor,
    budget: ProgramBudget,
  ) {
    for (const label of [...labels.keys(), ...Object.values(BUILT_IN_LABELS)]) {
      this.lists.set(label, new GrowingArray<Uint32Array>(Uint32Array));
    }
    this.defined = [...labels].map(([label, condition]) => ({ condition, states: this.lists.get(label)! }));
    this.size = [...labels.values()].reduce((sum, { size }) => sum + size + 10, 0);
    this.memo = new StateMemo([...labels.values()], cursor, budget);
  }

  add(label: string, state: number): void {
    this.lists.get(label)!.push(state);
  }

  /** Adds the state at hand to those of the program's own labels that hold in it. */
  addCurrent(state: number): void {
    const holding = this.memo.get() ?? this.evaluate();
    for (let index = 0; index < holding.length; index++) holding[index].push(state);
  }

  finish(): Map<string, Uint32Array> {
    return new Map([...this.lists].map(([label, states]) => [label, states.finish()]));
  }

  private evaluate(): readonly StateList[] {
    const values = this.cursor.values();
    let holding: StateList[] | undefined;
    for (const { condition, states } of this.defined)
      if (condition.evaluate(values) === 1) (holding ??= []).push(states);
    if (holding) this.memo.set(holding, LIST_BYTES + 12 * holding.length);
    else this.memo.set(NONE, 0, 0);
    return holding ?? NONE;
  }
}
