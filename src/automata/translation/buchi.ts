// Deterministic Büchi automata for the two kinds of formula that the normal form leaves, up to negation.
import type { Formulas } from '../../ltl/formula.js';
import type { Formula } from '../../ltl/nnf.js';
import { inf } from '../acceptance.js';
import type { Alphabet } from '../alphabet.js';
import { explore, type Automaton } from '../automaton.js';
import { FALSE, TRUE } from '../bdd.js';
import { Derivatives, type Residual } from './derivatives.js';

/**
 * For a recurrence formula, the breakpoint construction. A state is the residual, and the guarantees that were due at
 * the last breakpoint. When those are met, the transition is marked and the ones now due take their place.
 */
export function recurrenceAutomaton(alphabet: Alphabet, formulas: Formulas, formula: Formula): Automaton {
  const { bdd } = alphabet;
  const derivatives = new Derivatives(alphabet, formula, formulas);
  const fresh = (residual: Residual): Residual[] => [residual, derivatives.guaranteeOf(residual)];
  const roots = [fresh(derivatives.residualOf(formula))];
  const { states, ...structure } = explore(bdd, roots, String, ([residual, due], add) => {
    for (const [next, nextDue, letters] of derivatives.jointSuccessors(residual, due)) {
      add(next === FALSE || nextDue === TRUE ? fresh(next) : [next, nextDue], letters);
    }
  });
  const on = states.map(([, due]) => derivatives.successors(due).get(TRUE) ?? FALSE);
  return { ...structure, marks: [{ on, text: '' }], acceptance: inf(0) };
}

/**
 * For `G F guarantee`: the automaton of `F guarantee`, started again each time it is met. With `overlapping`, the
 * letter that completes one match may also begin the next. Either way can be the smaller.
 */
export function restartingAutomaton(
  alphabet: Alphabet,
  formulas: Formulas,
  eventuality: Formula,
  overlapping: boolean,
): Automaton {
  const { bdd } = alphabet;
  const derivatives = new Derivatives(alphabet, eventuality, formulas);
  const start = derivatives.residualOf(eventuality);
  const restarts = overlapping ? derivatives.successors(start) : new Map([[start, TRUE]]);
  const { states, ...structure } = explore(bdd, [start], Number, (residual, add) => {
    for (const [next, letters] of derivatives.successors(residual)) {
      if (next !== TRUE) add(next, letters);
      else restarts.forEach((first, again) => add(again === TRUE ? start : again, bdd.and(letters, first)));
    }
  });
  const on = states.map((residual) => derivatives.successors(residual).get(TRUE) ?? FALSE);
  return { ...structure, marks: [{ on, text: '' }], acceptance: inf(0) };
}
