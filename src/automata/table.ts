// Between symbolic automata and the tables that the planner reads.
import { Overgrown } from '../ltl/effort.js';
import { LIMITS } from '../ltl/limits.js';
import { withCommas } from '../util/text.js';
import type { ListedAlphabet } from './alphabet.js';
import type { Automaton } from './automaton.js';
import type { TaskAutomaton } from './task-automaton.js';

type TransitionTable = Pick<
  TaskAutomaton,
  'stateCount' | 'initial' | 'next' | 'markSet' | 'markSets' | 'acceptance' | 'markTexts'
>;

export function tabulated({ edges, marks, starts, acceptance }: Automaton, alphabet: ListedAlphabet): TransitionTable {
  const { count } = alphabet;
  if (edges.length * count > LIMITS.automatonTransitions) {
    throw new Overgrown(
      `needs more than ${withCommas(LIMITS.automatonTransitions)} automaton transitions on this model`,
    );
  }
  const next = new Uint32Array(edges.length * count);
  edges.forEach((row, state) => {
    for (const { to, letters } of row)
      for (const letter of alphabet.lettersIn(letters)) next[state * count + letter] = to;
  });
  const markSet = new Uint32Array(next.length);
  const sets: number[][] = [[]];
  marks.forEach(({ on }, mark) => {
    const extended = new Map<number, number>();
    on.forEach((letters, state) => {
      for (const letter of alphabet.lettersIn(letters)) {
        const set = markSet[state * count + letter];
        if (!extended.has(set)) {
          alphabet.bdd.effort.spend(10 + sets[set].length);
          extended.set(set, sets.push([...sets[set], mark]) - 1);
        }
        markSet[state * count + letter] = extended.get(set)!;
      }
    });
  });
  const used = new Map([...new Set(markSet)].map((set, index) => [set, index]));
  return {
    stateCount: edges.length,
    initial: starts[0],
    next,
    markSet: markSet.map((set) => used.get(set)!),
    markSets: [...used.keys()].map((set) => sets[set]),
    acceptance,
    markTexts: marks.map(({ text }) => text),
  };
}

export function symbolic(table: TransitionTable, alphabet: ListedAlphabet): Automaton {
  const { next, markSet, markSets, acceptance } = table;
  const states = Array.from({ length: table.stateCount }, (_, state) => state * alphabet.count);
  const edges = states.map((first) =>
    [...new Set(next.subarray(first, first + alphabet.count))].map((to) => ({
      to,
      letters: alphabet.setWhere((letter) => next[first + letter] === to),
    })),
  );
  const marks = table.markTexts.map((text, mark) => ({
    on: states.map((first) => alphabet.setWhere((letter) => markSets[markSet[first + letter]].includes(mark))),
    text,
  }));
  return { bdd: alphabet.bdd, starts: [table.initial], edges, marks, acceptance };
}
