import type { Effort } from './effort.js';
import { isAlways, type Formula } from './nnf.js';

/** The operators that each one implies, given that its operands imply theirs. */
const WEAKER: Partial<Record<string, readonly string[]>> = {
  ...{ U: ['U', 'W'], W: ['W'], M: ['M', 'R', 'R<='], R: ['R', 'R<='], X: ['X'] },
  ...{ 'X=': ['X='], 'U<=': ['U<=', 'U', 'W'], 'R<=': ['R<='] },
};

/** Of two formulas with one operator: whether the step bound of the first is at least as demanding. */
export function hasStricterBound({ op, name }: Formula, other: Formula): boolean {
  const spare = Number(other.name) - Number(name);
  return op === 'U<=' ? spare >= 0 : op === 'R<=' ? spare <= 0 : spare === 0;
}

/** Implications that show in the syntax, after Somenzi and Bloem (CAV 2000). It may miss one, but invents none. */
export class Implications {
  private readonly known = new Map<Formula, Map<Formula, boolean>>();

  constructor(private readonly effort: Effort) {}

  holds(premise: Formula, conclusion: Formula): boolean {
    if (premise === conclusion || premise.op === 'false' || conclusion.op === 'true') return true;
    if (premise.operands.length === 0 && conclusion.operands.length === 0) return false;
    this.effort.spend(1);
    let row = this.known.get(premise);
    if (!row) this.known.set(premise, (row = new Map<Formula, boolean>()));
    let answer = row.get(conclusion);
    if (answer === undefined) {
      this.effort.spend(10);
      row.set(conclusion, (answer = this.derive(premise, conclusion)));
    }
    return answer;
  }

  private derive(premise: Formula, conclusion: Formula): boolean {
    if (conclusion.op === '&') return conclusion.operands.every((part) => this.holds(premise, part));
    if (premise.op === '|') return premise.operands.every((part) => this.holds(part, conclusion));
    if (this.byConclusion(premise, conclusion) || this.byPremise(premise, conclusion)) return true;
    if (!WEAKER[premise.op]?.includes(conclusion.op)) return false;
    if (premise.op === conclusion.op && !hasStricterBound(premise, conclusion)) return false;
    return premise.operands.every((operand, index) => this.holds(operand, conclusion.operands[index]));
  }

  private byConclusion(premise: Formula, conclusion: Formula): boolean {
    const { op, operands } = conclusion;
    if (op === '|') return operands.some((part) => this.holds(premise, part));
    if (op === 'X') return premise.universal && this.holds(premise, operands[0]);
    if (op === 'U' || op === 'U<=' || op === 'W' || (premise.universal && isAlways(conclusion)))
      return this.holds(premise, operands[1]);
    return (op === 'R' || op === 'M') && this.holds(premise, operands[0]) && this.holds(premise, operands[1]);
  }

  private byPremise({ op, operands }: Formula, conclusion: Formula): boolean {
    if (op === '&') return operands.some((part) => this.holds(part, conclusion));
    if ((op === 'X' || op === 'M') && conclusion.eventual && this.holds(operands[0], conclusion)) return true;
    if (op === 'R' || op === 'R<=' || op === 'M' || (op === 'U' && conclusion.eventual))
      return this.holds(operands[1], conclusion);
    return (op === 'U' || op === 'W') && this.holds(operands[0], conclusion) && this.holds(operands[1], conclusion);
  }
}
