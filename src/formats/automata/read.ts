import { conditionReader, fullAlphabet, type Letters } from '../../automata/alphabet.js';
import { Bdd, FALSE, TRUE } from '../../automata/bdd.js';
import type { GivenAutomaton, GivenEdge } from '../../automata/given.js';
import { blaming, Effort } from '../../ltl/effort.js';
import { expression, folder, proposition, type Expression } from '../../ltl/expression.js';
import { LIMITS } from '../../ltl/limits.js';
import { printName } from '../../ltl/print.js';
import { knownName, unknownNameMessage, type Labels } from '../../ltl/syntax/words.js';
import { withCommas } from '../../util/text.js';
import { Source } from '../text.js';
import { readDstar } from './dstar.js';
import { readHoa } from './hoa.js';
import type { AutomatonFile, FileState } from './parts.js';
import { AutomatonScanner } from './scanner.js';

type Refuse = (reason: string, offset: number) => never;

/** One letter of a set, in words. */
function exampleOf(bdd: Bdd, letters: Letters, names: readonly string[]): string {
  const literals = [];
  for (let node = letters; node !== TRUE;) {
    const holds = bdd.low(node) === FALSE;
    literals.push(`${holds ? '' : '!'}${printName(names[bdd.variableOf(node)])}`);
    node = holds ? bdd.high(node) : bdd.low(node);
  }
  return literals.join(' & ') || 'any letter';
}

/** The states that can be reached, which must be deterministic. Edges that differ in nothing may overlap. */
function reachableStates(file: AutomatonFile, refuse: Refuse): Map<number, FileState> {
  const names = [...file.propositions.keys()];
  const bdd = new Bdd(new Effort());
  const lettersOf = conditionReader(fullAlphabet(bdd, names));
  const reached = new Map<number, FileState>();
  const queue = new Set([file.start]);
  for (const number of queue) {
    const state = file.states.get(number);
    if (!state) continue;
    const edges = state.edges.filter(({ condition }) => lettersOf(condition) !== FALSE);
    const alike = new Map<string, Letters>();
    let taken = FALSE;
    for (const { condition, to, marks } of edges) {
      const [letters, outcome] = [lettersOf(condition), `${to} ${marks.join()}`];
      const clash = bdd.without(bdd.and(letters, taken), alike.get(outcome) ?? FALSE);
      if (clash !== FALSE) {
        refuse(`nondeterministic: state ${number} has two edges for ${exampleOf(bdd, clash, names)}`, state.offset);
      }
      alike.set(outcome, bdd.or(alike.get(outcome) ?? FALSE, letters));
      taken = bdd.or(taken, letters);
      queue.add(to);
    }
    reached.set(number, { ...state, edges });
  }
  return reached;
}

/** Reads a deterministic automaton in HOA or ltl2dstar's format. The propositions that it uses must be names. */
export function readAutomaton(
  text: string,
  place: string,
  labels: Labels,
): { automaton: GivenAutomaton; warnings: string[] } {
  const scanner = new AutomatonScanner(new Source(place, text));
  if (text.length > LIMITS.automatonCharacters) {
    scanner.failLimit(`more than ${withCommas(LIMITS.automatonCharacters)} characters`);
  }
  const refuse: Refuse = (reason, offset) => {
    const file = `'${place.replaceAll("'", "'\\''")}'`;
    const command = `autfilt --deterministic --generic ${file} > deterministic.hoa`;
    return scanner.fail(
      `the automaton is ${reason}. Give the formula instead, or convert it with Spot:\n  ${command}`,
      offset,
    );
  };
  const isDstar = scanner.token === 'DRA' || scanner.token === 'DSA';
  if (!isDstar && scanner.token !== 'HOA:') {
    scanner.fail('this is not an automaton that Rondo reads: it should start with "HOA: v1", "DRA v2" or "DSA v2".');
  }
  const file = isDstar ? readDstar(scanner) : readHoa(scanner, refuse);
  const withLabels = folder<Expression>(({ op, name }, operands) => {
    if (op !== 'name') return expression(op, operands);
    return proposition(
      knownName(name, labels) ?? scanner.fail(unknownNameMessage(name, labels), file.propositions.get(name)),
    );
  });
  const checked = (edge: GivenEdge): GivenEdge => ({ ...edge, condition: withLabels(edge.condition) });
  const reached = blaming(place, () => reachableStates(file, refuse));
  const states = new Map(
    [...reached].map(([number, { name, edges }]) => [number, { name, edges: edges.map(checked) }]),
  );
  const { start, acceptance, markNames } = file;
  return {
    automaton: { start, states, acceptance, markNames },
    warnings: file.warnings.map((warning) => `${place}: ${warning}`),
  };
}
