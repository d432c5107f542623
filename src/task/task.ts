import type { GivenAutomaton } from '../automata/given.js';
import { expression, flattened, joined, type Expression } from '../ltl/expression.js';
import { distinct, print } from '../ltl/print.js';
import type { TaskSpec } from './spec.js';

/** One demand of a task: a formula without patterns, or a whole automaton. */
export type Conjunct = {
  /** In the user's words. */
  readonly text: string;
  /** Whether this is the conjunct that demands cycles for ever: `G F pi`, written or implied. */
  readonly demandsCycles: boolean;
} & ({ readonly ltl: Expression } | { readonly automaton: GivenAutomaton });

/** What ends a cycle. A plain pi is a round of one site. */
export interface Round {
  readonly sites: readonly Expression[];
  readonly anyOrder: boolean;
}

/** The round that every step ends. */
export const EVERY_STEP: Round = { sites: [expression('true')], anyOrder: false };

/** A task that has been read and checked. Plain data. */
export interface Task {
  readonly spec: TaskSpec;
  /** The labels that it names, sorted. */
  readonly propositions: string[];
  /** The whole task with its patterns expanded, and with `G F pi`. */
  readonly formula: string;
  readonly optimize: string;
  readonly round: Round;
  /** The user's top-level conjuncts, then `G F pi` if it was left implied. */
  readonly conjuncts: Conjunct[];
  readonly warnings: string[];
}

/** The conjuncts as one text, in which nothing is said twice. */
export function printConjuncts(conjuncts: readonly Conjunct[]): string {
  const parts = conjuncts.flatMap((conjunct) => ('ltl' in conjunct ? flattened('&', conjunct.ltl) : []));
  const formula = print(joined('&', distinct(parts)));
  const automaton = conjuncts.find((conjunct) => 'automaton' in conjunct);
  if (!automaton) return formula;
  return parts.length > 0 ? `${automaton.text} & ${formula}` : automaton.text;
}

export function printRound({ sites, anyOrder }: Round): string {
  return print(sites.length === 1 ? sites[0] : expression('call', sites, anyOrder ? 'round_any_order' : 'round'));
}

/** The task of some conjuncts alone. Without the one that demands cycles, every step ends a cycle. */
export function withConjuncts(task: Task, indices: readonly number[]): Task {
  const conjuncts = indices.map((index) => task.conjuncts[index]);
  const keepsRound = conjuncts.some(({ demandsCycles }) => demandsCycles);
  const round = keepsRound ? task.round : EVERY_STEP;
  return { ...task, conjuncts, round, formula: printConjuncts(conjuncts), optimize: printRound(round) };
}
