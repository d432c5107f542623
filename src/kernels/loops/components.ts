// The loops of src/graph.
import type { int } from './int.js';

const FINISHED = 0x7fffffff;

/**
 * Tarjan's algorithm without recursion, in Pearce's form (2016): a state that was left waits for its component on a
 * stack, here at the far end of `order`. `index` is 0 before a state's visit, then its visiting number, then FINISHED.
 * `frames` has four slots per depth. `loops` gets the bounds in `order` of each component of several states, and then
 * -1. Returns the number of components.
 */
export function findComponents(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  allowed: Uint8Array,
  skipped: Uint8Array,
  skips: boolean,
  states: Uint32Array,
  size: int,
  index: Int32Array,
  frames: Int32Array,
  componentOf: Int32Array,
  order: Uint32Array,
  loops: Int32Array,
): int {
  for (let i = 0; i < size; i++) index[states[i]] = 0;
  let count = 0;
  let placed = 0;
  let bounds = 0;
  let top = size;
  for (let i = 0; i < size; i++) {
    let state = states[i];
    if (index[state] !== 0) continue;
    let choice = choiceStart[state];
    let outcome = outcomeStart[choice];
    let visited = 1;
    let low = 1;
    index[state] = 1;
    for (let depth = 0; depth >= 0;) {
      let fresh = -1;
      for (const lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
        const end = outcomeStart[choice + 1];
        if (allowed[choice] === 0) outcome = end;
        for (; outcome < end && fresh < 0; outcome++) {
          const number = index[outcomeState[outcome]];
          if (number >= low || (skips && skipped[outcome] === 1)) continue;
          if (number === 0) fresh = outcomeState[outcome];
          else low = number;
        }
        if (fresh >= 0) break;
      }
      if (fresh >= 0) {
        frames[depth] = state;
        frames[depth + 1] = choice;
        frames[depth + 2] = outcome;
        frames[depth + 3] = low;
        depth += 4;
        state = fresh;
        low = ++visited;
        index[state] = low;
        choice = choiceStart[state];
        outcome = outcomeStart[choice];
        continue;
      }
      order[--top] = state;
      if (low === index[state]) {
        const first = placed;
        for (; top < size && index[order[top]] >= low; top++) {
          const member = order[top];
          order[placed++] = member;
          index[member] = FINISHED;
          componentOf[member] = count;
        }
        count++;
        if (placed > first + 1) {
          reverse(order, first, placed);
          loops[bounds++] = first;
          loops[bounds++] = placed;
        }
      }
      depth -= 4;
      if (depth < 0) break;
      state = frames[depth];
      choice = frames[depth + 1];
      outcome = frames[depth + 2];
      if (frames[depth + 3] < low) low = frames[depth + 3];
    }
  }
  loops[bounds] = -1;
  return count;
}

function reverse(items: Uint32Array, first: int, last: int): void {
  for (last--; first < last; last--) {
    const item = items[first];
    items[first++] = items[last];
    items[last] = item;
  }
}

/**
 * Counts each state's live choices that can move, and marks those that only stay with 2. Returns how many have none.
 */
export function countMoves(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  states: Uint32Array,
  size: int,
  live: Uint8Array,
  moves: Uint32Array,
): int {
  let stranded = 0;
  for (let i = 0; i < size; i++) {
    const state = states[i];
    let count = 0;
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (live[choice] === 0) continue;
      let outcome = outcomeStart[choice];
      const end = outcomeStart[choice + 1];
      while (outcome < end && outcomeState[outcome] === state) outcome++;
      if (outcome < end) count++;
      else live[choice] = 2;
    }
    moves[state] = count;
    if (count === 0) stranded++;
  }
  return stranded;
}

/** Drops the moves that can leave their state's group. Lists the states that have lost one, and returns how many. */
export function dropLeavingMoves(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  states: Uint32Array,
  size: int,
  groupOf: Int32Array,
  live: Uint8Array,
  moves: Uint32Array,
  losers: Uint32Array,
): int {
  let count = 0;
  for (let i = 0; i < size; i++) {
    const state = states[i];
    const group = groupOf[state];
    let lost = 0;
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (live[choice] !== 1) continue;
      let outcome = outcomeStart[choice];
      const end = outcomeStart[choice + 1];
      while (outcome < end && groupOf[outcomeState[outcome]] === group) outcome++;
      if (outcome === end) continue;
      live[choice] = 0;
      lost++;
    }
    if (lost === 0) continue;
    moves[state] -= lost;
    losers[count++] = state;
  }
  return count;
}

/** Lists the states that can move at the front of `sorted`, and the others at its back. Returns where they meet. */
export function sortByMoves(
  states: Uint32Array,
  size: int,
  moves: Uint32Array,
  groupOf: Int32Array,
  sorted: Uint32Array,
): int {
  let count = 0;
  for (let i = 0; i < size; i++) {
    const state = states[i];
    groupOf[state] = moves[state] > 0 ? 1 : 0;
    if (moves[state] > 0) sorted[count++] = state;
    else sorted[size - 1 - i + count] = state;
  }
  return count;
}

/** Lists the live choices of some states, drops them, and returns how many they were. */
export function takeChoices(
  choiceStart: Uint32Array,
  states: Uint32Array,
  size: int,
  live: Uint8Array,
  choices: Uint32Array,
): int {
  let count = 0;
  for (let i = 0; i < size; i++) {
    const state = states[i];
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (live[choice] !== 0) choices[count++] = choice;
      live[choice] = 0;
    }
  }
  return count;
}
