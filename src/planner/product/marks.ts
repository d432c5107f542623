import { CYCLE_MARK } from '../../automata/task-automaton.js';

const stripped = new WeakMap<readonly number[], readonly number[]>();

/** The marks of a step that takes no time under `per`. One set always gives the same array. */
export function withoutCycleMark(marks: readonly number[]): readonly number[] {
  let rest = stripped.get(marks);
  if (!rest) stripped.set(marks, (rest = marks.filter((mark) => mark !== CYCLE_MARK)));
  return rest;
}

/**
 * Sets of acceptance marks by number. It starts with an automaton's sets and adds their unions as they are asked for.
 */
export class MarkSets {
  readonly sets: (readonly number[])[];
  private readonly byContent = new Map<string, number>();
  private readonly unions = new Map<number, number>();

  constructor(initial: readonly (readonly number[])[]) {
    this.sets = [...initial];
    initial.forEach((set, index) => this.byContent.set(set.join(), index));
  }

  /** The set must ascend. */
  numberOf(set: readonly number[]): number {
    const index = this.byContent.get(set.join()) ?? this.sets.push(set) - 1;
    this.byContent.set(set.join(), index);
    return index;
  }

  union(first: number, second: number): number {
    const key = first * 2 ** 26 + second;
    let index = this.unions.get(key);
    if (index === undefined) {
      const set = [...new Set([...this.sets[first], ...this.sets[second]])].sort((a, b) => a - b);
      index = this.numberOf(set);
      this.unions.set(key, index);
    }
    return index;
  }
}
