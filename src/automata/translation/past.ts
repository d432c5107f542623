// Past operators. The rest of a formula is translated as if each were a proposition. A monitor, with one bit for each,
// then works out their truth for that automaton, letter by letter (Havelund and Roşu, TACAS 2002).
import type { Formulas } from '../../ltl/formula.js';
import { isPast, subformulas, type Formula } from '../../ltl/nnf.js';
import type { Alphabet, Letters } from '../alphabet.js';
import { explore, type Automaton } from '../automaton.js';
import { FALSE, TRUE, type Bdd } from '../bdd.js';

/** After the variables of any alphabet, and before those of residuals. */
const FIRST_PAST_VARIABLE = 2 ** 19;

/** Where formulas that do not look ahead hold, given what each past operator remembers. */
export class PastTruth {
  private readonly known = new Map<Formula, Letters>();

  constructor(
    private readonly alphabet: Alphabet,
    private readonly remembers = (formula: Formula): boolean => formula.name === '1',
  ) {}

  readonly now = (formula: Formula): Letters => {
    if (!this.known.has(formula)) this.known.set(formula, this.evaluate(formula));
    return this.known.get(formula)!;
  };

  /** The letters after which a past operator remembers 1. */
  kept(formula: Formula): Letters {
    return this.now(formula.op === 'Y' ? formula.operands[0] : formula);
  }

  private evaluate(formula: Formula): Letters {
    const { bdd, where } = this.alphabet;
    const { op, name } = formula;
    bdd.effort.spend(10);
    if (op === 'holds' || op === 'fails') return op === 'holds' ? where(name) : bdd.not(where(name));
    const before = isPast(formula) && this.remembers(formula) ? TRUE : FALSE;
    if (op === 'Y') return before;
    const operands = formula.operands.map(this.now);
    if (op === 'S') return bdd.or(operands[1], bdd.and(operands[0], before));
    if (op === 'T') return bdd.and(operands[1], bdd.or(operands[0], before));
    return op === '&' || op === 'true' ? bdd.all(operands) : bdd.any(operands);
  }
}

/** The formula with another memory in each of its past operators. */
export function withMemory(formulas: Formulas, root: Formula, memoryOf: (formula: Formula) => string): Formula {
  const parts = subformulas(root);
  if (!parts.some(isPast)) return root;
  const changed = new Map<Formula, Formula>();
  for (const part of parts.toReversed()) {
    const operands = part.operands.map((operand) => changed.get(operand)!);
    changed.set(part, formulas.make(part.op, operands, isPast(part) ? memoryOf(part) : part.name));
  }
  return changed.get(root)!;
}

/** An alphabet with one more variable for each past formula that is asked about. */
export class PastAlphabet implements Alphabet {
  readonly bdd: Bdd;
  readonly where: Alphabet['where'];
  private readonly formulas: Formula[] = [];

  constructor(private readonly plain: Alphabet) {
    ({ bdd: this.bdd, where: this.where } = plain);
  }

  readonly wherePast = (formula: Formula): Letters => {
    if (!this.formulas.includes(formula)) this.formulas.push(formula);
    return this.bdd.node(FIRST_PAST_VARIABLE + this.formulas.indexOf(formula));
  };

  /** The automaton over the plain alphabet that accepts the same words, or the same one if it has no past in it. */
  monitored(automaton: Automaton): Automaton {
    const { bdd } = this;
    const watched = [...new Set(this.usedBy(automaton).flatMap((formula) => subformulas(formula).filter(isPast)))];
    if (watched.length === 0) return automaton;
    const slots = new Map(watched.map((formula, slot) => [formula, slot]));
    const steps = new Map<string, MonitorStep>();
    const stepFrom = (memory: string): MonitorStep => {
      if (!steps.has(memory)) {
        steps.set(
          memory,
          this.step(watched, new PastTruth(this.plain, (formula) => memory[slots.get(formula)!] === '1')),
        );
      }
      return steps.get(memory)!;
    };
    const roots = automaton.starts.map((state) => ({ state, memory: watched.map(({ name }) => name).join('') }));
    const { states, ...structure } = explore(
      bdd,
      roots,
      ({ state, memory }) => `${state} ${memory}`,
      ({ state, memory }, add) => {
        const { plainLetters, successors } = stepFrom(memory);
        for (const edge of automaton.edges[state]) {
          for (const [next, letters] of successors)
            add({ state: edge.to, memory: next }, bdd.and(letters, plainLetters(edge.letters)));
        }
      },
    );
    const marks = automaton.marks.map(({ on, text }) => ({
      on: states.map(({ state, memory }) => stepFrom(memory).plainLetters(on[state])),
      text,
    }));
    return { ...structure, marks, acceptance: automaton.acceptance };
  }

  private usedBy({ edges, marks }: Automaton): Formula[] {
    if (this.formulas.length === 0) return [];
    const sets = [...edges.flatMap((row) => row.map(({ letters }) => letters)), ...marks.flatMap(({ on }) => on)];
    return this.bdd.support(sets).flatMap((variable) => this.formulas[variable - FIRST_PAST_VARIABLE] ?? []);
  }

  private step(watched: readonly Formula[], truth: PastTruth): MonitorStep {
    const { bdd } = this;
    let successors: MonitorStep['successors'] = [['', TRUE]];
    for (const formula of watched) {
      const kept = truth.kept(formula);
      bdd.effort.spend(10 * successors.length);
      successors = successors
        .flatMap(([memory, letters]): MonitorStep['successors'] => [
          [`${memory}0`, bdd.without(letters, kept)],
          [`${memory}1`, bdd.and(letters, kept)],
        ])
        .filter(([, letters]) => letters !== FALSE);
    }
    const plainLetters = bdd.substitution((variable) =>
      variable < FIRST_PAST_VARIABLE ? bdd.node(variable) : truth.now(this.formulas[variable - FIRST_PAST_VARIABLE]),
    );
    return { successors, plainLetters };
  }
}

/** What the monitor does with one memory, which has a 0 or a 1 for each past operator. */
interface MonitorStep {
  readonly successors: readonly (readonly [memory: string, letters: Letters])[];
  readonly plainLetters: (letters: Letters) => Letters;
}
