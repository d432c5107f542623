// The order in which the product numbers a model's states. Any is right, but the solver is quicker on some.
import { valueOf, type StateSpace } from '../../model/states.js';
import { range } from '../../util/arrays.js';

const STRIP_CELLS = 16;
/** A smaller model is solved in a moment however it is laid out. */
const LEAST_STATES = 5000;

/** The states by rising group, and within one as they are: a counting sort. */
function grouped(groupOf: Uint32Array): Uint32Array {
  let groups = 0;
  for (let state = 0; state < groupOf.length; state++) groups = Math.max(groups, groupOf[state] + 1);
  const next = new Uint32Array(groups + 1);
  for (let state = 0; state < groupOf.length; state++) next[groupOf[state] + 1]++;
  for (let group = 1; group < groups; group++) next[group] += next[group - 1];
  const order = new Uint32Array(groupOf.length);
  for (let state = 0; state < groupOf.length; state++) order[next[groupOf[state]]++] = state;
  return order;
}

/**
 * A battery falls and a clock rises at nearly every step, so with the states in the order of their values, one sweep
 * goes along whole routes. A plain map is solved in waves, which would meet each row of cells in another page of
 * memory, so it is taken in narrow strips.
 */
export function layoutOf(space: StateSpace, stateCount: number): Uint32Array {
  const { places, variables } = space;
  if (stateCount < LEAST_STATES) return range(stateCount);
  const groupOf = new Uint32Array(stateCount);
  if (variables.length > 0) {
    let groups = 1;
    for (const variable of variables.toSorted((a, b) => b.values.length - a.values.length)) {
      const { length } = variable.values;
      if ((groups *= length) > stateCount) break;
      for (let state = 0; state < stateCount; state++)
        groupOf[state] = groupOf[state] * length + valueOf(space, state, variable);
    }
  } else if (places.cells) {
    for (let state = 0; state < places.generated; state++) groupOf[state] = places.cells[2 * state] / STRIP_CELLS;
  } else return range(stateCount);
  return grouped(groupOf);
}
