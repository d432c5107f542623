// The loops of src/solver/modified-policy-iteration/thinned-chain.ts.
import type { int } from './int.js';

/** `rowOf` holds a row, or one of these. */
const OUTSIDE = -1;
const UNRANKED = -2;
const ON_TRAIL = -3;
/** Outcomes below this share of what leaves a state are left out, and the others scaled up to make up for them. */
const NEGLIGIBLE: number = 1e-5;
/** See `fillRows`. */
const AHEAD: number = 0.4;
const LUMP: number = 0.7;

/**
 * Follows each member's likeliest route, and gives rows from its far end back. The route waits at the back of `states`.
 * Returns the number of rows.
 */
export function arrangeRows(
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  ends: Uint8Array,
  isCut: boolean,
  policy: Int32Array,
  members: Uint32Array,
  count: int,
  isBackwards: boolean,
  rowOf: Int32Array,
  states: Uint32Array,
): int {
  let size = 0;
  for (let i = 0; i < count; i++) if (policy[members[i]] >= 0) rowOf[members[i]] = UNRANKED;
  for (let i = 0; i < count; i++) {
    let top = count;
    for (let next = members[isBackwards ? count - 1 - i : i]; rowOf[next] === UNRANKED;) {
      const state = next;
      const choice = policy[state];
      let most: number = 0;
      rowOf[state] = ON_TRAIL;
      states[--top] = state;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const isOver = isCut && ends[outcome] === 1;
        if (outcomeProbability[outcome] <= most || (outcomeState[outcome] === state && !isOver)) continue;
        most = outcomeProbability[outcome];
        next = isOver ? state : outcomeState[outcome];
      }
    }
    for (; top < count; top++) {
      rowOf[states[top]] = size;
      states[size++] = states[top];
    }
  }
  return size;
}

/**
 * Writes down each row's entries, regret and weight. A sweep knows nothing yet of the later rows. Where they hold less
 * than AHEAD of a row, it takes the share LUMP of their corrections to be the row's own, and one more entry makes
 * up for that. If `longestStay` is Infinity, an end leaves the chain.
 */
export function fillRows(
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  ends: Uint8Array,
  durations: Float64Array,
  isTimed: boolean,
  gain: number,
  value: Float64Array,
  arrival: Float64Array,
  policy: Int32Array,
  anchor: Float64Array,
  leak: number,
  states: Uint32Array,
  size: int,
  rowOf: Int32Array,
  longestStay: number,
  start: Uint32Array,
  column: Uint32Array,
  share: Float64Array,
  regrets: Float64Array,
  weights: Float64Array,
): void {
  const isCut = longestStay === Infinity;
  for (let row = 0, entry = 0; row < size; row++) {
    const state = states[row];
    const choice = policy[state];
    const here = value[state];
    let regret = choiceCost[choice];
    let credit: number = 0;
    let leaves: number = 0;
    let outcomes: number = 0;
    for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
      const next = outcomeState[outcome];
      const probability = outcomeProbability[outcome];
      if (ends[outcome] === 1) credit += probability;
      regret += probability * ((ends[outcome] === 1 ? arrival[next] : value[next]) - here);
      if (next !== state || (isCut && ends[outcome] === 1)) leaves += probability;
      outcomes++;
    }
    credit *= isTimed ? gain * durations[choice] : gain;
    const least = leaves * (outcomes < 0.5 / NEGLIGIBLE ? NEGLIGIBLE : 0.5 / outcomes);
    let kept: number = 0;
    let later: number = 0;
    for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
      const next = isCut && ends[outcome] === 1 ? OUTSIDE : rowOf[outcomeState[outcome]];
      const probability = outcomeProbability[outcome];
      if (next === row || (next >= 0 && probability < least)) continue;
      kept += probability;
      if (next < 0) continue;
      if (next > row) later += probability;
      column[entry] = next;
      share[entry++] = probability;
    }
    const weight = choiceCost[choice] + credit;
    const leaving = leaves + leak * weight;
    const stay = leaving * longestStay > 1 ? 1 / leaving : longestStay;
    const lumped: number = later > 0 && later <= AHEAD * kept ? (LUMP * stay * leaves * later) / kept : 0;
    const scale = (stay * leaves) / (kept * (1 - lumped));
    for (let i = start[row]; i < entry; i++) share[i] *= scale;
    if (lumped > 0) {
      column[entry] = row;
      share[entry++] = lumped / (lumped - 1);
    }
    start[row + 1] = entry;
    regrets[row] = (stay * (regret - credit - leak * weight * (here - anchor[state]))) / (1 - lumped);
    weights[row] = (stay * weight) / (1 - lumped);
  }
}

/** The first Gauss-Seidel sweep, from 0, with x as its source and its result. Returns the result's sum. */
export function accumulate(
  start: Uint32Array,
  column: Uint32Array,
  share: Float64Array,
  size: int,
  x: Float64Array,
): number {
  let total: number = 0;
  for (let row = 0, entry = 0; row < size; row++) {
    let sum = x[row];
    for (const end = start[row + 1]; entry < end; entry++)
      if (column[entry] < row) sum += share[entry] * x[column[entry]];
    x[row] = sum;
    total += sum;
  }
  return total;
}

/** Sets `image` to x, less a sweep over x, plus `reach` times the sum of x over `totalReach`. */
export function multiplyChain(
  start: Uint32Array,
  column: Uint32Array,
  share: Float64Array,
  size: int,
  reach: Float64Array,
  totalReach: number,
  x: Float64Array,
  image: Float64Array,
): void {
  let total: number = 0;
  for (let row = 0; row < size; row++) {
    image[row] = x[row];
    total += x[row];
  }
  for (let row = 0, entry = 0; row < size; row++) {
    let sum: number = 0;
    for (const end = start[row + 1]; entry < end; entry++) sum += share[entry] * image[column[entry]];
    image[row] = sum;
  }
  const shift = total / totalReach;
  for (let row = 0; row < size; row++) image[row] = x[row] - image[row] + shift * reach[row];
}

/** Adds the corrections, and gives up the rows. */
export function correctRows(
  states: Uint32Array,
  size: int,
  correction: Float64Array,
  value: Float64Array,
  rowOf: Int32Array,
): void {
  for (let row = 0; row < size; row++) {
    const state = states[row];
    value[state] = value[state] + correction[row];
    rowOf[state] = OUTSIDE;
  }
}

export function sumOf(x: Float64Array, size: int): number {
  let sum: number = 0;
  for (let i = 0; i < size; i++) sum += x[i];
  return sum;
}

export function countOutcomes(outcomeStart: Uint32Array, policy: Int32Array, states: Uint32Array, size: int): int {
  let count = 0;
  for (let row = 0; row < size; row++)
    count += outcomeStart[policy[states[row]] + 1] - outcomeStart[policy[states[row]]];
  return count;
}
