import { printName } from '../../../ltl/print.js';

type Letter = readonly string[];
interface Literal {
  readonly name: string;
  readonly holds: boolean;
}

const MAX_TERMS = 4;

function matches(letter: Letter, term: readonly Literal[]): boolean {
  return term.every(({ name, holds }) => letter.includes(name) === holds);
}

/** A short conjunction that `letter` meets and none of `others` does: greedily, the literal that excludes most. */
function termFor(letter: Letter, others: readonly Letter[], names: readonly string[]): Literal[] {
  const literals = [...letter, ...names.filter((name) => !letter.includes(name))].map((name) => ({
    name,
    holds: letter.includes(name),
  }));
  const term: Literal[] = [];
  for (let left = others; left.length > 0;) {
    const remaining = literals.map((literal) => left.filter((other) => matches(other, [literal])));
    const best = remaining.reduce(
      (best, letters, index) => (letters.length < remaining[best].length ? index : best),
      0,
    );
    term.push(literals[best]);
    left = remaining[best];
  }
  return term.sort((a, b) => Number(b.holds) - Number(a.holds));
}

/**
 * A short condition that holds for the letters `chosen` and for none of `others`. Combinations of labels that the
 * model does not have may go either way, which is what keeps it short. A long one is cut, and ends in `…`.
 */
export function guardText(chosen: readonly Letter[], others: readonly Letter[]): string {
  if (others.length === 0) return 'always';
  const names = [...new Set([...chosen, ...others].flat())];
  const terms: string[] = [];
  let left = [...chosen].sort((a, b) => a.length - b.length);
  while (left.length > 0 && terms.length < MAX_TERMS) {
    const term = termFor(left[0], others, names);
    terms.push(term.map(({ name, holds }) => (holds ? '' : '!') + printName(name)).join(' & '));
    left = left.filter((letter) => !matches(letter, term));
  }
  return [...terms, ...(left.length > 0 ? ['…'] : [])].join(' | ');
}
