// PRISM's language, after "The PRISM Language" in its manual.
import { readTerm } from '../../expression/parser.js';
import { TermScanner, type Lexeme } from '../../expression/scanner.js';
import { faultIn, type NameTerm, type Term } from '../../expression/term.js';
import type { SourceText } from '../../util/source.js';
import { quote } from '../../util/text.js';
import { readList, readName, readQuotedName } from './names.js';
import type * as Syntax from './syntax.js';
import { readSystem } from './system.js';

const CHAIN_TYPES = ['dtmc', 'probabilistic'];
const READ_TYPES = [...CHAIN_TYPES, 'mdp', 'nondeterministic'];

/** The words that show a model to be of a kind that Rondo does not plan on. */
const OTHER_KINDS: readonly (readonly [words: string, kind: string, cure: string])[] = [
  ['ctmc stochastic ctmdp ma', 'a continuous-time model', 'Write an mdp, with times as rewards.'],
  ['pta popta clock invariant', 'a timed automaton', 'Write an mdp that counts time in a variable.'],
  ['pomdp observables observable', 'a partially observable model', 'The robot must know its state: write an mdp.'],
  ['imdp idtmc ipomdp', 'an interval model', 'Write an mdp with one probability for each outcome.'],
  ['smg csg tptg stpg player', 'a game', 'Write an mdp, in which the other players act by chance.'],
  ['lts', 'a labelled transition system', 'Write mdp instead.'],
];

export const MODEL_TYPES = [...READ_TYPES, ...OTHER_KINDS.flatMap(([words]) => words.split(' '))];

function refuseOtherKind(token: Lexeme): void {
  const [, kind, cure] = OTHER_KINDS.find(([words]) => words.split(' ').includes(token.text)) ?? [];
  if (kind) throw faultIn(token, `${quote(token.text)} makes this ${kind}. Rondo reads mdp and dtmc. ${cure}`);
}

class ProgramParser {
  private readonly program: Syntax.ProgramSyntax = {
    ...{ isChain: false, constants: [], formulas: [], labels: [] },
    ...{ globals: [], modules: [], rewards: [] },
  };
  private readonly seen = new Set<string>();

  constructor(private readonly scanner: TermScanner) {}

  read(): Syntax.ProgramSyntax {
    while (this.scanner.peek().kind !== 'end') this.declaration();
    if (this.program.modules.length === 0) throw this.scanner.unexpected('a module');
    return this.program;
  }

  private declaration(): void {
    const { scanner, program } = this;
    const token = scanner.peek();
    refuseOtherKind(token);
    if (READ_TYPES.includes(token.text)) {
      this.once('model type', scanner.take());
      program.isChain = CHAIN_TYPES.includes(token.text);
    } else if (['const', 'rate', 'prob'].includes(token.text)) program.constants.push(this.constant());
    else if (scanner.accept('formula')) program.formulas.push(this.equation(readName(scanner, 'a formula')));
    else if (scanner.accept('label')) program.labels.push(this.equation(readQuotedName(scanner)));
    else if (scanner.accept('global')) program.globals.push(this.variable());
    else if (scanner.accept('module')) program.modules.push(this.module());
    else if (scanner.accept('rewards')) program.rewards.push(this.rewards(token));
    else if (scanner.accept('init')) {
      this.once('init block', token);
      program.initial = this.termBefore('endinit');
    } else if (scanner.accept('system')) {
      this.once('system block', token);
      program.system = { root: readSystem(scanner), keyword: token };
    } else throw scanner.unexpected('mdp, dtmc, const, formula, label, global, module, rewards, init or system');
  }

  private once(part: string, token: Lexeme): void {
    if (this.seen.has(part)) throw faultIn(token, `This is a second ${part}. Keep one.`);
    this.seen.add(part);
  }

  private termBefore(end: string): Term {
    const term = readTerm(this.scanner);
    this.scanner.expect(end);
    return term;
  }

  private constant(): Syntax.ConstantSyntax {
    const { scanner } = this;
    const isOldDouble = scanner.take().text !== 'const';
    const written = (['int', 'double', 'bool'] as const).find((type) => scanner.accept(type));
    const name = readName(scanner, 'a constant');
    const value = scanner.accept('=') ? readTerm(scanner) : undefined;
    scanner.expect(';');
    return { name, type: written ?? (isOldDouble ? 'double' : 'int'), value };
  }

  private equation(name: NameTerm, end = ';'): Syntax.Equation {
    this.scanner.expect('=');
    return { name, value: this.termBefore(end) };
  }

