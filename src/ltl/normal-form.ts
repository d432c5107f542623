// The rewriting of Esparza, Rubio and Sickert, "A simple rewrite system for the normalization of LTL" (2022).
import type { Formulas } from './formula.js';
import { isAlways, isJunction, isLimit, operandsOf, subformulas, type Formula } from './nnf.js';

const isPromise = ({ op }: Formula): boolean => op === 'U' || op === 'M';
const isInvariant = ({ op }: Formula): boolean => op === 'W' || op === 'R';

function memoised(compute: (formula: Formula) => Formula): (formula: Formula) => Formula {
  const known = new Map<Formula, Formula>();
  return (formula) => {
    if (!known.has(formula)) known.set(formula, compute(formula));
    return known.get(formula)!;
  };
}

/** The conjuncts of a formula, with G and X moved inside conjunctions. */
export function splitConjuncts(formulas: Formulas, formula: Formula): Formula[] {
  formulas.effort.spend(10);
  if (formula.op === '&') return formula.operands.flatMap((operand) => splitConjuncts(formulas, operand));
  if (!isAlways(formula) && formula.op !== 'X') return [formula];
  const parts = splitConjuncts(formulas, formula.operands.at(-1)!);
  return parts.map((part) => formulas.make(formula.op, formula.operands.with(-1, part)));
}

/**
 * Rewrites any formula into a Boolean combination of recurrence and persistence formulas, each of which has a
 * deterministic automaton without Safra trees. Among them, a limit formula is `G F guarantee` or `F G safety`.
 */
export class NormalForm {
  constructor(private readonly formulas: Formulas) {}

  readonly of = memoised((formula): Formula => {
    const { formulas } = this;
    if (formula.sigma === 0) return formula;
    if (isJunction(formula)) return formulas.make(formula.op, formula.operands.map(this.of));
    if (isLimit(formula)) return isAlways(formula) ? this.recurrent(formula.operands[1]) : this.negated(formula);
    const parts = splitConjuncts(formulas, formula);
    if (parts.length > 1) return this.of(formulas.make('&', parts));
    if (splitConjuncts(formulas, formulas.not(formula)).length > 1) return this.negated(formula);
    const limit = subformulas(formula, isLimit).find(isLimit);
    if (limit) return this.of(this.byCases(formula, limit));
    return Math.min(formula.sigma, formula.pi) <= 2 ? formula : this.of(this.withoutPromisesInInvariants(formula));
  });

  private negated(formula: Formula): Formula {
    return this.formulas.not(this.of(this.formulas.not(formula)));
  }

  /** Replaces a subformula wherever it stands outside other limit formulas. */
  private replaced(root: Formula, old: Formula, replacement: Formula): Formula {
    const visit = memoised((formula): Formula => {
      if (formula === old) return replacement;
      if (formula.id < old.id || isLimit(formula)) return formula;
      return this.formulas.make(formula.op, formula.operands.map(visit), formula.name);
    });
    return visit(root);
  }

  /** A limit formula is true at every position or at none. */
  private byCases(formula: Formula, limit: Formula): Formula {
    const { formulas } = this;
    const [ifTrue, ifFalse] = [formulas.true, formulas.false].map((value) => this.replaced(formula, limit, value));
    return formulas.or(formulas.and(limit, ifTrue), ifFalse);
  }

  private infinitelyOften(formula: Formula): Formula {
    return this.formulas.always(this.formulas.eventually(formula));
  }

  private finallyAlways(formula: Formula): Formula {
    return this.formulas.eventually(this.formulas.always(formula));
  }

  /** Leaves no U or M inside a W or R, except within limit formulas. */
  private readonly withoutPromisesInInvariants = memoised((formula): Formula => {
    const { formulas, withoutPromisesInInvariants: rewrite } = this;
    const promiseIn = (part: Formula): Formula | undefined =>
      subformulas(part, isLimit).find((inner) => isPromise(inner) && !isLimit(inner));
    if (formula.sigma <= 2 || isLimit(formula)) return formula;
    if (!isInvariant(formula)) return formulas.make(formula.op, formula.operands.map(rewrite), formula.name);
    // Read it as `kept W goal`. `a R b` is `b W (a & b)`.
    const [left, right] = formula.operands;
    const [kept, goal] = formula.op === 'W' ? [left, right] : [right, formulas.and(left, right)];
    const until = (end: Formula): Formula => formulas.make('U', [rewrite(kept), rewrite(end)]);
    const promise = promiseIn(kept);
    if (!promise && !promiseIn(goal)) return formulas.make('W', [kept, goal]);
    if (!promise) return formulas.or(until(goal), formulas.always(kept));
    // Either the promise is kept infinitely often, and may be weakened, or from some point on it is false.
    const weakened = formulas.make(promise.op === 'U' ? 'W' : 'R', promise.operands);
    const often = this.infinitelyOften(promise.operands[promise.op === 'U' ? 1 : 0]);
    const ifOften = rewrite(this.replaced(formula, promise, weakened));
    const otherwise = until(formulas.or(goal, formulas.always(this.replaced(kept, promise, formulas.false))));
    return formulas.or(formulas.and(often, ifOften), otherwise);
  });

  /** The normal form of `G F formula`. */
  private readonly recurrent = memoised((formula): Formula => {
    const { formulas, recurrent } = this;
    const { op, operands } = formula;
    const persistent = (part: Formula): Formula => formulas.not(recurrent(formulas.not(part)));
    if (formula.isCondition) return this.infinitelyOften(formula);
    if (['X', 'X=', 'U', 'U<='].includes(op)) return recurrent(operands.at(-1)!);
    if (op === 'M') return recurrent(formulas.make('&', operands));
    if (op === 'W') return formulas.or(recurrent(operands[1]), persistent(operands[0]));
    if (op === 'R') return formulas.or(recurrent(formulas.make('&', operands)), persistent(operands[1]));
    if (op === '|' && formula.sigma > 0) return formulas.make('|', operands.map(recurrent));
    const free = operandsOf('&', formula).find((part) => part.eventual || part.universal);
    if (op === '&' && free) {
      return formulas.and(
        recurrent(free),
        recurrent(
          formulas.make(
            '&',
            operands.filter((part) => part !== free),
          ),
        ),
      );
    }
    if (formula.sigma <= 1) return this.infinitelyOften(formula);
    return this.recurrentByCases(formula);
  });

  /** Either an invariant inside holds for ever from some point on, or it always ends, and may be strengthened. */
  private recurrentByCases(formula: Formula): Formula {
    const { formulas, recurrent } = this;
    const inner = subformulas(formula, isLimit);
    const split = inner.find(isLimit) ?? inner.find(isInvariant)!;
    const isSettled = isLimit(split);
    const forEver = isSettled ? split : this.finallyAlways(split.operands[split.op === 'W' ? 0 : 1]);
    const ending = isSettled ? formulas.false : formulas.make(split.op === 'W' ? 'U' : 'M', split.operands);
    const ifForEver = recurrent(this.replaced(formula, split, formulas.true));
    return formulas.or(formulas.and(this.of(forEver), ifForEver), recurrent(this.replaced(formula, split, ending)));
  }
}
