// What the names in a mission's expressions mean: variables, the battery, labels, jobs and places.
import { compileTerm, type Scope } from '../../expression/compile.js';
import { computed, variable, type Evaluate, type Evaluator } from '../../expression/evaluator.js';
import { parseTerm } from '../../expression/parser.js';
import { PlaceValues } from '../../expression/place-values.js';
import { faultIn, TERM_LIMITS, tooDeep, type NameTerm, type Term, type ValueType } from '../../expression/term.js';
import { statesNamed } from '../../ltl/named-states.js';
import { BATTERY, canStrand, STRANDED, type Dynamics } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';
import { variableKinds } from '../../model/site-state.js';
import type { SourceText } from '../../util/source.js';
import { quote } from '../../util/text.js';

function nameTerm(source: SourceText, name: string): NameTerm {
  return { kind: 'name', name, quoted: false, source, span: [0, source.text.length] };
}

/** Compiles expressions that read a valuation as `decode` writes it. */
export class SiteScope implements Scope {
  private readonly meanings = new Map<string, Evaluator>();
  /** The labels whose conditions are being compiled. */
  private readonly open = new Set<string>();
  private readonly placeSlot: number;
  private readonly ofPlaces: PlaceValues;

  constructor(
    private readonly base: Model,
    private readonly dynamics: Dynamics,
  ) {
    const { variables, battery, jobs } = dynamics;
    const { meanings } = this;
    const placeSlot = (this.placeSlot = variableKinds(dynamics).length);
    this.ofPlaces = new PlaceValues(base.states.places, (values) => values[placeSlot]);
    const holds = (slot: number, value: number): Evaluator => computed('bool', (values) => +(values[slot] === value));
    variables.forEach(({ name, isBoolean }, slot) => meanings.set(name, variable(isBoolean ? 'bool' : 'int', slot)));
    if (battery) meanings.set(BATTERY, { ...variable('double', variables.length), isShare: true });
    if (canStrand(dynamics)) meanings.set(STRANDED, holds(placeSlot, base.mdp.stateCount));
    jobs.forEach(({ name }, job) => meanings.set(name, holds(placeSlot + 1, job + 1)));
  }

  /** Throws an InputError that points at the fault. */
  compile(source: SourceText, type: ValueType): Evaluate {
    return compileTerm(this.termOf(source), this, type).evaluate;
  }

  /** The value of an expression, if it is the same in every state. */
  constantValue(source: SourceText): number | undefined {
    return compileTerm(this.termOf(source), this).value;
  }

  /** Whether all of some conditions hold. */
  conjunction(sources: readonly SourceText[]): Evaluate {
    const parts = sources.map((source) => this.compile(source, 'bool'));
    return parts.length === 1 ? parts[0] : (values) => +parts.every((part) => part(values));
  }

  /** Whether a label or a Boolean holds. */
  meaningOf(name: string): Evaluate {
    return this.lookup({ ...nameTerm({ text: name }, name), quoted: true })!.evaluate;
  }

  lookup(term: NameTerm): Evaluator | undefined {
    const ofPlace = this.ofPlaces.lookup(term);
    if (ofPlace) return ofPlace;
    const meaning = this.meanings.get(term.name) ?? this.conditionalLabel(term) ?? this.placeLabel(term.name);
    if (meaning) this.meanings.set(term.name, meaning);
    return meaning;
  }

  names(): Set<string> {
    const { labels, states } = this.base;
    return new Set([
      ...this.meanings.keys(),
      ...this.ofPlaces.names(),
      ...this.dynamics.labels.keys(),
      ...labels.keys(),
      ...states.places.listed,
    ]);
  }

  /** A text that is one label, such as `room-1`, needs no quotes. YAML has more spellings of true than PRISM. */
  private termOf(source: SourceText): Term {
    const name = source.text.trim();
    if (/^(true|false)$/i.test(name)) return parseTerm({ ...source, text: name.toLowerCase() });
    const isName = this.meanings.has(name) || this.dynamics.labels.has(name) || this.base.labels.has(name);
    const isNumber = !Number.isNaN(Number(name));
    return isName && !isNumber ? nameTerm(source, name) : parseTerm(source);
  }

  private conditionalLabel(term: NameTerm): Evaluator | undefined {
    const condition = this.dynamics.labels.get(term.name);
    if (!condition) return undefined;
    if (this.open.has(term.name)) {
      throw faultIn(term, `The label ${quote(term.name)} is defined by itself. Write it in terms of variables.`);
    }
    if (this.open.size > TERM_LIMITS.nesting) throw tooDeep(term);
    this.open.add(term.name);
    try {
      return compileTerm(this.termOf(condition), this, 'bool');
    } finally {
      this.open.delete(term.name);
    }
  }

  private placeLabel(name: string): Evaluator | undefined {
    const places = statesNamed(this.base, name);
    if (!places) return undefined;
    const { placeSlot } = this;
    const holds = new Uint8Array(this.base.mdp.stateCount + 1);
    for (const place of places) holds[place] = 1;
    return computed('bool', (values) => holds[values[placeSlot]]);
  }
}
