// Keeps one residual for each deadline. `F<=3 a & F<=7 a` is `F<=3 a`, and without that rule a bound of k steps would
// need 2^k states instead of k.
import { hasStricterBound } from '../../ltl/implications.js';
import type { Formula } from '../../ltl/nnf.js';
import { FALSE, TRUE, type Bdd } from '../bdd.js';

/** The variables of formulas that differ only in their bound. Each implies those after it. */
function chainsIn(bdd: Bdd, residual: number, atomOf: (variable: number) => Formula): number[][] {
  const chains = new Map<string, number[]>();
  for (const variable of bdd.support([residual])) {
    const { op, operands } = atomOf(variable);
    const key = `${op} ${operands.map(({ id }) => id).join()}`;
    if (op === 'U<=' || op === 'R<=') chains.set(key, [...(chains.get(key) ?? []), variable]);
  }
  const byStrictness = (first: number, second: number): number =>
    hasStricterBound(atomOf(first), atomOf(second)) ? -1 : 1;
  return [...chains.values()].filter((chain) => chain.length > 1).map((chain) => chain.sort(byStrictness));
}

/**
 * The same residual without the bounds that others make redundant. Of a chain, all that matters is the first formula
 * that holds, so a formula is kept only if that makes a difference.
 */
export function withFewestBounds(bdd: Bdd, residual: number, atomOf: (variable: number) => Formula): number {
  return chainsIn(bdd, residual, atomOf).reduce((whole, chain) => {
    const holdingFrom = (first: number): number =>
      bdd.substitution((variable) => {
        const rank = chain.indexOf(variable);
        return rank < 0 ? bdd.node(variable) : rank >= first ? TRUE : FALSE;
      })(whole);
    const cases = [...chain.keys(), chain.length].map(holdingFrom);
    const needed = chain.map((variable, rank) =>
      cases[rank] === cases[rank + 1] ? FALSE : bdd.and(bdd.node(variable), cases[rank]),
    );
    return bdd.any([...needed, cases[chain.length]]);
  }, residual);
}