  private variable(): Syntax.VariableSyntax {
    const { scanner } = this;
    const name = readName(scanner, 'a variable');
    scanner.expect(':');
    refuseOtherKind(scanner.peek());
    const type = scanner.accept('bool') ? 'bool' : 'int';
    let range: [Term, Term] | undefined;
    if (type === 'int' && !scanner.accept('int')) {
      scanner.expect('[', 'a range such as [0..5], or bool');
      range = [this.termBefore('..'), this.termBefore(']')];
    }
    const initial = scanner.accept('init') ? readTerm(scanner) : undefined;
    scanner.expect(';');
    return { name, type, range, initial };
  }

  private module(): Syntax.ModuleSyntax {
    const { scanner } = this;
    const name = readName(scanner, 'a module');
    if (scanner.accept('=')) return this.renamedModule(name);
    const variables: Syntax.VariableSyntax[] = [];
    const commands: Syntax.CommandSyntax[] = [];
    while (!scanner.accept('endmodule')) {
      if (scanner.peek().text === '[') commands.push(this.command());
      else if (scanner.peek(1).text === ':') variables.push(this.variable());
      else {
        refuseOtherKind(scanner.peek());
        throw scanner.unexpected('a variable, a command that starts with "[", or endmodule');
      }
    }
    return { name, body: { variables, commands, length: scanner.end - name.span[0] } };
  }

  private renamedModule(name: NameTerm): Syntax.ModuleSyntax {
    const { scanner } = this;
    const base = readName(scanner, 'a module');
    scanner.expect('[');
    const renamed = readList(scanner, ']', (): Syntax.RenamedPair => {
      const from = readName(scanner, 'what to rename');
      scanner.expect('=');
      return [from, readName(scanner, 'what it becomes')];
    });
    scanner.expect('endmodule');
    return { name, base, renamed };
  }

  /** `[go]`, or `[]`, whose name is empty. */
  private action(): NameTerm {
    const { scanner } = this;
    const open = scanner.expect('[');
    if (scanner.accept(']')) return { kind: 'name', name: '', quoted: false, ...scanner.since(open) };
    const name = readName(scanner, 'an action');
    scanner.expect(']');
    return name;
  }

  private command(): Syntax.CommandSyntax {
    const { scanner } = this;
    const action = this.action().name;
    const guard = this.termBefore('->');
    const first = scanner.peek();
    const updates = [this.update()];
    while (scanner.accept('+')) updates.push(this.update());
    const effect = scanner.since(first);
    if (updates.length > 1 && updates.some(({ probability }) => !probability)) {
      throw faultIn(effect, `Each of several updates needs a probability, as in 0.5:(x'=1) + 0.5:(x'=2).`);
    }
    scanner.expect(';', '";", "&" or "+"');
    return { action, guard, updates, effect };
  }

  private update(): Syntax.UpdateSyntax {
    const { scanner } = this;
    const [first, second, third] = [0, 1, 2].map((distance) => scanner.peek(distance));
    if (first.text === '[') {
      throw faultIn(first, 'This is an interval model, and Rondo needs one probability for each outcome. Choose one.');
    }
    if (second.text === "'") throw faultIn(first, `An assignment needs brackets, as in (x'=1).`);
    const isCertain = first.text === 'true' ? second.text !== '?' : first.text === '(' && third.text === "'";
    const probability = isCertain ? undefined : readTerm(scanner);
    if (probability) scanner.expect(':', `":" after a probability, or an assignment such as (x'=1)`);
    if (scanner.accept('true')) return { probability, assignments: [] };
    const assignments: Syntax.Equation[] = [];
    do {
      scanner.expect('(', `an assignment such as (x'=1), or true`);
      const name = readName(scanner, 'a variable');
      scanner.expect("'", `a prime, as in (${name.name}'=1)`);
      assignments.push(this.equation(name, ')'));
    } while (scanner.accept('&'));
    return { probability, assignments };
  }

  private rewards({ source, span }: Lexeme): Syntax.RewardsSyntax {
    const { scanner } = this;
    const name: NameTerm =
      scanner.peek().kind === 'quoted'
        ? readQuotedName(scanner)
        : { kind: 'name', name: String(this.program.rewards.length + 1), quoted: false, source, span };
    const items: Syntax.RewardItemSyntax[] = [];
    while (!scanner.accept('endrewards')) {
      const action = scanner.peek().text === '[' ? this.action() : undefined;
      items.push({ action, guard: this.termBefore(':'), value: this.termBefore(';') });
    }
    return { name, items };
  }
}

export function parseProgram(source: SourceText): Syntax.ProgramSyntax {
  return new ProgramParser(new TermScanner(source)).read();
}
