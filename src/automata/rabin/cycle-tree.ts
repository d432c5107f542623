// The alternating cycle decomposition of Casares, Colcombet and Fijalkow (ICALP 2021). It describes which cycles
// accept without reference to marks, so it can carry a language from one structure to another.
import { marksOf, negated, partsOf } from '../acceptance.js';
import type { Letters } from '../alphabet.js';
import { lifted, type Automaton, type Structure, type Transitions } from '../automaton.js';
import { FALSE } from '../bdd.js';
import { paired, type Pair } from '../combine.js';
import { carries, cyclesIn, includes, isAccepting, satisfyingCycles } from '../cycles.js';
import { accepts } from '../task-automaton.js';

export interface CycleTree {
  readonly cycle: Transitions;
  readonly accepting: boolean;
  /** The maximal cycles inside it that have the opposite verdict. */
  readonly children: readonly CycleTree[];
  /** The part of the task that decides the verdict. */
  readonly text: string;
}

/** The texts of the marks that make a cycle reject. */
function failedPart(automaton: Automaton, cycle: Transitions): string {
  const recurs = (mark: number): boolean => carries(automaton, cycle, mark);
  const failed = partsOf('and', automaton.acceptance).find((part) => !accepts(part, recurs))!;
  return [...new Set(marksOf(failed).map((mark) => automaton.marks[mark].text))].join(' & ');
}

/** Reads off the cycle trees of a structure from an automaton that runs alongside it. */
class Decomposition {
  /** Per state of the structure: the states of the judge that stand for it. */
  private readonly copies: number[][];

  constructor(
    private readonly structure: Structure,
    private readonly judge: Automaton,
    private readonly origins: readonly number[],
  ) {
    this.copies = structure.edges.map(() => []);
    origins.forEach((origin, state) => this.copies[origin].push(state));
  }

  forest(): CycleTree[] | undefined {
    const trees = [];
    for (const cycle of cyclesIn(this.structure)) {
      // The judge cannot leave its first cycle by these transitions, so that one takes them all.
      const [whole] = cyclesIn(this.judge, this.raised(cycle));
      const tree = this.tree(cycle, whole, isAccepting(this.judge, whole), '');
      if (!tree) return undefined;
      trees.push(tree);
    }
    return trees;
  }

  private raised(cycle: Transitions): Transitions {
    const raised = new Map<number, Letters>();
    cycle.forEach((letters, state) => this.copies[state].forEach((copy) => raised.set(copy, letters)));
    return raised;
  }

  private projected(cycle: Transitions): Transitions {
    const { origins, structure } = this;
    const image = new Map<number, Letters>();
    cycle.forEach((letters, state) => {
      image.set(origins[state], structure.bdd.or(image.get(origins[state]) ?? FALSE, letters));
    });
    return image;
  }

  private tree(cycle: Transitions, witness: Transitions, accepting: boolean, above: string): CycleTree | undefined {
    const { judge } = this;
    const { bdd } = judge;
    const opposite = accepting ? negated(judge.acceptance) : judge.acceptance;
    let maximal: { image: Transitions; found: Transitions }[] = [];
    for (const part of cyclesIn(judge, this.raised(cycle))) {
      for (const found of satisfyingCycles(judge, part, opposite)) {
        const image = this.projected(found);
        if (includes(bdd, image, cycle)) return undefined;
        if (maximal.some((other) => includes(bdd, other.image, image))) continue;
        maximal = [...maximal.filter((other) => !includes(bdd, image, other.image)), { image, found }];
      }
    }
    const text = accepting ? above : failedPart(judge, witness);
    const children = [];
    for (const { image, found } of maximal) {
      const child = this.tree(image, found, !accepting, text);
      if (!child) return undefined;
      children.push(child);
    }
    return { cycle, accepting, children, text };
  }
}

/** One tree for each maximal cycle of an automaton. */
export function cycleForest(automaton: Automaton): CycleTree[] {
  return new Decomposition(
    automaton,
    automaton,
    automaton.edges.map((_, state) => state),
  ).forest()!;
}

/**
 * The cycle trees with which another structure accepts the automaton's language. There are none if an accepted and a
 * rejected word take the same transitions of it infinitely often.
 */
export function cycleForestOn(structure: Structure, automaton: Automaton): CycleTree[] | undefined {
  const roots = structure.starts.map((start, index): Pair => [start, automaton.starts[index]]);
  const { states, ...both } = paired(structure, automaton, roots);
  const judge = {
    ...both,
    marks: lifted(
      automaton,
      states.map((pair) => pair[1]),
    ),
    acceptance: automaton.acceptance,
  };
  return new Decomposition(
    structure,
    judge,
    states.map((pair) => pair[0]),
  ).forest();
}
