// Which modules take part in which actions: `system ... endsystem`, or else all modules in parallel.
import type { TermScanner } from '../../expression/scanner.js';
import { faultIn, TERM_LIMITS, tooDeep, type NameTerm } from '../../expression/term.js';
import { suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { ProgramBudget } from './limits.js';
import { readList, readName } from './names.js';
import type { ProgramSyntax, RenamedPair, SystemSyntax } from './syntax.js';

/** One way for a step to happen: each of some groups of commands fires one of its own. */
export interface Synchronisation {
  /** Empty for a step without a name, or a hidden one. */
  readonly action: string;
  /** A group is the commands of one module that share an action. */
  readonly groups: readonly number[];
}

/** `||`, `|||` or `|[a, b]|`, as the actions that it synchronises. */
function readParallel(scanner: TermScanner): { actions?: NameTerm[]; text: string } {
  scanner.expect('|');
  if (scanner.accept('|')) return scanner.accept('|') ? { actions: [], text: '|||' } : { text: '||' };
  scanner.expect('[', '||, ||| or |[actions]|');
  const actions = readList(scanner, ']', () => readName(scanner, 'an action'));
  scanner.expect('|');
  return { actions, text: '|[]|' };
}

function readRenaming(scanner: TermScanner, hides: boolean): RenamedPair[] {
  scanner.expect('{');
  return readList(scanner, '}', (): RenamedPair => {
    const from = readName(scanner, 'an action');
    if (hides) return [from, { ...from, name: '' }];
    for (const symbol of '<-') scanner.expect(symbol, '"<-"');
    return [from, readName(scanner, 'an action')];
  });
}

function readPart(scanner: TermScanner, depth: number): SystemSyntax {
  if (depth > TERM_LIMITS.nesting) throw tooDeep(scanner.peek());
  let part: SystemSyntax;
  if (scanner.accept('(')) {
    part = readComposition(scanner, depth + 1);
    scanner.expect(')');
  } else part = { kind: 'module', name: readName(scanner, 'a module') };
  for (let count = 0; ['/', '{'].includes(scanner.peek().text); count++) {
    // Each level of brackets can have this many, so together they stay shallow.
    if (count > 10) throw faultIn(scanner.peek(), 'These are too many renamings in a row. Join them into one.');
    part = { kind: 'renaming', part, renamed: readRenaming(scanner, scanner.accept('/')) };
  }
  return part;
}

function readComposition(scanner: TermScanner, depth: number): SystemSyntax {
  const parts = [readPart(scanner, depth)];
  let operator: ReturnType<typeof readParallel> | undefined;
  while (scanner.peek().text === '|') {
    const first = scanner.peek();
    const next = readParallel(scanner);
    if (operator && (next.text !== operator.text || next.actions?.length)) {
      throw faultIn(scanner.since(first), 'It is not clear which of these operators comes first. Add brackets.');
    }
    operator = next;
    parts.push(readPart(scanner, depth));
  }
  return operator ? { kind: 'parallel', parts, actions: operator.actions } : parts[0];
}

/** Reads what follows the word `system`. */
export function readSystem(scanner: TermScanner): SystemSyntax {
  const root = readComposition(scanner, 0);
  scanner.expect('endsystem');
  return root;
}

/** By action: the sets of groups that can take it. */
type Offers = Map<string, (readonly number[])[]>;

class Composer {
  readonly unused: Set<string>;
  private size = 0;

  /** `modules` has, for each module, its group for each of its actions. */
  constructor(
    private readonly modules: ReadonlyMap<string, ReadonlyMap<string, number>>,
    private readonly budget: ProgramBudget,
  ) {
    this.unused = new Set(modules.keys());
  }

  offersOf(node: SystemSyntax): Offers {
    if (node.kind === 'module') return this.ofModule(node.name);
    if (node.kind === 'renaming') return this.renamed(this.offersOf(node.part), node.renamed);
    const listed = node.actions && new Set(node.actions.map(({ name }) => name));
    return node.parts.map((part) => this.offersOf(part)).reduce((left, right) => this.joined(left, right, listed));
  }

  private ofModule(term: NameTerm): Offers {
    const { name } = term;
    const groups = this.modules.get(name);
    if (!groups)
      throw faultIn(term, `There is no module ${quote(name)}. ${suggestion(name, [...this.modules.keys()])}`);
    if (!this.unused.delete(name)) throw faultIn(term, `The system names ${quote(name)} twice. Keep one.`);
    return new Map([...groups].map(([action, group]) => [action, [[group]]]));
  }

  private renamed(offers: Offers, pairs: readonly RenamedPair[]): Offers {
    const newName = new Map(pairs.map(([from, to]) => [from.name, to.name]));
    const result: Offers = new Map();
    for (const [action, ways] of offers) this.add(result, newName.get(action) ?? action, ways);
    return result;
  }

  /** An action that must be synchronised, but that only one side has, stays in the alphabet with no way to happen. */
  private joined(left: Offers, right: Offers, listed?: ReadonlySet<string>): Offers {
    for (const action of listed ?? []) if (left.has(action) && !right.has(action)) left.set(action, []);
    for (const [action, ways] of right) {
      if (action === '' || !(listed ?? left).has(action)) {
        this.add(left, action, ways);
        continue;
      }
      const own = left.get(action) ?? [];
      this.budget.check('synchronisations', own.length * ways.length);
      this.budget.spend(own.length * ways.length * 100 * (own[0]?.length ?? 0));
      left.set(
        action,
        own.flatMap((first) => ways.map((second) => first.concat(second))),
      );
    }
    return left;
  }

  private add(offers: Offers, action: string, ways: readonly (readonly number[])[]): void {
    this.budget.check('synchronisations', (this.size += ways.length));
    if (!offers.has(action)) offers.set(action, []);
    for (const way of ways) offers.get(action)!.push(way);
  }
}

export function synchronisationsOf(
  { system, modules: written }: ProgramSyntax,
  modules: ReadonlyMap<string, ReadonlyMap<string, number>>,
  budget: ProgramBudget,
): Synchronisation[] {
  const composer = new Composer(modules, budget);
  const parts = written.map(({ name }) => ({ kind: 'module', name }) as const);
  const offers = composer.offersOf(system?.root ?? { kind: 'parallel', parts });
  const [missing] = composer.unused;
  if (system && missing) throw faultIn(system.keyword, `The system leaves out the module ${quote(missing)}. Add it.`);
  const all = [...offers].flatMap(([action, ways]) => ways.map((groups) => ({ action, groups })));
  budget.check('synchronisations', all.length);
  return all;
}
