// What the names of a program mean: its constants, variables and formulas.
import { compileTerm, constantValue, type Scope } from '../../expression/compile.js';
import { Definitions } from '../../expression/definitions.js';
import { constant, variable, type Evaluator } from '../../expression/evaluator.js';
import { faultIn, textOf, type NameTerm, type Term, type ValueType } from '../../expression/term.js';
import { quote } from '../../util/text.js';
import type { ProgramBudget } from './limits.js';
import { byName } from './names.js';
import type { ConstantSyntax, Equation, ProgramSyntax, VariableSyntax } from './syntax.js';

/** An expression with this value and type. */
function literalText(type: ValueType, value: number): string {
  if (type === 'bool') return String(value === 1);
  if (!Number.isFinite(value)) return `${Math.sign(value) || 0}/0`;
  return type === 'double' ? value.toExponential() : String(value);
}

export class ProgramScopes {
  /** For all that stands outside a renamed module. */
  readonly plain: Scope;
  private readonly constants: Map<string, ConstantSyntax>;
  private readonly formulas: Map<string, Equation>;
  private readonly variables: Map<string, Evaluator>;
  private readonly definitions: Definitions;

  /** `given` has the mission's values of the constants that the program leaves open. */
  constructor(
    { constants, formulas }: ProgramSyntax,
    variables: readonly VariableSyntax[],
    private readonly given: ReadonlyMap<string, Term>,
    private readonly budget: ProgramBudget,
  ) {
    const names = byName([...constants, ...formulas, ...variables]);
    [this.constants, this.formulas] = [byName(constants), byName(formulas)];
    this.variables = new Map(variables.map(({ name, type }, slot) => [name.name, variable(type, slot)]));
    this.definitions = new Definitions(
      (name) => this.termOf(name),
      (term, name) => this.define(term, name),
    );
    this.plain = { lookup: (term) => this.lookup(term), names: () => names.keys() };
  }

  /** A formula is written out before the renaming, so the names in it are renamed too. */
  renamed(renaming: ReadonlyMap<string, NameTerm>): Scope {
    if (renaming.size === 0) return this.plain;
    const formulas = new Definitions(
      (name) => this.formulas.get(name)?.value,
      (term) => {
        this.budget.compile(textOf(term).length);
        return compileTerm(term, scope);
      },
    );
    const lookup = (term: NameTerm): Evaluator | undefined => {
      if (term.quoted) return this.lookup(term);
      return formulas.get(term.name) ?? compileTerm(renaming.get(term.name) ?? term, this.plain);
    };
    const scope: Scope = { lookup, names: this.plain.names };
    return scope;
  }

  /** Checks every constant and formula, and returns each as the text of an expression. */
  definitionTexts(): Map<string, string> {
    const texts = new Map<string, string>();
    for (const name of [...this.constants.keys(), ...this.formulas.keys()]) {
      const { type, value } = this.definitions.get(name) ?? {};
      if (type) texts.set(name, value === undefined ? textOf(this.termOf(name)!) : literalText(type, value));
    }
    return texts;
  }

  private termOf(name: string): Term | undefined {
    return this.formulas.get(name)?.value ?? this.constants.get(name)?.value ?? this.given.get(name);
  }

  private define(term: Term, name: string): Evaluator {
    const type = this.constants.get(name)?.type;
    const evaluator = compileTerm(term, this.plain);
    if (!type) return evaluator;
    if (type === 'int' && evaluator.type === 'double') {
      const cure = `Declare it as "const double ${name}", or use floor, ceil or round.`;
      throw faultIn(term, `The constant ${quote(name)} is a whole number, but this is a decimal one. ${cure}`);
    }
    return constant(type, constantValue(term, this.plain, type));
  }

  private lookup(term: NameTerm): Evaluator | undefined {
    if (term.quoted) throw faultIn(term, 'A program cannot use a label. Define a formula instead.');
    return this.variables.get(term.name) ?? this.definitions.get(term.name);
  }
}
