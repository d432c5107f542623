import { Overgrown } from '../ltl/effort.js';
import { LIMITS } from '../ltl/limits.js';
import { withCommas } from '../util/text.js';
import type { Letters } from './alphabet.js';
import { FALSE, type Bdd } from './bdd.js';
import type { Acceptance } from './task-automaton.js';

interface Edge {
  readonly to: number;
  readonly letters: Letters;
}

/** Complete and deterministic: the edges of a state partition the letters, with one edge per target. */
export interface Structure {
  readonly bdd: Bdd;
  readonly starts: readonly number[];
  readonly edges: readonly (readonly Edge[])[];
}

/** Marks are kept apart from edges, so n independent marks do not split an edge into 2^n. */
export interface Mark {
  /** Per state: the letters whose transitions carry the mark. */
  readonly on: readonly Letters[];
  /** The part of the task that it stands for. */
  readonly text: string;
}

/** The form in which automata are built and reduced. A TaskAutomaton is one of these, written out as a table. */
export interface Automaton extends Structure {
  readonly marks: readonly Mark[];
  readonly acceptance: Acceptance;
}

/** A set of transitions: per state that has any, their letters. */
export type Transitions = ReadonlyMap<number, Letters>;

/** A structure, with what each of its states stands for. */
export interface Explored<State> extends Structure {
  readonly states: readonly State[];
}

/** What it costs, in steps of Effort, to keep a state or an edge. They bound memory as well as time. */
const STATE_STEPS = 40;
const EDGE_STEPS = 6;

/** The structure of all states that can be reached. `expand` calls `add` for each successor; it may pass no letters. */
export function explore<State>(
  bdd: Bdd,
  roots: readonly State[],
  keyOf: (state: State) => number | string,
  expand: (state: State, add: (successor: State, letters: Letters) => void) => void,
): Explored<State> {
  const states: State[] = [];
  const numbers = new Map<number | string, number>();
  const numberOf = (state: State): number => {
    const key = keyOf(state);
    const known = numbers.get(key);
    if (known !== undefined) return known;
    if (states.length === LIMITS.automatonStates) {
      throw new Overgrown(`needs more than ${withCommas(LIMITS.automatonStates)} automaton states`);
    }
    bdd.effort.spend(STATE_STEPS);
    numbers.set(key, states.length);
    return states.push(state) - 1;
  };
  const starts = roots.map(numberOf);
  const edges: Edge[][] = [];
  for (const state of states) {
    const targets = new Map<number, Letters>();
    expand(state, (successor, letters) => {
      if (letters === FALSE) return;
      bdd.effort.spend(EDGE_STEPS);
      const to = numberOf(successor);
      targets.set(to, bdd.or(targets.get(to) ?? FALSE, letters));
    });
    const row: Edge[] = [];
    targets.forEach((letters, to) => row.push({ to, letters }));
    edges.push(row);
  }
  return { bdd, starts, edges, states };
}

/** The marks of an automaton on another structure, each of whose states stands for the given one of the first. */
export function lifted({ bdd, marks }: Automaton, origins: readonly number[]): Mark[] {
  bdd.effort.spend(marks.length * origins.length);
  return marks.map(({ on, text }) => ({ on: origins.map((origin) => on[origin]), text }));
}

/** Sends each edge to a stand-in for its target, and drops what can no longer be reached. */
export function redirected(automaton: Automaton, standIn: (state: number) => number): Automaton {
  const { bdd, starts, edges, acceptance } = automaton;
  const { states, ...structure } = explore(bdd, starts.map(standIn), Number, (state, add) => {
    for (const { to, letters } of edges[state]) add(standIn(to), letters);
  });
  return { ...structure, marks: lifted(automaton, states), acceptance };
}

export function withText(automaton: Automaton, text: string): Automaton {
  return { ...automaton, marks: automaton.marks.map(({ on }) => ({ on, text })) };
}
