// The Hanoi Omega-Automata format, version 1: https://adl.github.io/hoaf/
import { ALWAYS, combined, NEVER } from '../../automata/acceptance.js';
import type { GivenEdge } from '../../automata/given.js';
import type { Acceptance } from '../../automata/task-automaton.js';
import { expression, joined, proposition, type Expression } from '../../ltl/expression.js';
import { LIMITS } from '../../ltl/limits.js';
import { withCommas } from '../../util/text.js';
import { implicitLabels, readNewState, readPropositions, type AutomatonFile, type FileState } from './parts.js';
import type { AutomatonScanner } from './scanner.js';

/** An edge before its label is settled: it may have its own, its state's, or that of its position. */
type RawEdge = Omit<GivenEdge, 'condition'> & { readonly condition?: Expression };

/** The mark for `Inf(!set)` and `Fin(!set)`, on the transitions outside the set. */
const outside = (set: number): number => -1 - set;

class HoaReader {
  private propositions = new Map<string, number>();
  private atoms: Expression[] = [];
  private readonly aliases = new Map<string, Expression>();
  private readonly markNames = new Map<number, string>();
  private readonly warnings: string[] = [];
  private readonly states = new Map<number, FileState>();
  private stateCount?: number;
  private setCount = 0;
  private acceptance?: Acceptance;
  private start = -1;
  private nesting = 0;

  constructor(
    private readonly scanner: AutomatonScanner,
    private readonly refuse: (reason: string, offset: number) => never,
  ) {}

  read(): AutomatonFile {
    const { scanner } = this;
    scanner.expect('HOA:');
    // A later minor version only adds headers, and one that changes the meaning starts with a capital.
    if (!/^v1(\.\d+)*$/.test(scanner.token)) scanner.failExpecting('v1 or v1.1, the versions of HOA that Rondo reads');
    scanner.take();
    this.readPropositionsAhead();
    const seen = new Set<string>();
    while (!scanner.takeIf('--BODY--')) this.readHeaderItem(seen);
    const acceptance = this.acceptance ?? scanner.fail('the header has no Acceptance: line. Add one before --BODY--.');
    if (this.start >= (this.stateCount ?? Infinity)) scanner.fail(`the start, state ${this.start}, is out of range.`);
    const labelAt = implicitLabels(scanner, this.propositions);
    while (scanner.token === 'State:') this.readState(labelAt);
    if (!scanner.takeIf('--END--')) scanner.failExpecting('an edge, State: or --END--');
    if (scanner.token !== '') scanner.fail('something follows --END--. A task is one automaton: remove the rest.');
    const { start, states, markNames, propositions, warnings } = this;
    return { start, states, acceptance, markNames, propositions, warnings };
  }

  /** `AP:` may come after the aliases that use it. */
  private readPropositionsAhead(): void {
    const ahead = this.scanner.fork();
    while (!['AP:', '--BODY--', ''].includes(ahead.token)) ahead.take();
    if (ahead.takeIf('AP:')) this.propositions = readPropositions(ahead);
    this.atoms = [...this.propositions.keys()].map(proposition);
  }

  private readHeaderItem(seen: Set<string>): void {
    const { scanner } = this;
    const { offset, token: item } = scanner;
    if (!/.:$/.test(item) || item === 'State:') scanner.failExpecting('a header line or --BODY--');
    if (seen.has(item) && /^(States|AP|Acceptance|HOA):$/.test(item))
      scanner.fail(`${item} is given twice. Remove one.`);
    seen.add(scanner.take());
    if (item === 'States:') this.stateCount = scanner.integer('the number of states');
    else if (item === 'AP:') readPropositions(scanner);
    else if (item === 'Alias:') this.readAlias();
    else if (item === 'Acceptance:') {
      this.setCount = scanner.integer('the number of acceptance sets');
      this.acceptance = this.junctions(combined, () => this.acceptanceAtom());
    } else if (item === 'Start:') {
      const start = this.readTarget();
      if (this.start >= 0 && start !== this.start)
        this.refuse('nondeterministic: it has several initial states', offset);
      this.start = start;
    } else {
      if (/^[A-Z]/.test(item)) this.warnings.push(`Rondo ignored the header ${item} which may change the meaning.`);
      while (scanner.isAtString || !/^$|:$|^--/.test(scanner.token)) scanner.take();
    }
  }

  private readAlias(): void {
    const { scanner } = this;
    if (!/^@./.test(scanner.token)) scanner.failExpecting('an alias such as @a');
    if (this.aliases.has(scanner.token)) scanner.fail(`the alias ${scanner.token} is defined twice. Remove one.`);
    this.aliases.set(scanner.take(), this.label());
  }

  /** Operands joined by & and |, of which & is the tighter. */
  private junctions<T>(join: (op: 'and' | 'or', operands: T[]) => T, operand: () => T): T {
    const { scanner } = this;
    if (++this.nesting > LIMITS.nesting) scanner.failLimit(`brackets nested more than ${LIMITS.nesting} deep`);
    const terms = [];
    do {
      const factors = [operand()];
      while (scanner.takeIf('&')) factors.push(operand());
      terms.push(join('and', factors));
    } while (scanner.takeIf('|'));
    this.nesting--;
    return join('or', terms);
  }

