import type { StepBounds } from '../expression.js';

const RANGES: Record<string, (steps: number) => [first: number, last: number]> = {
  '<=': (steps) => [0, steps],
  '<': (steps) => [0, steps - 1],
  '>=': (steps) => [steps, Infinity],
  '>': (steps) => [steps + 1, Infinity],
  '=': (steps) => [steps, steps],
};

/** PRISM's `<=3`, `<3`, `>=3`, `>3` and `=3`. */
export function comparedBounds(relation: string, steps: number): StepBounds {
  const [first, last] = RANGES[relation]?.(steps) ?? [NaN, NaN];
  return { first, last, text: relation + steps };
}

/** Spot's `[2]`, `[1:3]` and `[2:]`, and PRISM's `[1,3]`. */
export function bracketedBounds(written: string): StepBounds {
  const text = written.replace(/\s/g, '');
  const [first, last = first] = text
    .slice(1, -1)
    .split(/:|,|\.\./)
    .map((bound) => (bound === '' ? Infinity : Number(bound)));
  return { first, last, text };
}

/** What is wrong with an operator's bounds, if anything. */
export function boundsFault(op: string, { first, last }: StepBounds): string | undefined {
  if (!['X', 'F', 'G', 'U', 'W', 'R'].includes(op)) return `${op} takes no step bound.`;
  if (op === 'W' && first > 0) return 'W takes only an upper bound, as in W<=3.';
  const isRange = Number.isInteger(first) && first >= 0 && first <= last && (op !== 'X' || first === last);
  if (isRange && (Number.isInteger(last) || last === Infinity)) return undefined;
  return 'write step bounds as X[2], F[1:3], F<=3 or G[2:], with whole numbers in rising order.';
}
