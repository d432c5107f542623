// What the two automaton formats have in common.
import type { GivenAutomaton, GivenEdge } from '../../automata/given.js';
import { expression, joined, proposition, type Expression } from '../../ltl/expression.js';
import { LIMITS } from '../../ltl/limits.js';
import { withCommas } from '../../util/text.js';
import type { AutomatonScanner } from './scanner.js';

export interface FileState {
  readonly name?: string;
  readonly edges: readonly GivenEdge[];
  /** Where its definition starts in the file. */
  readonly offset: number;
}

/** An automaton as it was read, before its names and its determinism are checked. */
export interface AutomatonFile extends GivenAutomaton {
  readonly states: ReadonlyMap<number, FileState>;
  /** The declared propositions, each with its offset in the file. */
  readonly propositions: ReadonlyMap<string, number>;
  readonly warnings: readonly string[];
}

/** What follows `AP:`. */
export function readPropositions(scanner: AutomatonScanner): Map<string, number> {
  const count = scanner.integer('the number of propositions');
  if (count > LIMITS.propositions) scanner.failLimit(`more than ${withCommas(LIMITS.propositions)} propositions`);
  const propositions = new Map<string, number>();
  while (propositions.size < count) {
    const { offset } = scanner;
    const name = scanner.string(`proposition ${propositions.size + 1} of ${count}`);
    if (propositions.has(name)) scanner.fail(`the proposition "${name}" is declared twice. Remove one.`, offset);
    propositions.set(name, offset);
  }
  if (scanner.isAtString) scanner.fail(`AP: declares ${count} propositions, but names more. Correct the number.`);
  return propositions;
}

/** A function from an edge's position to its label, where edges have none: bit i tells whether proposition i holds. */
export function implicitLabels(
  scanner: AutomatonScanner,
  names: ReadonlyMap<string, number>,
): (position: number) => Expression {
  const literals = [...names.keys()].map(proposition).map((name) => [expression('!', [name]), name]);
  const labels: Expression[] = [];
  const most = LIMITS.implicitPropositions;
  return (position) => {
    if (names.size > most) scanner.failLimit(`edges without labels, over more than ${most} propositions`);
    const literalOf = (both: Expression[], bit: number): Expression => both[(position >> bit) & 1];
    return (labels[position] ??= joined('&', literals.map(literalOf)));
  };
}

/** Takes a state's number, which must be new. */
export function readNewState(
  scanner: AutomatonScanner,
  states: ReadonlyMap<number, FileState>,
  count?: number,
): number {
  if (states.size === LIMITS.automatonStates) scanner.failLimit(`more than ${withCommas(states.size)} states`);
  const { offset } = scanner;
  const state = scanner.integer('a state', count);
  if (states.has(state)) scanner.fail(`state ${state} is defined twice. Remove one.`, offset);
  return state;
}
