// The states that satisfy a program's `init ... endinit`.
import { compileTerm } from '../../../expression/compile.js';
import type { Evaluator } from '../../../expression/evaluator.js';
import { faultIn, namesIn, type Term } from '../../../expression/term.js';
import type { ProgramBudget } from '../limits.js';
import type { Program } from '../program.js';

/** What trying one value costs, beside the evaluation. */
const TRIAL_OPERATIONS = 10;

function conjunctsOf(term: Term): Term[] {
  return term.kind === 'operation' && term.operator === '&' ? term.operands.flatMap(conjunctsOf) : [term];
}

/** Per variable: the conjuncts that can be judged once it and those before it have values. */
function conjunctsBySlot(initial: Term, { scope, layout }: Program): Evaluator[][] {
  const lists = layout.variables.map((): Evaluator[] => []);
  for (const conjunct of conjunctsOf(initial)) {
    const evaluator = compileTerm(conjunct, scope, 'bool');
    const read = namesIn(conjunct).map((name) => compileTerm(name, scope));
    // A formula may read any variable.
    const last = read.reduce((most, { varies, slot }) => Math.max(most, slot ?? (varies ? lists.length - 1 : 0)), 0);
    lists[last].push(evaluator);
  }
  return lists;
}

/** Calls `visit` with the values of each start. A search by backtracking, since the ranges' product can be vast. */
export function forEachStart(
  program: Program,
  budget: ProgramBudget,
  visit: (values: ArrayLike<number>) => void,
): void {
  const { initial, layout } = program;
  if (!initial || layout.variables.length === 0) return visit(program.initialValues);
  const conjuncts = conjunctsBySlot(initial, program);
  const required = new Map(
    conjuncts.flat().flatMap(({ requires }) => (requires ? [[requires.slot, requires.value]] : [])),
  );
  const values = new Int32Array(layout.variables.length);
  let count = 0;
  const search = (slot: number): void => {
    if (slot === values.length) {
      count++;
      return visit(values);
    }
    const { low, high } = layout.variables[slot];
    const [first, last] = [Math.max(low, required.get(slot) ?? low), Math.min(high, required.get(slot) ?? high)];
    budget.spend((last - first + 1) * conjuncts[slot].reduce((sum, { size }) => sum + size, TRIAL_OPERATIONS));
    for (let value = first; value <= last; value++) {
      values[slot] = value;
      if (conjuncts[slot].every(({ evaluate }) => evaluate(values) === 1)) search(slot + 1);
    }
  };
  search(0);
  if (count === 0)
    throw faultIn(initial, "No state within the variables' ranges satisfies this, so there is no start.");
}
