// Comparisons in formulas, such as `load >= 2` or `x + 1 < N`. Each is a proposition whose name is its text without
// blanks. They are PRISM's expressions, over the mission's variables and those of a model checker's file.
import { compileTerm, type Scope } from '../expression/compile.js';
import { computed, type Evaluator } from '../expression/evaluator.js';
import { parseTerm } from '../expression/parser.js';
import { PlaceValues } from '../expression/place-values.js';
import type { NameTerm } from '../expression/term.js';
import { BATTERY } from '../model/dynamics.js';
import { placeOf, valueOf, type StateSpace } from '../model/states.js';
import { InputError } from '../util/errors.js';
import { attempt } from '../util/problems.js';
import type { SourceText } from '../util/source.js';

/** Compiles expressions that are evaluated on `[state]`. */
export class StateScope implements Scope {
  private readonly variables = new Map<string, Evaluator>();
  private readonly ofPlaces: PlaceValues;

  constructor(states: StateSpace) {
    const arePlaces = states.variables.length === 0 && states.keys.length === 0;
    this.ofPlaces = new PlaceValues(states.places, arePlaces ? (at) => at[0] : (at) => placeOf(states, at[0]));
    for (const variable of states.variables) {
      const { name, numbers, isBoolean } = variable;
      if (!numbers) continue;
      const type = isBoolean ? 'bool' : numbers.every(Number.isInteger) ? 'int' : 'double';
      const meaning = computed(type, (at) => numbers[valueOf(states, at[0], variable)]);
      this.variables.set(name, { ...meaning, isShare: name === BATTERY && type === 'double' });
    }
  }

  get(name: string): Evaluator | undefined {
    return this.variables.get(name) ?? this.ofPlaces.get(name);
  }

  lookup({ name, quoted }: NameTerm): Evaluator | undefined {
    return quoted ? undefined : this.get(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...this.ofPlaces.names()];
  }

  /** A comparison, or why it has no meaning. */
  compile(source: SourceText): Evaluator | InputError {
    return attempt(() => compileTerm(parseTerm(source), this, 'bool'));
  }

  /** Whether a name holds in a state. Undefined unless it is a comparison, or a Boolean variable or formula. */
  conditionNamed(name: string): ((state: number) => boolean) | undefined {
    const meaning = this.get(name) ?? (/[<>=]/.test(name) ? this.compile({ text: name }) : undefined);
    if (!meaning || meaning instanceof InputError || meaning.type !== 'bool') return undefined;
    const at = [0];
    return (state) => {
      at[0] = state;
      return meaning.evaluate(at) === 1;
    };
  }
}

const scopes = new WeakMap<StateSpace, StateScope>();

/** Undefined if the states have nothing to compare. */
export function stateScope(states: StateSpace): StateScope | undefined {
  if (!states.places.valuations && !states.variables.some(({ numbers }) => numbers)) return undefined;
  if (!scopes.has(states)) scopes.set(states, new StateScope(states));
  return scopes.get(states);
}