  private closed<T>(inner: T, bracket: string): T {
    this.scanner.expect(bracket);
    return inner;
  }

  private acceptanceAtom(): Acceptance {
    const { scanner } = this;
    if (scanner.takeIf('('))
      return this.closed(
        this.junctions(combined, () => this.acceptanceAtom()),
        ')',
      );
    if (scanner.token === 't' || scanner.token === 'f') return scanner.take() === 't' ? ALWAYS : NEVER;
    if (scanner.token !== 'Inf' && scanner.token !== 'Fin') scanner.failExpecting('Inf(...), Fin(...), t or f');
    const op = scanner.take() === 'Inf' ? 'inf' : 'fin';
    scanner.expect('(');
    const isComplement = scanner.takeIf('!');
    const set = this.closed(scanner.integer('an acceptance set', this.setCount), ')');
    const mark = isComplement ? outside(set) : set;
    this.markNames.set(mark, `set ${isComplement ? '!' : ''}${set}`);
    if (this.markNames.size > LIMITS.marks) scanner.failLimit(`more than ${withCommas(LIMITS.marks)} acceptance sets`);
    return { op, mark };
  }

  private label(): Expression {
    const join = (op: 'and' | 'or', operands: Expression[]): Expression => joined(op === 'and' ? '&' : '|', operands);
    const label = this.junctions(join, () => this.literal());
    if (label.depth > LIMITS.nesting) this.scanner.failLimit(`labels nested more than ${LIMITS.nesting} deep`);
    return label;
  }

  private literal(): Expression {
    let isNegated = false;
    while (this.scanner.takeIf('!')) isNegated = !isNegated;
    const atom = this.labelAtom();
    return isNegated ? expression('!', [atom]) : atom;
  }

  private labelAtom(): Expression {
    const { scanner } = this;
    if (scanner.takeIf('(')) return this.closed(this.label(), ')');
    if (scanner.token === 't' || scanner.token === 'f') return expression(scanner.take() === 't' ? 'true' : 'false');
    if (!scanner.token.startsWith('@')) return this.atoms[scanner.integer('a proposition', this.atoms.length)];
    if (!this.aliases.has(scanner.token))
      scanner.fail(`the alias ${scanner.token} is not defined above. Add an Alias: line.`);
    return this.aliases.get(scanner.take())!;
  }

  private readTarget(): number {
    const { scanner } = this;
    const target = scanner.integer('a state', this.stateCount);
    if (scanner.token === '&') this.refuse('alternating: it goes to several states at once', scanner.offset);
    return target;
  }

  private readLabel(): Expression | undefined {
    return this.scanner.takeIf('[') ? this.closed(this.label(), ']') : undefined;
  }

  private readSets(): number[] {
    const { scanner } = this;
    const sets = [];
    if (!scanner.takeIf('{')) return [];
    while (!scanner.takeIf('}')) sets.push(scanner.integer('an acceptance set', this.setCount));
    return sets;
  }

  private readState(labelAt: (position: number) => Expression): void {
    const { scanner } = this;
    const { offset } = scanner;
    scanner.take();
    const stateLabel = this.readLabel();
    const state = readNewState(scanner, this.states, this.stateCount);
    const name = scanner.isAtString ? scanner.string('a name') : undefined;
    const stateSets = this.readSets();
    const raw: RawEdge[] = [];
    while (scanner.token === '[' || scanner.isAtInteger) {
      const [condition, to] = [this.readLabel(), this.readTarget()];
      const sets = new Set([...stateSets, ...this.readSets()]);
      const marks = [...this.markNames.keys()].filter((mark) => (mark < 0 ? !sets.has(outside(mark)) : sets.has(mark)));
      scanner.countItems(stateSets.length + marks.length);
      raw.push({ condition, to, marks });
    }
    const labelled = raw.filter(({ condition }) => condition).length;
    const letterCount = 2 ** this.propositions.size;
    if (labelled > 0 && (stateLabel || labelled < raw.length)) {
      scanner.fail(
        `state ${state} mixes kinds of label. Label either the state, or all its edges, or nothing.`,
        offset,
      );
    }
    if (!stateLabel && labelled < raw.length && raw.length !== letterCount) {
      scanner.fail(
        `state ${state} has ${raw.length} edges without labels, but needs ${letterCount}: one a letter.`,
        offset,
      );
    }
    const edges = raw.map((edge, position) => ({
      ...edge,
      condition: edge.condition ?? stateLabel ?? labelAt(position),
    }));
    this.states.set(state, { name, edges, offset });
  }
}

/** `refuse` is told why an automaton is not deterministic. */
export function readHoa(scanner: AutomatonScanner, refuse: (reason: string, offset: number) => never): AutomatonFile {
  return new HoaReader(scanner, refuse).read();
}
