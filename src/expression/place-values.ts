// What the variables, constants and formulas of a model checker's file mean in a mission's expressions.
import type { PlaceNames } from '../model/states.js';
import { unpack } from '../model/valuations.js';
import { compileTerm, type Scope } from './compile.js';
import { Definitions } from './definitions.js';
import { computed, type Evaluate, type Evaluator } from './evaluator.js';
import { parseTerm } from './parser.js';
import type { NameTerm, Term } from './term.js';

export class PlaceValues implements Scope {
  private readonly variables = new Map<string, Evaluator>();
  private readonly texts: ReadonlyMap<string, string>;
  private readonly terms = new Map<string, Term>();
  private readonly definitions = new Definitions(
    (name) => this.termOf(name),
    (term) => compileTerm(term, this),
  );

  /** `placeIn` finds the place in whatever the expression is evaluated on. */
  constructor({ valuations, generated }: PlaceNames, placeIn: Evaluate) {
    this.texts = valuations?.definitions ?? new Map();
    if (!valuations) return;
    const { rows, width } = valuations;
    for (const variable of valuations.variables) {
      // A stranded robot is at no place of the file.
      const nowhere = variable.type === 'bool' ? 0 : NaN;
      const evaluate: Evaluate = (values) => {
        const place = placeIn(values);
        return place < generated ? unpack(rows, place * width, variable) : nowhere;
      };
      this.variables.set(variable.name, computed(variable.type, evaluate));
    }
  }

  get(name: string): Evaluator | undefined {
    return this.variables.get(name) ?? this.definitions.get(name);
  }

  /** A name in quotes is a label, which is none of these. */
  lookup({ name, quoted }: NameTerm): Evaluator | undefined {
    return quoted ? undefined : this.get(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...this.texts.keys()];
  }

  private termOf(name: string): Term | undefined {
    const text = this.texts.get(name);
    if (text !== undefined && !this.terms.has(name)) this.terms.set(name, parseTerm({ text, place: name }));
    return this.terms.get(name);
  }
}
