// Which states of an automaton are alike. A partition gives, per state, the first state of its block.
import { combined, negated, renumbered } from '../acceptance.js';
import type { Letters } from '../alphabet.js';
import { lifted, type Automaton, type Structure } from '../automaton.js';
import { FALSE } from '../bdd.js';
import { paired, type Pair } from '../combine.js';
import { cyclesIn, statesSatisfying } from '../cycles.js';
import { accepts } from '../task-automaton.js';

export type Partition = readonly number[];

const SAMPLE_WORDS = 6;

function partitionBy(keys: readonly (string | number)[]): Partition {
  const firsts = new Map<string | number, number>();
  return keys.map((key, state) => {
    if (!firsts.has(key)) firsts.set(key, state);
    return firsts.get(key)!;
  });
}

export function blockCount(partition: Partition): number {
  return partition.reduce((count, first, state) => count + (first === state ? 1 : 0), 0);
}

/** The coarsest partition that respects the keys, and in which every letter maps each block into one block (Moore). */
function refined({ bdd, edges }: Structure, keys: readonly (string | number)[]): Partition {
  for (let blocks = partitionBy(keys); ;) {
    const sizes = new Uint32Array(blocks.length);
    for (const block of blocks) sizes[block]++;
    bdd.effort.spend(2 * blocks.length);
    const signatures = edges.map((row, state) => {
      if (sizes[blocks[state]] === 1) return state;
      bdd.effort.spend(20 + 8 * row.length);
      const targets = new Map<number, Letters>();
      for (const { to, letters } of row) targets.set(blocks[to], bdd.or(targets.get(blocks[to]) ?? FALSE, letters));
      const sorted = [...targets.keys()].sort((first, second) => first - second);
      return `${blocks[state]}:${sorted.join()}:${sorted.map((block) => targets.get(block)).join()}`;
    });
    const finer = partitionBy(signatures);
    if (blockCount(finer) === blockCount(blocks)) return finer;
    blocks = finer;
  }
}

/** The states from which every word gets the same marks. */
export function sameMarks(automaton: Automaton): Partition {
  const { bdd, edges, marks } = automaton;
  bdd.effort.spend(edges.length * (10 + 2 * marks.length));
  return refined(
    automaton,
    edges.map((_, state) => marks.map(({ on }) => on[state]).join()),
  );
}

/** Per state: 1 if it accepts one letter repeated for ever, else 0. */
function verdictsOn({ bdd, edges, marks, acceptance }: Automaton, letter: (variable: number) => boolean): Int8Array {
  const verdicts = new Int8Array(edges.length).fill(-1);
  edges.forEach((_, first) => {
    const path = new Set<number>();
    let state = first;
    while (verdicts[state] < 0 && !path.has(state)) {
      path.add(state);
      bdd.effort.spend(4 + edges[state].length);
      state = edges[state].find(({ letters }) => bdd.evaluate(letters, letter))!.to;
    }
    if (verdicts[state] < 0) {
      const loop = [...path].slice([...path].indexOf(state));
      const recurs = (mark: number): boolean => loop.some((member) => bdd.evaluate(marks[mark].on[member], letter));
      verdicts[state] = Number(accepts(acceptance, recurs));
    }
    for (const member of path) verdicts[member] = verdicts[state];
  });
  return verdicts;
}

/** For each pair of states: whether some word is accepted from only one of them. */
function differ(automaton: Automaton, pairs: readonly Pair[]): boolean[] {
  const { states, ...structure } = paired(automaton, automaton, pairs);
  const marks = [0, 1].flatMap((side) =>
    lifted(
      automaton,
      states.map((pair) => pair[side]),
    ),
  );
  const first = automaton.acceptance;
  const second = renumbered(first, (mark) => automaton.marks.length + mark);
  const onlyOne = [combined('and', [first, negated(second)]), combined('and', [negated(first), second])];
  const both = { ...structure, marks, acceptance: combined('or', onlyOne) };
  const offDiagonal = cyclesIn(both).filter((cycle) => {
    const [member] = cycle.keys();
    return states[member][0] !== states[member][1];
  });
  const found = statesSatisfying(both, both.acceptance, offDiagonal);
  return structure.starts.map((start) => found[start] === 1);
}

/**
 * The states that accept the same words. A few sample words tell most states apart, so the quadratic check is needed
 * only for those that really are alike.
 */
export function sameLanguage(automaton: Automaton): Partition {
  const samples = Array.from({ length: SAMPLE_WORDS }, (_, word) => {
    const scrambled = (variable: number): boolean => Math.imul(variable + 1, Math.imul(word, 0x9e3779b1)) < 0;
    return verdictsOn(automaton, word === 1 ? () => true : scrambled);
  });
  const fingerprints = automaton.edges.map((_, state) => samples.reduce((sum, sample) => 2 * sum + sample[state], 0));
  let blocks = refined(automaton, fingerprints);
  for (;;) {
    const pairs = blocks.flatMap((first, state): Pair[] => (first === state ? [] : [[state, first]]));
    const verdicts = pairs.length > 0 ? differ(automaton, pairs) : [];
    const strays = new Set(pairs.filter((_, index) => verdicts[index]).map(([state]) => state));
    if (strays.size === 0) return blocks;
    blocks = refined(
      automaton,
      blocks.map((first, state) => (strays.has(state) ? -1 - first : first)),
    );
  }
}
