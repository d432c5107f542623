import { folder, type Expression } from '../ltl/expression.js';
import type { Formula } from '../ltl/nnf.js';
import { FALSE, TRUE, type Bdd } from './bdd.js';

/** A set of letters, as a node of the alphabet's Bdd. */
export type Letters = number;

/** The letters that an automaton reads. Sets of them are symbolic, so nothing ever lists all 2^n label sets. */
export interface Alphabet {
  readonly bdd: Bdd;
  /** The letters in which a proposition holds. */
  readonly where: (name: string) => Letters;
  /** The same for a past formula, if the alphabet takes those as propositions. */
  readonly wherePast?: (formula: Formula) => Letters;
}

/** Every combination of the propositions. Variable i is proposition i. */
export function fullAlphabet(bdd: Bdd, propositions: readonly string[]): Alphabet {
  const sets = new Map(propositions.map((name, index) => [name, bdd.node(index)]));
  return { bdd, where: (name) => sets.get(name) ?? FALSE };
}

/** Only the listed letters. The variables spell a letter's number in binary; spare numbers repeat the last letter. */
export class ListedAlphabet implements Alphabet {
  readonly count: number;
  private readonly codes: number;
  private readonly sets = new Map<string, Letters>();
  private readonly members = new Map<Letters, number[]>();

  constructor(
    readonly bdd: Bdd,
    private readonly letters: readonly (readonly string[])[],
  ) {
    this.count = letters.length;
    this.codes = 2 ** Math.ceil(Math.log2(letters.length));
  }

  readonly where = (name: string): Letters => {
    if (!this.sets.has(name))
      this.sets.set(
        name,
        this.setWhere((letter) => this.letters[letter].includes(name)),
      );
    return this.sets.get(name)!;
  };

  /** The set of the letters whose numbers pass a test. */
  setWhere(isMember: (letter: number) => boolean): Letters {
    this.bdd.effort.spend(this.codes);
    const build = (variable: number, first: number): Letters => {
      const bit = this.codes >>> (variable + 1);
      if (bit === 0) return isMember(Math.min(first, this.count - 1)) ? TRUE : FALSE;
      return this.bdd.node(variable, build(variable + 1, first), build(variable + 1, first + bit));
    };
    return build(0, 0);
  }

  /** The numbers of the letters in a set. */
  lettersIn(set: Letters): readonly number[] {
    if (this.members.has(set)) return this.members.get(set)!;
    const found: number[] = [];
    const collect = (node: number, variable: number, first: number): void => {
      if (node === FALSE || first >= this.count) return;
      const bit = this.codes >>> (variable + 1);
      if (bit === 0) return void found.push(first);
      collect(this.bdd.given(node, variable, 0), variable + 1, first);
      collect(this.bdd.given(node, variable, 1), variable + 1, first + bit);
    };
    collect(set, 0, 0);
    this.bdd.effort.spend(found.length);
    this.members.set(set, found);
    return found;
  }
}

/** A function from a Boolean formula to the letters in which it holds. */
export function conditionReader({ bdd, where }: Alphabet): (condition: Expression) => Letters {
  return folder<Letters>(({ op, name }, operands) => {
    const [left, right] = operands;
    if (op === 'name') return where(name);
    if (op === '!') return bdd.not(left);
    if (op === '&') return bdd.all(operands);
    if (op === '|') return bdd.any(operands);
    if (op === '->') return bdd.choose(left, right, TRUE);
    if (op === '<->') return bdd.choose(left, right, bdd.not(right));
    if (op === 'xor') return bdd.choose(left, bdd.not(right), right);
    return op === 'true' ? TRUE : FALSE;
  });
}
