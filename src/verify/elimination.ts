import type { Mdp } from '../model/mdp.js';
import { depthFirstOrder, upstreamOrder } from './orders.js';
import { RowsBuilder, transientPart, type Rows, type TransientPart } from './transient.js';

/** Exact elimination may do this many multiplications for each move of the chain, and this many besides. */
const WORK_PER_MOVE = 6;
const SPARE_WORK = 20_000_000;
/** Where exact elimination is too dear, a new move that is less likely than this counts as staying put. */
const NEGLIGIBLE = 0.01;

/** I - P as a product of two triangular matrices. */
export interface TriangularFactors {
  readonly part: TransientPart;
  /** Per row: the probability of passing through each earlier row. */
  readonly earlier: Rows;
  /** Per row: where it goes first among the later rows, given that it leaves. */
  readonly later: Rows;
  /** Per row: the probability of reaching a later row or the exit before coming back. */
  readonly leaving: Float64Array;
  readonly exact: boolean;
}

/**
 * Gaussian elimination without a subtraction, after Grassmann, Taksar and Heyman, so that stiff chains keep every
 * digit. Gives undefined if it takes more than `work` multiplications.
 */
function eliminate(part: TransientPart, negligible: number, work: number): TriangularFactors | undefined {
  const { moves, exit } = part;
  const size = exit.length;
  const [earlier, later] = [new RowsBuilder(size), new RowsBuilder(size)];
  const [leaving, exitShare, weight] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)];
  // Per column: the last row, plus 1, in which it had a weight; and in which it was one of the chain's own moves.
  const [usedIn, ownIn] = [new Uint32Array(size), new Uint32Array(size)];
  // The row's columns before it, descending, and after it.
  const [behind, ahead] = [new Uint32Array(size), new Uint32Array(size)];
  let [row, behindCount, aheadCount] = [0, 0, 0];

  const add = (column: number, amount: number): void => {
    if (usedIn[column] === row + 1) {
      weight[column] += amount;
      return;
    }
    usedIn[column] = row + 1;
    weight[column] = amount;
    if (column > row) ahead[aheadCount++] = column;
    else if (column < row) {
      let slot = behindCount++;
      for (; slot > 0 && behind[slot - 1] < column; slot--) behind[slot] = behind[slot - 1];
      behind[slot] = column;
      work -= behindCount - slot;
    }
  };

  for (; row < size; row++) {
    let out = exit[row];
    let moving = out;
    aheadCount = 0;
    for (let at = moves.start[row]; at < moves.start[row + 1]; at++) {
      add(moves.column[at], moves.value[at]);
      ownIn[moves.column[at]] = row + 1;
      moving += moves.value[at];
    }
    const least = negligible * moving;
    while (behindCount > 0) {
      const column = behind[--behindCount];
      const through = weight[column];
      if (through <= least && ownIn[column] !== row + 1) continue;
      earlier.add(column, through);
      out += through * exitShare[column];
      const [first, end] = [later.start[column], later.start[column + 1]];
      for (let at = first; at < end; at++) add(later.column.values[at], through * later.value.values[at]);
      work -= 1 + end - first;
    }
    if (work < 0) return undefined;

    let total = out;
    for (let slot = 0; slot < aheadCount; slot++) total += weight[ahead[slot]];
    const kept = (column: number): boolean => weight[column] > negligible * total || ownIn[column] === row + 1;
    leaving[row] = out;
    for (let slot = 0; slot < aheadCount; slot++) if (kept(ahead[slot])) leaving[row] += weight[ahead[slot]];
    leaving[row] ||= negligible * moving;
    for (let slot = 0; slot < aheadCount; slot++) {
      if (kept(ahead[slot])) later.add(ahead[slot], weight[ahead[slot]] / leaving[row]);
    }
    exitShare[row] = out / leaving[row];
    earlier.endRow(row);
    later.endRow(row);
  }
  return { part, earlier: earlier.finish(), later: later.finish(), leaving, exact: negligible === 0 };
}

/** Exact factors where they are cheap, and otherwise incomplete ones that keep each row's sum. */
export function factorise(chain: Mdp, inside: Uint8Array): TriangularFactors {
  const part = transientPart(chain, depthFirstOrder(chain, inside));
  return (
    eliminate(part, 0, SPARE_WORK + WORK_PER_MOVE * part.moves.column.length) ??
    (eliminate(transientPart(chain, upstreamOrder(chain, inside)), NEGLIGIBLE, Infinity) as TriangularFactors)
  );
}

/** Replaces `vector` by the solution of the factorised system with that right-hand side. */
export function substitute({ earlier, later, leaving }: TriangularFactors, vector: Float64Array): void {
  for (let row = 0; row < vector.length; row++) {
    let sum = vector[row];
    for (let at = earlier.start[row]; at < earlier.start[row + 1]; at++) {
      sum += earlier.value[at] * vector[earlier.column[at]];
    }
    vector[row] = sum / leaving[row];
  }
  for (let row = vector.length - 1; row >= 0; row--) {
    let sum = vector[row];
    for (let at = later.start[row]; at < later.start[row + 1]; at++) sum += later.value[at] * vector[later.column[at]];
    vector[row] = sum;
  }
}
