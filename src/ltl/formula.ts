import type { Effort } from './effort.js';
import { Implications } from './implications.js';
import { DUAL, isAlways, isBounded, isEventually, isPast, type Formula, type FormulaOperator } from './nnf.js';

/** Longer conjunctions and disjunctions are not searched for redundant operands, which takes quadratic time. */
const ABSORPTION_LIMIT = 64;

function classified(id: number, op: FormulaOperator, operands: readonly Formula[], name: string): Formula {
  const most = (key: 'sigma' | 'pi'): number => operands.reduce((level, operand) => Math.max(level, operand[key]), 0);
  let [sigma, pi] = [most('sigma'), most('pi')];
  if (op === 'U' || op === 'M') pi = (sigma = Math.max(1, sigma)) + 1;
  if (op === 'W' || op === 'R') sigma = (pi = Math.max(1, pi)) + 1;
  const isLiteral = op === 'holds' || op === 'fails' || isPast({ op });
  const inherits = (key: 'eventual' | 'universal'): boolean => !isLiteral && operands.every((operand) => operand[key]);
  return {
    id,
    op,
    operands,
    name,
    sigma,
    pi,
    isCondition: sigma === 0 && op !== 'X' && !isBounded({ op }) && operands.every((operand) => operand.isCondition),
    eventual: isEventually({ op, operands }) || inherits('eventual'),
    universal: isAlways({ op, operands }) || inherits('universal'),
  };
}

/** Makes simplified formulas, each only once, so that equal formulas are the same object. */
export class Formulas {
  private readonly made = new Map<string, Formula>();
  private readonly negations = new Map<Formula, Formula>();
  readonly implications: Implications;
  readonly true: Formula;
  readonly false: Formula;

  constructor(readonly effort: Effort) {
    this.implications = new Implications(effort);
    this.true = this.interned('true', []);
    this.false = this.interned('false', []);
  }

  make(op: FormulaOperator, operands: readonly Formula[], name = ''): Formula {
    if (op === '&' || op === '|') return this.junction(op, operands);
    if (op === 'X' && operands[0].eventual && operands[0].universal) return operands[0];
    if (op === 'U' || op === 'R') return this.untilOrRelease(op, operands[0], operands[1]);
    if (op === 'W' || op === 'M') return this.weakUntilOrStrongRelease(op, operands[0], operands[1]);
    if (isBounded({ op })) return this.bounded(op, operands, Number(name));
    // What has happened once stays so.
    if (op === 'S' && name === '1' && operands[0] === this.true) return this.true;
    if (op === 'T' && name === '0' && operands[0] === this.false) return this.false;
    return this.interned(op, operands, name);
  }

  and(...operands: Formula[]): Formula {
    return this.junction('&', operands);
  }

  or(...operands: Formula[]): Formula {
    return this.junction('|', operands);
  }

  eventually(operand: Formula): Formula {
    return this.make('U', [this.true, operand]);
  }

  always(operand: Formula): Formula {
    return this.make('R', [this.false, operand]);
  }

  not(formula: Formula): Formula {
    let negation = this.negations.get(formula);
    if (!negation) {
      negation = this.make(
        DUAL[formula.op],
        formula.operands.map((operand) => this.not(operand)),
        isPast(formula) ? String(1 - Number(formula.name)) : formula.name,
      );
      this.negations.set(formula, negation);
    }
    return negation;
  }

  private interned(op: FormulaOperator, operands: readonly Formula[], name = ''): Formula {
    this.effort.spend(20 + 2 * operands.length);
    const key = `${op} ${name} ${operands.map((operand) => operand.id).join()}`;
    let formula = this.made.get(key);
    if (!formula) {
      this.effort.spend(100);
      this.made.set(key, (formula = classified(this.made.size, op, operands, name)));
    }
    return formula;
  }

  private bounded(op: FormulaOperator, operands: readonly Formula[], steps: number): Formula {
    const [left, right = left] = operands;
    if (steps === 0 || (right.eventual && right.universal)) return right;
    if (op === 'X=' && steps === 1) return this.make('X', operands);
    if (op !== 'X=' && this.entails(op === 'R<=', left, right)) return right;
    return this.interned(op, operands, String(steps));
  }

  /** Implication, read backwards for the dual of a rule. */
  private entails(isDual: boolean, first: Formula, second: Formula): boolean {
    return isDual ? this.implications.holds(second, first) : this.implications.holds(first, second);
  }

  private junction(op: '&' | '|', given: readonly Formula[]): Formula {
    const [neutral, decisive] = op === '&' ? [this.true, this.false] : [this.false, this.true];
    const operands = new Set(given.flatMap((operand) => (operand.op === op ? operand.operands : [operand])));
    this.effort.spend(10 * operands.size);
    operands.delete(neutral);
    for (const operand of operands) {
      if (operand === decisive || (operand.op === 'fails' && operands.has(this.not(operand)))) return decisive;
    }
    for (const operand of operands.size <= ABSORPTION_LIMIT ? operands : []) {
      const absorbs = (other: Formula): boolean => other !== operand && this.entails(op === '|', other, operand);
      if ([...operands].some(absorbs)) operands.delete(operand);
    }
    const sorted = [...operands].sort((first, second) => first.id - second.id);
    return sorted.length > 1 ? this.interned(op, sorted) : (sorted[0] ?? neutral);
  }

  /** The comments give each rule for U. That for R is its dual. */
  private untilOrRelease(op: 'U' | 'R', left: Formula, right: Formula): Formula {
    const isDual = op === 'R';
    if ((isDual ? right.universal : right.eventual) || this.entails(isDual, left, right)) return right;
    if (left === (isDual ? this.false : this.true)) {
      // F (a U b) = F b, and F (a M b) = F (a & b).
      if (right.op === op) return this.make(op, [left, right.operands[1]]);
      if (right.op === (isDual ? 'W' : 'M'))
        return this.make(op, [left, this.make(isDual ? '|' : '&', right.operands)]);
    }
    return this.interned(op, [left, right]);
  }

  /** The comments give each rule for W. That for M is its dual. */
  private weakUntilOrStrongRelease(op: 'W' | 'M', left: Formula, right: Formula): Formula {
    const isDual = op === 'M';
    const [top, bottom] = isDual ? [this.false, this.true] : [this.true, this.false];
    if (left === top) return top;
    if (this.entails(isDual, left, right)) return right;
    // a W false = G a.
    if (right === bottom) return this.make(isDual ? 'U' : 'R', [bottom, left]);
    return this.interned(op, [left, right]);
  }
}
