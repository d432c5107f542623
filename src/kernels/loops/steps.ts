// The loops of src/solver/value-iteration/step-graph.ts.
import type { int } from './int.js';

/** Counts a step where it costs nothing, so that among free routes a short and likely one wins. */
const FREE_STEP: number = 1e-30;
const DEAREST_STEP: number = 1e200;

/**
 * Counts the states that can step to each state, two slots up in `start`, so that filling the rows moves each start
 * into its place. Returns the sum. `seenBy` must be zeroed.
 */
export function countSteps(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  size: int,
  seenBy: Int32Array,
  start: Uint32Array,
): int {
  for (let state = 0; state < size; state++) {
    seenBy[state] = state + 1;
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (allowed[choice] === 0) continue;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const target = outcomeState[outcome];
        if (seenBy[target] === state + 1 || ends[outcome] === 1) continue;
        seenBy[target] = state + 1;
        start[target + 2] += 1;
      }
    }
  }
  for (let state = 2; state < size + 2; state++) start[state] += start[state - 1];
  return start[size + 1];
}

/** Fills the rows that `countSteps` has counted. A step costs as if its choice were retried until that outcome came. */
export function listSteps(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  size: int,
  seenBy: Int32Array,
  start: Uint32Array,
  source: Uint32Array,
  price: Float64Array,
): void {
  for (let state = 0; state < size; state++) {
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (allowed[choice] === 0) continue;
      const cost = Math.abs(choiceCost[choice]) + FREE_STEP;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const target = outcomeState[outcome];
        if (target === state || ends[outcome] === 1) continue;
        let step = start[target + 1] - 1;
        if (seenBy[target] !== -1 - state) {
          seenBy[target] = -1 - state;
          start[target + 1] = ++step + 1;
          source[step] = state;
          price[step] = DEAREST_STEP;
        }
        if (cost < price[step] * outcomeProbability[outcome]) price[step] = cost / outcomeProbability[outcome];
      }
    }
  }
}

/** Adds to a binary heap of `size` entries. */
function push(keys: Float64Array, states: Uint32Array, size: int, key: number, state: int): void {
  let slot = size;
  for (let parent = (slot - 1) >> 1; slot > 0 && key < keys[parent]; parent = (slot - 1) >> 1) {
    keys[slot] = keys[parent];
    states[slot] = states[parent];
    slot = parent;
  }
  keys[slot] = key;
  states[slot] = state;
}

/** Removes the top of a binary heap, which leaves `size` entries. */
function pop(keys: Float64Array, states: Uint32Array, size: int): void {
  const key = keys[size];
  let slot = 0;
  for (let child = 1; child < size; child = 2 * slot + 1) {
    child += keys[child + 1] < keys[child] ? 1 : 0;
    if (keys[child] >= key) break;
    keys[slot] = keys[child];
    states[slot] = states[child];
    slot = child;
  }
  keys[slot] = key;
  states[slot] = states[size];
}

/**
 * Dijkstra's algorithm from the first `seeds` states of `order`, which then gets the states by rising value. Returns
 * how many. Where most steps cost alike, most keys come in order, so those pass through a ring of `mask` + 1 slots and
 * only the others through the heap.
 */
export function spreadValues(
  start: Uint32Array,
  source: Uint32Array,
  price: Float64Array,
  value: Float64Array,
  order: Uint32Array,
  seeds: int,
  heapKeys: Float64Array,
  heapStates: Uint32Array,
  ringKeys: Float64Array,
  ringStates: Uint32Array,
  mask: int,
): int {
  let size = 0;
  let head = 0;
  let tail = 0;
  let count = 0;
  for (; size < seeds; size++) push(heapKeys, heapStates, size, value[order[size]], order[size]);
  while (size > 0 || head < tail) {
    const isInRing = head < tail && (size === 0 || ringKeys[head & mask] <= heapKeys[0]);
    const base = isInRing ? ringKeys[head & mask] : heapKeys[0];
    const target = isInRing ? ringStates[head & mask] : heapStates[0];
    if (isInRing) head++;
    else pop(heapKeys, heapStates, --size);
    if (base > value[target]) continue;
    order[count++] = target;
    for (let step = start[target], last = start[target + 1]; step < last; step++) {
      const state = source[step];
      const key = base + price[step];
      if (!(key < value[state])) continue;
      value[state] = key;
      if (head === tail || (key >= ringKeys[(tail - 1) & mask] && tail - head <= mask)) {
        ringKeys[tail & mask] = key;
        ringStates[tail & mask] = state;
        tail++;
      } else push(heapKeys, heapStates, size++, key, state);
    }
  }
  return count;
}
