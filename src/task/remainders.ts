// What is left of one conjunct, letter by letter. Each call starts afresh, so nothing accumulates over a long run.
import { fullAlphabet } from '../automata/alphabet.js';
import type { Automaton } from '../automata/automaton.js';
import { Bdd, FALSE, TRUE } from '../automata/bdd.js';
import { statesSatisfying } from '../automata/cycles.js';
import { completed, REJECTED, type GivenAutomaton } from '../automata/given.js';
import { reduced } from '../automata/reduction/reduce.js';
import { Derivatives, type Residual } from '../automata/translation/derivatives.js';
import { PastTruth, withMemory } from '../automata/translation/past.js';
import { Translator, type Part } from '../automata/translation/translator.js';
import { sketch, toFormula } from '../ltl/convert.js';
import { blaming, Effort } from '../ltl/effort.js';
import { flattened, holdsIn } from '../ltl/expression.js';
import { Formulas } from '../ltl/formula.js';
import { operandsOf, type Formula } from '../ltl/nnf.js';
import { shortened } from '../ltl/print.js';
import { LimitError } from '../util/errors.js';
import { restoredFormula, storedFormula, type Remainder } from './progress.js';
import { recurringSite, type Conjunct } from './task.js';

type FormulaConjunct = Extract<Conjunct, { ltl: unknown }>;

/** The effort that a running robot can spare for telling whether a conjunct can still hold. */
const QUICK_CHECK = 300_000;

/** The whole conjunct is made first, so that its subformulas have the same order in every remainder. */
function formulasOf(formulas: Formulas, { ltl }: FormulaConjunct, remainder: Remainder): [Formula, Formula] {
  const whole = toFormula(formulas, ltl);
  return [whole, Array.isArray(remainder) ? restoredFormula(formulas, remainder) : whole];
}

function stateOf({ start }: GivenAutomaton, remainder: Remainder): number {
  return typeof remainder === 'number' ? remainder : start;
}

/** A residual as a formula, with what both branches of a node share written once. */
function factored(formulas: Formulas, bdd: Bdd, derivatives: Derivatives, root: Residual): Formula {
  const known = new Map([
    [FALSE, formulas.false],
    [TRUE, formulas.true],
  ]);
  const branch = (atom: Formula, low: Formula, high: Formula): Formula => {
    if (low === high) return low;
    for (const op of ['&', '|'] as const) {
      const shared = new Set(operandsOf(op, low).filter((part) => operandsOf(op, high).includes(part)));
      if (shared.size === 0) continue;
      const rest = (side: Formula): Formula =>
        formulas.make(
          op,
          operandsOf(op, side).filter((part) => !shared.has(part)),
        );
      return formulas.make(op, [...shared, branch(atom, rest(low), rest(high))]);
    }
    return formulas.or(low, formulas.and(atom, high));
  };
  const convert = (node: Residual): Formula => {
    if (!known.has(node))
      known.set(node, branch(derivatives.atomOf(node), convert(bdd.low(node)), convert(bdd.high(node))));
    return known.get(node)!;
  };
  return convert(root);
}

export function remainderAfter(conjunct: Conjunct, remainder: Remainder, holding: ReadonlySet<string>): Remainder {
  if ('automaton' in conjunct) {
    const edges = conjunct.automaton.states.get(stateOf(conjunct.automaton, remainder))?.edges;
    return edges?.find(({ condition }) => holdsIn(condition, holding))?.to ?? REJECTED;
  }
  // Of `G F condition`, everything is left after any letter.
  if (flattened('&', conjunct.ltl).every(recurringSite)) return null;
  return blaming(conjunct.text, () => {
    const formulas = new Formulas(new Effort());
    const bdd = new Bdd(formulas.effort);
    const [whole, before] = formulasOf(formulas, conjunct, remainder);
    const letter = { bdd, where: (name: string): number => (holding.has(name) ? TRUE : FALSE) };
    const past = new PastTruth(letter);
    const derivatives = new Derivatives({ ...letter, wherePast: past.now }, before, formulas, false);
    const residual = derivatives.simplest(derivatives.step(derivatives.residualOf(before)));
    const left = factored(formulas, bdd, derivatives, residual);
    const after = withMemory(formulas, left, (formula) => (past.kept(formula) === TRUE ? '1' : '0'));
    return after === whole ? null : storedFormula(after);
  });
}

/** The automata whose intersection accepts the words that meet what is left of a conjunct. */
export function remainderParts(translator: Translator, conjunct: Conjunct, remainder: Remainder): Part[] {
  const { text } = conjunct;
  if ('ltl' in conjunct) {
    const [, rest] = blaming(text, () => formulasOf(translator.formulas, conjunct, remainder));
    return translator.partsOf(rest, text);
  }
  const from = stateOf(conjunct.automaton, remainder);
  const build = (): Automaton => reduced(completed(translator.alphabet, conjunct.automaton, from, text), 1 / 2);
  return [{ text, automaton: blaming(text, build), isWeak: false }];
}

/** Whether no word at all meets what is left. A remainder that is too large to check quickly counts as open. */
export function isHopeless(conjunct: Conjunct, remainder: Remainder, propositions: readonly string[]): boolean {
  const translator = new Translator(fullAlphabet(new Bdd(new Effort(QUICK_CHECK, QUICK_CHECK)), propositions));
  try {
    const automaton = translator.intersection(remainderParts(translator, conjunct, remainder));
    return statesSatisfying(automaton, automaton.acceptance)[automaton.starts[0]] === 0;
  } catch (error) {
    if (error instanceof LimitError) return false;
    throw error;
  }
}

/** What is pending beyond the conjunct's standing rules, such as `!pickup U dropoff`. It may be empty. */
export function pendingText(conjunct: Conjunct, remainder: Remainder): string {
  if ('automaton' in conjunct) {
    const state = stateOf(conjunct.automaton, remainder);
    return shortened(conjunct.automaton.states.get(state)?.name || `state ${state}`);
  }
  const formulas = new Formulas(new Effort());
  const [whole, rest] = formulasOf(formulas, conjunct, remainder);
  // A rule stays the same rule, whatever its past operators remember.
  const forgetful = (part: Formula): Formula => withMemory(formulas, part, () => '');
  const rules = operandsOf('&', whole)
    .filter((part) => part.universal)
    .map(forgetful);
  const pending = operandsOf('&', rest).filter((part) => !rules.includes(forgetful(part)));
  return pending.length > 0 ? sketch(formulas.make('&', pending)) : '';
}
