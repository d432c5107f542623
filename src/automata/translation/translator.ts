import { sketch } from '../../ltl/convert.js';
import { blaming } from '../../ltl/effort.js';
import { Formulas } from '../../ltl/formula.js';
import { isAlways, isJunction, isLimit, type Formula } from '../../ltl/nnf.js';
import { NormalForm, splitConjuncts } from '../../ltl/normal-form.js';
import { shortened } from '../../ltl/print.js';
import { ALWAYS } from '../acceptance.js';
import type { Alphabet } from '../alphabet.js';
import { withText, type Automaton } from '../automaton.js';
import { TRUE } from '../bdd.js';
import { complement, product } from '../combine.js';
import { weaklyMarked } from '../reduction/marks.js';
import { reduced, withFewestMarks } from '../reduction/reduce.js';
import { recurrenceAutomaton, restartingAutomaton } from './buchi.js';
import { PastAlphabet } from './past.js';

/** The automaton of one part of a task. */
export interface Part {
  readonly text: string;
  readonly automaton: Automaton;
  /** Whether it is a safety or guarantee formula, whose automaton is weak. */
  readonly isWeak: boolean;
}

/** The shares of the spare effort for reducing an intermediate automaton and a final one. */
const INTERMEDIATE = 1 / 8;
const FINAL = 1 / 2;
const MOST_NAMED = 40;

function smaller(first: Automaton, second: Automaton | undefined): Automaton {
  return second && (second.edges.length - first.edges.length || second.marks.length - first.marks.length) < 0
    ? second
    : first;
}

/** Names some parts, which were taken in reverse. Those of one state multiply nothing, so they are left out. */
function textOf(parts: readonly Part[]): string {
  const growing = parts.filter(({ automaton }) => automaton.edges.length > 1);
  const named = (growing.length > 0 ? growing : parts).slice(-MOST_NAMED).reverse();
  return shortened(named.map(({ text }) => text).join(' & '), 300);
}

function bySize<T>(items: readonly T[], automatonOf: (item: T) => Automaton): T[] {
  return items.toSorted((first, second) => automatonOf(first).edges.length - automatonOf(second).edges.length);
}

/**
 * From LTL to deterministic automata: normalise, give each recurrence or persistence formula a Büchi or co-Büchi
 * automaton, and multiply them, reducing after every step.
 */
export class Translator {
  readonly formulas: Formulas;
  private readonly normalForm: NormalForm;
  private readonly translated = new Map<Formula, Automaton>();
  private readonly withPast: PastAlphabet;

  constructor(readonly alphabet: Alphabet) {
    this.withPast = new PastAlphabet(alphabet);
    this.formulas = new Formulas(alphabet.bdd.effort);
    this.normalForm = new NormalForm(this.formulas);
  }

  /** The automata whose intersection is the formula. If there is only one, it goes by the given text. */
  partsOf(formula: Formula, text: string): Part[] {
    const conjuncts = blaming(text, () => [...new Set(splitConjuncts(this.formulas, formula))]);
    return conjuncts.map((conjunct) => {
      const name = shortened(conjuncts.length === 1 ? text : sketch(conjunct), 300);
      const automaton = blaming(name, () => withText(this.monitored(this.automatonOf(conjunct)), name));
      return { text: name, automaton, isWeak: Math.min(conjunct.sigma, conjunct.pi) <= 1 };
    });
  }

  /** Weak parts come first, and share one mark: safety rules then prune the other parts before those multiply. */
  intersection(parts: readonly Part[]): Automaton {
    const { bdd } = this.alphabet;
    // From the last to the first, since joining a diagram to one of later variables takes constant time.
    const ordered = bySize(parts.toReversed(), (part) => part.automaton);
    const weak = ordered.filter((part) => part.isWeak);
    const weakText = textOf(weak);
    const all = [...weak, ...ordered.filter((part) => !part.isWeak)];
    const everything = { bdd, starts: [0], edges: [[{ to: 0, letters: TRUE }]], marks: [], acceptance: ALWAYS };
    return all.reduce<Automaton>((sofar, { automaton, isWeak }, index) => {
      if (index === 0) return automaton;
      return blaming(textOf(all.slice(0, index + 1)), () => {
        const both = product('and', automaton, sofar);
        return reduced(isWeak ? weaklyMarked(both, weakText) : both, index === all.length - 1 ? FINAL : INTERMEDIATE);
      });
    }, everything);
  }

  private monitored(automaton: Automaton): Automaton {
    const plain = this.withPast.monitored(automaton);
    return plain === automaton ? plain : reduced(plain, FINAL);
  }

  /** Beyond recurrence and persistence, the normal form of the negation is a second way, and is often smaller. */
  private automatonOf(formula: Formula): Automaton {
    const { formulas, normalForm } = this;
    const direct = (): Automaton => this.ofNormal(normalForm.of(formula));
    if (Math.min(formula.sigma, formula.pi) <= 2) return direct();
    const dual = formulas.effort.attempt(1 / 4, () =>
      this.ofNormal(formulas.not(normalForm.of(formulas.not(formula)))),
    );
    return dual ? smaller(dual, formulas.effort.attempt(1 / 4, direct)) : direct();
  }

  private ofNormal(formula: Formula): Automaton {
    if (!this.translated.has(formula)) {
      const isCompound = isJunction(formula) && formula.sigma > 0;
      this.translated.set(formula, isCompound ? this.ofJunction(formula) : this.ofLeaf(formula));
    }
    return this.translated.get(formula)!;
  }

  private ofJunction({ op, operands }: Formula): Automaton {
    const automata = bySize(
      operands.map((operand) => this.ofNormal(operand)),
      (automaton) => automaton,
    );
    return automata.reduce((sofar, next) =>
      withFewestMarks(reduced(product(op === '&' ? 'and' : 'or', sofar, next), INTERMEDIATE)),
    );
  }

  private ofLeaf(formula: Formula): Automaton {
    const { withPast: alphabet, formulas } = this;
    if (isLimit(formula) && isAlways(formula)) {
      const restarting = (overlapping: boolean): Automaton =>
        reduced(restartingAutomaton(alphabet, formulas, formula.operands[1], overlapping), INTERMEDIATE);
      const plain = restarting(false);
      return plain.edges.length === 1
        ? plain
        : smaller(
            plain,
            formulas.effort.attempt(1 / 4, () => restarting(true)),
          );
    }
    // A safety formula goes by its negation too, since implications merge the residuals of guarantees only.
    if (formula.pi === 1 || formula.pi > 2) return complement(this.ofNormal(formulas.not(formula)));
    return reduced(recurrenceAutomaton(alphabet, formulas, formula), FINAL);
  }
}
