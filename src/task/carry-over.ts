// The same task can be written in several ways: `avoid(a, b)`, `avoid(b) & avoid(a)`, `G !a & G !b`. Progress is kept
// for each conjunct as it was written, so it has to be dealt out anew when another wording takes over.
import { isDeepStrictEqual } from 'node:util';
import { toFormula } from '../ltl/convert.js';
import { Effort } from '../ltl/effort.js';
import { flattened, propositionsOf, type Expression } from '../ltl/expression.js';
import { Formulas } from '../ltl/formula.js';
import { operandsOf, type Formula } from '../ltl/nnf.js';
import { print } from '../ltl/print.js';
import { decoded, encoded, restoredFormula, storedFormula, type Progress, type Remainder } from './progress.js';
import type { Conjunct, Task } from './task.js';

/** The operands of a conjunct once its patterns are written out. No wording changes them. */
function clausesOf(conjunct: Conjunct): Expression[] {
  return 'ltl' in conjunct ? flattened('&', conjunct.ltl) : [];
}

/** Whether two tasks ask for the same behaviour, so that progress in one is progress in the other. */
export function sameGoal(a: Task, b: Task): boolean {
  const clauses = ({ conjuncts }: Task): Set<string> => new Set(conjuncts.flatMap(clausesOf).map(print));
  if (a.optimize !== b.optimize || (a.spec.automaton ?? '') !== (b.spec.automaton ?? '')) return false;
  return a.formula === b.formula || isDeepStrictEqual(clauses(a), clauses(b));
}

function namesIn(root: Formula): Set<string> {
  const seen = new Set([root]);
  for (const { operands } of seen) operands.forEach((operand) => seen.add(operand));
  return new Set([...seen].flatMap(({ op, name }) => (op === 'holds' || op === 'fails' ? [name] : [])));
}

/**
 * Per clause, by its text: the parts of what is left that belong to it. Any way of dealing them out leaves the same
 * task. The one that follows the labels also blames the right conjunct if one breaks later.
 */
function partsByClause(formulas: Formulas, task: Task, rest: readonly Remainder[]): Map<string, Formula[]> {
  const byClause = new Map<string, Formula[]>();
  task.conjuncts.forEach((conjunct, index) => {
    const remainder = rest[index];
    const clauses = clausesOf(conjunct).map((ltl) => {
      const text = print(ltl);
      if (!byClause.has(text)) byClause.set(text, []);
      return { whole: toFormula(formulas, ltl), names: propositionsOf([ltl]), parts: byClause.get(text)! };
    });
    if (remainder === null || typeof remainder === 'number') {
      for (const { whole, parts } of clauses) parts.push(whole);
      return;
    }
    for (const part of operandsOf('&', restoredFormula(formulas, remainder))) {
      const named = [...namesIn(part)];
      const owner =
        clauses.find(({ whole }) => whole === part) ??
        clauses.find(({ names }) => named.every((name) => names.includes(name))) ??
        clauses[0];
      owner.parts.push(part);
    }
  });
  return byClause;
}

/** Progress in the task `from`, as progress in `to`, which has the same goal. Throws InputError if it is damaged. */
export function carriedOver(progress: Progress, from: Task, to: Task): Progress {
  const { rest, round } = decoded(progress, from);
  const wording = ({ conjuncts }: Task): string[][] => conjuncts.map((conjunct) => clausesOf(conjunct).map(print));
  if (from === to || isDeepStrictEqual(wording(from), wording(to))) return progress;
  const formulas = new Formulas(new Effort());
  const byClause = partsByClause(formulas, from, rest);
  const remainderOf = (conjunct: Conjunct): Remainder => {
    if ('automaton' in conjunct) return rest[from.conjuncts.findIndex((other) => 'automaton' in other)];
    const left = formulas.make(
      '&',
      clausesOf(conjunct).flatMap((clause) => byClause.get(print(clause))!),
    );
    return left === toFormula(formulas, conjunct.ltl) ? null : storedFormula(left);
  };
  return encoded({ rest: to.conjuncts.map(remainderOf), round });
}
