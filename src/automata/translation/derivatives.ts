import { Overgrown } from '../../ltl/effort.js';
import type { Formulas } from '../../ltl/formula.js';
import { LIMITS } from '../../ltl/limits.js';
import { isBounded, isJunction, isPast, type Formula } from '../../ltl/nnf.js';
import { withCommas } from '../../util/text.js';
import type { Alphabet, Letters } from '../alphabet.js';
import { FALSE, TRUE, type Bdd } from '../bdd.js';
import { withFewestBounds } from './step-bounds.js';

/** What remains of a formula after some letters: a monotone function of its subformulas, as a node of the Bdd. */
export type Residual = number;

/** After the variables of any alphabet come one that pairs two residuals, and then those of the subformulas. */
const PAIR_VARIABLE = 2 ** 20;
const FIRST_VARIABLE = PAIR_VARIABLE + 1;
/** With more subformulas than this, the search for implications between them is not worth its quadratic time. */
const IMPLICATION_LIMIT = 400;

function cached<K, V>(cache: Map<K, V>, key: K, compute: () => V): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = compute()));
  return value;
}

/** The subformulas that can be owed at a position. Neighbours in the formula stay close, which keeps diagrams small. */
function atomsIn(root: Formula): Formula[] {
  const found = new Set<Formula>();
  const visit = (formula: Formula): void => {
    if (found.has(formula) || formula.op === 'true' || formula.op === 'false') return;
    found.add(formula);
    if (isPast(formula)) return;
    const passesOn = formula.op === 'X' || formula.op === 'X=' || (isJunction(formula) && !formula.isCondition);
    for (const operand of formula.operands) if (passesOn || !operand.isCondition) visit(operand);
  };
  visit(root);
  return [...found].filter((formula) => formula.isCondition || !isJunction(formula));
}

/**
 * The derivatives of one formula, up to propositional equivalence: the "after" function of Esparza, Křetínský and
 * Sickert (LICS 2018). A residual's successors under all letters are one diagram, with the letters on top.
 */
export class Derivatives {
  /** Those of the root, and then those that arise as step bounds count down. */
  private readonly atoms: Formula[];
  private readonly rootAtoms: readonly Formula[];
  private readonly hasBounds: boolean;
  private readonly bdd: Bdd;
  private readonly variables: Map<Formula, number>;
  private readonly residuals = new Map<Formula, Residual>();
  private readonly formulaSteps = new Map<Formula, number>();
  private readonly residualSteps = new Map<Residual, number>();
  private readonly splits = new Map<number, Map<Residual, Letters>>();
  private readonly simplified = new Map<Residual, Residual>();
  private readonly guarantees = new Map<Residual, Residual>();

  /** With `merges`, residuals that differ only by a guarantee which implies another are one. */
  constructor(
    private readonly alphabet: Alphabet,
    root: Formula,
    private readonly formulas: Formulas,
    private readonly merges = true,
  ) {
    this.bdd = alphabet.bdd;
    this.rootAtoms = atomsIn(root);
    this.atoms = [...this.rootAtoms];
    this.hasBounds = this.atoms.some(isBounded);
    if (this.atoms.length > LIMITS.subformulas) {
      throw new Overgrown(`has more than ${withCommas(LIMITS.subformulas)} subformulas`);
    }
    this.variables = new Map(this.atoms.map((atom, index) => [atom, this.bdd.node(FIRST_VARIABLE + index)]));
  }

  /** The subformula that a residual asks about first. */
  atomOf(residual: Residual): Formula {
    return this.atoms[this.bdd.variableOf(residual) - FIRST_VARIABLE];
  }

  residualOf(formula: Formula): Residual {
    return cached(this.residuals, formula, () => {
      if (this.variables.has(formula))
        return this.bdd.any(this.implying(formula).map((atom) => this.variables.get(atom)!));
      if (!isJunction(formula) && formula.operands.length + formula.name.length > 0) return this.newVariable(formula);
      const operands = formula.operands.map((operand) => this.residualOf(operand));
      return formula.op === '&' || formula.op === 'true' ? this.bdd.all(operands) : this.bdd.any(operands);
    });
  }

  /** What remains after one more letter. Over an alphabet of one letter, this is itself a residual. */
  step(residual: Residual): number {
    const { bdd } = this;
    if (residual <= TRUE) return residual;
    return cached(this.residualSteps, residual, () => {
      bdd.effort.spend(10);
      const ifKept = bdd.and(this.formulaStep(this.atomOf(residual)), this.step(bdd.high(residual)));
      return bdd.or(this.step(bdd.low(residual)), ifKept);
    });
  }

