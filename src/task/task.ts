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
  /** Whether the planner has yet to choose the order. Until it has, the written one counts. */
  readonly isTour?: boolean;
  /**
   * Where sites were left out or reordered: how many were written, and where each of `sites` stood among them.
   * Progress is kept by written site, so that it outlives both.
   */
  readonly written?: { readonly count: number; readonly indices: readonly number[] };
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
  /** The sites that `skip_unreachable` may leave out: those of its patrols, its tour and a round in `optimize`. */
  readonly skippable: readonly Expression[];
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

export function printRound({ sites, anyOrder, isTour }: Round): string {
  const name = isTour ? 'tour' : anyOrder ? 'round_any_order' : 'round';
  return print(sites.length === 1 ? sites[0] : expression('call', sites, name));
}

/** The round through some of a round's sites, in the given order. */
export function rearranged(round: Round, order: readonly number[]): Round {
  const { count = round.sites.length, indices } = round.written ?? {};
  const written = { count, indices: order.map((site) => indices?.[site] ?? site) };
  return { ...round, sites: order.map((site) => round.sites[site]), written };
}

export function withRound(task: Task, round: Round): Task {
  return { ...task, round, optimize: printRound(round) };
}

/** The condition p of a formula `G F p`. */
export function recurringSite({ op, operands: [inner] }: Expression): Expression | undefined {
  return op === 'G' && inner.op === 'F' && inner.operands[0].isCondition ? inner.operands[0] : undefined;
}

/**
 * The task without its demands to keep visiting these sites. Only conjuncts that demand nothing but visits change.
 * Those have no progress, and none is removed, so progress in one task is progress in the other.
 */
export function withoutVisits(task: Task, sites: readonly Expression[]): Task {
  const dropped = new Set(sites.map(print));
  const conjuncts = task.conjuncts.map((conjunct) => {
    const clauses = 'ltl' in conjunct ? flattened('&', conjunct.ltl) : [];
    if (!clauses.every(recurringSite)) return conjunct;
    const kept = clauses.filter((clause) => !dropped.has(print(recurringSite(clause)!)));
    return kept.length === clauses.length ? conjunct : { ...conjunct, ltl: joined('&', kept) };
  });
  return { ...task, conjuncts, formula: printConjuncts(conjuncts) };
}

/** The task of some conjuncts alone. Without the one that demands cycles, every step ends a cycle. */
export function withConjuncts(task: Task, indices: readonly number[]): Task {
  const conjuncts = indices.map((index) => task.conjuncts[index]);
  const keepsRound = conjuncts.some(({ demandsCycles }) => demandsCycles);
  const round = keepsRound ? task.round : EVERY_STEP;
  return { ...task, conjuncts, round, formula: printConjuncts(conjuncts), optimize: printRound(round) };
}
