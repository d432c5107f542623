// Choosing few marks for an automaton's structure.
import {
  ALWAYS,
  atomsOf,
  combined,
  fin,
  inf,
  marksOf,
  negated,
  NEVER,
  renumbered,
  substituted,
} from '../acceptance.js';
import type { Automaton, Mark, Structure } from '../automaton.js';
import { FALSE, TRUE } from '../bdd.js';
import { canSatisfy, cyclesIn, isAccepting } from '../cycles.js';
import type { CycleTree } from '../rabin/cycle-tree.js';
import type { Acceptance } from '../task-automaton.js';

/** Groups trees that have no state in common. No cycle can straddle two of a group, so they can share marks. */
function disjointGroups({ bdd }: Structure, trees: readonly CycleTree[]): CycleTree[][] {
  const groups: { trees: CycleTree[]; states: Set<number>; text: string }[] = [];
  for (const tree of trees) {
    const states = [...tree.cycle.keys()];
    bdd.effort.spend((1 + groups.length) * states.length);
    let group = groups.find((other) => other.text === tree.text && !states.some((state) => other.states.has(state)));
    if (!group) groups.push((group = { trees: [], states: new Set(), text: tree.text }));
    group.trees.push(tree);
    for (const state of states) group.states.add(state);
  }
  return groups.map((group) => group.trees);
}

/** Treats the whole structure as one cycle with the given verdict. Each mark is on all that lies outside a group. */
function markedFrom(structure: Structure, forest: readonly CycleTree[], verdict: boolean, text: string): Automaton {
  const { bdd, edges } = structure;
  const marks: Mark[] = [];
  const condition = (children: readonly CycleTree[], accepting: boolean): Acceptance => {
    const parts = disjointGroups(structure, children).map((group) => {
      bdd.effort.spend(edges.length);
      const on = edges.map(() => TRUE);
      for (const { cycle } of group) cycle.forEach((letters, state) => (on[state] = bdd.not(letters)));
      const mark = marks.push({ on, text: group[0].text || text }) - 1;
      const inside = condition(
        group.flatMap((tree) => tree.children),
        !accepting,
      );
      return accepting ? combined('or', [inf(mark), inside]) : combined('and', [fin(mark), inside]);
    });
    return combined(accepting ? 'and' : 'or', parts);
  };
  const acceptance = condition(
    forest.flatMap((tree) => (tree.accepting === verdict ? tree.children : [tree])),
    verdict,
  );
  return { bdd, edges, starts: structure.starts, marks, acceptance };
}

/** The structure with marks that give each cycle the verdict of the forest. `text` is for marks that have no other. */
export function marked(structure: Structure, forest: readonly CycleTree[], text: string): Automaton {
  const [first, second] = [true, false].map((verdict) => markedFrom(structure, forest, verdict, text));
  return second.marks.length < first.marks.length ? second : first;
}

/** One mark for a weak automaton: one in which all the cycles of a component have the same verdict. */
export function weaklyMarked(automaton: Automaton, text: string): Automaton {
  const on = automaton.edges.map(() => FALSE);
  for (const cycle of cyclesIn(automaton))
    if (isAccepting(automaton, cycle)) for (const state of cycle.keys()) on[state] = TRUE;
  return { ...automaton, marks: [{ on, text }], acceptance: inf(0) };
}

/** Drops the marks that the acceptance does not name, and joins equal ones. The first `pinned` keep their numbers. */
export function withUsedMarks(automaton: Automaton, pinned = 0): Automaton {
  const used = new Set(marksOf(automaton.acceptance));
  const numbers = new Map<string, number>();
  const marks: Mark[] = [];
  const newMarks = automaton.marks.map((mark, index) => {
    if (index >= pinned && !used.has(index)) return -1;
    automaton.bdd.effort.spend(mark.on.length);
    const key = mark.on.join();
    if (!numbers.has(key)) numbers.set(key, marks.push(mark) - 1);
    return numbers.get(key)!;
  });
  return { ...automaton, marks, acceptance: renumbered(automaton.acceptance, (mark) => newMarks[mark]) };
}

/** Removes each Inf and Fin that decides no cycle, from the last to the first. The first `pinned` of them stay. */
export function withSimplestAcceptance(automaton: Automaton, pinned = 0): Automaton {
  const { effort } = automaton.bdd;
  let { acceptance } = automaton;
  effort.attempt(1 / 4, () => {
    const cycles = cyclesIn(automaton);
    const entails = (premise: Acceptance, conclusion: Acceptance): boolean => {
      const exception = combined('and', [premise, negated(conclusion)]);
      return !cycles.some((cycle) => canSatisfy(automaton, cycle, exception));
    };
    for (let index = atomsOf(acceptance).length - 1; index >= pinned; index--) {
      const [weaker, stronger] = [ALWAYS, NEVER].map((constant) => {
        let position = 0;
        return substituted(acceptance, (atom) => (position++ === index ? constant : atom));
      });
      if (entails(weaker, acceptance)) acceptance = weaker;
      else if (stronger !== NEVER && entails(acceptance, stronger)) acceptance = stronger;
      index = Math.min(index, atomsOf(acceptance).length);
    }
  });
  return withUsedMarks({ ...automaton, acceptance }, pinned);
}

/** Gives a state the marks of a cycle on every letter, so that as a sink it has that cycle's verdict. */
export function withMarksAt(automaton: Automaton, state: number, recurs: (mark: number) => boolean): Automaton {
  const marks = automaton.marks.map(({ on, text }, mark) => ({
    on: on.with(state, recurs(mark) ? TRUE : FALSE),
    text,
  }));
  return { ...automaton, marks };
}