  /** Each residual that can come next, with the letters that lead to it. */
  successors(residual: Residual): ReadonlyMap<Residual, Letters> {
    const successors = this.split(this.step(residual));
    if (!this.hasBounds) return successors;
    const merged = new Map<Residual, Letters>();
    for (const [next, letters] of successors) {
      merged.set(this.simplest(next), this.bdd.or(merged.get(this.simplest(next)) ?? FALSE, letters));
    }
    return merged;
  }

  /** The same for two residuals that read the same letter. */
  jointSuccessors(first: Residual, second: Residual): [Residual, Residual, Letters][] {
    const { bdd } = this;
    const both = bdd.choose(bdd.node(PAIR_VARIABLE), this.step(second), this.step(first));
    return [...this.split(both)].map(([pair, letters]) => {
      return [
        this.simplest(bdd.given(pair, PAIR_VARIABLE, 0)),
        this.simplest(bdd.given(pair, PAIR_VARIABLE, 1)),
        letters,
      ];
    });
  }

  /** The part of a residual that is due in finite time: every subformula that is no guarantee is taken as true. */
  guaranteeOf(residual: Residual): Residual {
    const { bdd } = this;
    if (residual <= TRUE) return residual;
    return cached(this.guarantees, residual, () => {
      bdd.effort.spend(10);
      const high = this.guaranteeOf(bdd.high(residual));
      if (this.atomOf(residual).sigma > 1) return high;
      return bdd.node(bdd.variableOf(residual), this.guaranteeOf(bdd.low(residual)), high);
    });
  }

  /** The same residual, without step bounds that others make redundant. */
  simplest(residual: Residual): Residual {
    if (!this.hasBounds) return residual;
    const atomOf = (variable: number): Formula => this.atoms[variable - FIRST_VARIABLE];
    return cached(this.simplified, residual, () => withFewestBounds(this.bdd, residual, atomOf));
  }

  private newVariable(atom: Formula): Residual {
    return this.bdd.node(FIRST_VARIABLE + this.atoms.push(atom) - 1);
  }

  /** What a formula with a step bound leaves for the next step. */
  private countedDown({ op, operands, name }: Formula): Residual {
    return this.residualOf(this.formulas.make(op, operands, String(Number(name) - 1)));
  }

  /** Standing for a guarantee by the disjunction of all that imply it makes the diagram absorb the redundant one. */
  private implying(atom: Formula): readonly Formula[] {
    const { formulas, rootAtoms: atoms } = this;
    if (!this.merges || atom.sigma > 1 || isBounded(atom) || atoms.length > IMPLICATION_LIMIT) return [atom];
    return atoms.filter((other) => other.sigma <= 1 && !isBounded(other) && formulas.implications.holds(other, atom));
  }

  private formulaStep(formula: Formula): number {
    const { bdd, alphabet } = this;
    return cached(this.formulaSteps, formula, () => {
      const { op, name } = formula;
      if (op === 'holds' || op === 'fails')
        return op === 'holds' ? alphabet.where(name) : bdd.not(alphabet.where(name));
      if (op === 'X') return this.residualOf(formula.operands[0]);
      if (op === 'X=') return this.countedDown(formula);
      if (isPast(formula)) return alphabet.wherePast!(formula);
      const operands = formula.operands.map((operand) => this.formulaStep(operand));
      const [left, right] = operands;
      if (op === 'U<=') return bdd.or(right, bdd.and(left, this.countedDown(formula)));
      if (op === 'R<=') return bdd.and(right, bdd.or(left, this.countedDown(formula)));
      if (op === 'U' || op === 'W') return bdd.or(right, bdd.and(left, this.residualOf(formula)));
      if (op === 'R' || op === 'M') return bdd.and(right, bdd.or(left, this.residualOf(formula)));
      return op === '&' || op === 'true' ? bdd.all(operands) : bdd.any(operands);
    });
  }

  private split(node: number): Map<Residual, Letters> {
    const { bdd } = this;
    const variable = bdd.variableOf(node);
    return cached(this.splits, node, () => {
      if (variable >= PAIR_VARIABLE) return new Map([[node, TRUE]]);
      const [low, high] = [this.split(bdd.low(node)), this.split(bdd.high(node))];
      bdd.effort.spend(40 + 6 * (low.size + high.size));
      const both = new Map<Residual, Letters>();
      for (const next of [...low.keys(), ...high.keys()]) {
        both.set(next, bdd.node(variable, low.get(next) ?? FALSE, high.get(next) ?? FALSE));
      }
      return both;
    });
  }
}
