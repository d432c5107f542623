// ltl2dstar's own format, "v2 explicit", for Rabin (DRA) and Streett (DSA) automata.
import { combined, fin, inf, negated } from '../../automata/acceptance.js';
import { LIMITS } from '../../ltl/limits.js';
import { withCommas } from '../../util/text.js';
import { implicitLabels, readNewState, readPropositions, type AutomatonFile, type FileState } from './parts.js';
import type { AutomatonScanner } from './scanner.js';

interface DstarHeader {
  readonly stateCount: number;
  readonly pairCount: number;
  readonly start: number;
  readonly propositions: Map<string, number>;
}

function readHeader(scanner: AutomatonScanner): DstarHeader {
  scanner.expect('v2');
  scanner.expect('explicit');
  const numbers = new Map<string, number>();
  let propositions: Map<string, number> | undefined;
  while (scanner.token !== '---') {
    if (scanner.takeIf('Comment:')) scanner.string('a comment');
    else if (scanner.takeIf('AP:')) propositions = readPropositions(scanner);
    else if (/^(States|Acceptance-Pairs|Start):$/.test(scanner.token))
      numbers.set(scanner.take(), scanner.integer('a number'));
    else scanner.failExpecting('a header line or ---');
  }
  const missing = (key: string): never => scanner.fail(`the header has no ${key} line. Add one before ---.`);
  const [stateCount, pairCount, start] = ['States:', 'Acceptance-Pairs:', 'Start:'].map(
    (key) => numbers.get(key) ?? missing(key),
  );
  if (start >= stateCount) scanner.fail(`the start is state ${start}, but there are only ${stateCount} states.`);
  if (2 * pairCount > LIMITS.marks) scanner.failLimit(`more than ${withCommas(LIMITS.marks / 2)} acceptance pairs`);
  propositions ??= missing('AP:');
  scanner.take();
  return { stateCount, pairCount, start, propositions };
}

/** `+i` is mark 2i + 1, and `-i` is mark 2i. */
function readSignature(scanner: AutomatonScanner, pairCount: number): number[] {
  scanner.expect('Acc-Sig:');
  const marks = [];
  while (scanner.token === '+' || scanner.token === '-') {
    marks.push(Number(scanner.take() === '+') + 2 * scanner.integer('an acceptance pair', pairCount));
  }
  return marks;
}

export function readDstar(scanner: AutomatonScanner): AutomatonFile {
  const isStreett = scanner.take() === 'DSA';
  const { stateCount, pairCount, start, propositions } = readHeader(scanner);
  const labelAt = implicitLabels(scanner, propositions);
  const letterCount = 2 ** propositions.size;
  const states = new Map<number, FileState>();
  while (states.size < stateCount) {
    const { offset } = scanner;
    if (!scanner.takeIf('State:')) scanner.failExpecting(`State: (${states.size} of ${stateCount} have been defined)`);
    const state = readNewState(scanner, states, stateCount);
    const name = scanner.isAtString ? scanner.string('a name') : undefined;
    const marks = readSignature(scanner, pairCount);
    scanner.countItems(marks.length * letterCount);
    const targets = [];
    while (targets.length < letterCount) {
      targets.push(scanner.integer(`one of the ${letterCount} successors of state ${state}`, stateCount));
    }
    states.set(state, {
      name,
      offset,
      edges: targets.map((to, letter) => ({ condition: labelAt(letter), to, marks })),
    });
  }
  if (scanner.token !== '') scanner.failExpecting(`the end of the file after ${stateCount} states`);
  const pairs = Array.from({ length: pairCount }, (_, pair) => pair);
  const rabin = combined(
    'or',
    pairs.map((pair) => combined('and', [fin(2 * pair), inf(2 * pair + 1)])),
  );
  const markNames = new Map(
    pairs.flatMap((pair) => [
      [2 * pair, `set -${pair}`],
      [2 * pair + 1, `set +${pair}`],
    ]),
  );
  return { start, states, acceptance: isStreett ? negated(rabin) : rabin, markNames, propositions, warnings: [] };
}
