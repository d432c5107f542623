// The loops of src/solver/balance.ts.
import type { int } from './int.js';

/** Mending leaves this share of the tolerance in each state, so that a change dies out on its way upstream. */
const LEFT_OVER: number = 0.7;

/** The least cost above 0 of an allowed choice, by its size. */
export function leastCost(choiceCost: Float64Array, allowed: Uint8Array, size: int): number {
  let least: number = Infinity;
  for (let choice = 0; choice < size; choice++) {
    const cost = Math.abs(choiceCost[choice]);
    if (cost < least && cost > 0 && allowed[choice] === 1) least = cost;
  }
  return least;
}

/** Flags the allowed choices that cost nothing and end nothing. Returns whether one of them can stay where it is. */
export function findFreeChoices(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  size: int,
  free: Uint8Array,
): boolean {
  let canStay = false;
  for (let state = 0; state < size; state++) {
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (choiceCost[choice] !== 0 || allowed[choice] === 0) continue;
      let ending = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        ending |= ends[outcome];
      }
      free[choice] = 1 - ending;
      if (ending === 0 && outcomeState[outcomeStart[choice]] === state) canStay = true;
    }
  }
  return canStay;
}

/**
 * A Gauss-Seidel sweep over `states` from `first` up to `last`, which may lie before it. Returns the largest change as
 * a share of its choice's weight. See `Balance` for the anchors and the leak.
 * If `leastLeaving` is 0, an end leaves its state even if it leads back there.
 */
export function balanceStates(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  durations: Float64Array,
  isTimed: boolean,
  gain: number,
  value: Float64Array,
  arrival: Float64Array,
  policy: Int32Array,
  anchor: Float64Array,
  leak: number,
  leastLeaving: number,
  freeWeight: number,
  states: Uint32Array,
  first: int,
  last: int,
): number {
  let worst: number = 0;
  for (let i = first, step = first < last ? 1 : -1; i !== last; i += step) {
    const state = states[i];
    const here = value[state];
    let least: number = Infinity;
    let best = -1;
    const excess = here - anchor[state];
    let bestLeaving: number = 0;
    let bestCredit: number = 0;
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      if (allowed[choice] === 0) continue;
      let regret = choiceCost[choice];
      let leaving: number = 0;
      let credit: number = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const target = outcomeState[outcome];
        const probability = outcomeProbability[outcome];
        if (ends[outcome] === 1) {
          regret += probability * (arrival[target] - here);
          credit += probability;
          if (target !== state || leastLeaving === 0) leaving += probability;
        } else if (target !== state) {
          regret += probability * (value[target] - here);
          leaving += probability;
        }
      }
      credit *= isTimed ? gain * durations[choice] : gain;
      const lost = leak * (choiceCost[choice] + credit);
      leaving += lost;
      const change = (regret - credit - lost * excess) / (leaving > leastLeaving ? leaving : leastLeaving);
      if (!(change < least)) continue;
      least = change;
      best = choice;
      bestCredit = credit;
      bestLeaving = leaving;
    }
    if (best < 0) continue;
    value[state] = here + least;
    policy[state] = best;
    let weight = Math.abs(choiceCost[best]) + bestCredit;
    if (weight === 0) weight = freeWeight;
    const off = Math.abs(leastLeaving > 0 && bestLeaving < 1 ? least * Math.max(bestLeaving, leastLeaving) : least);
    if (off > worst * weight) worst = off / weight;
  }
  return worst;
}

/**
 * First values for `states` from `first` up to `last`, so that sweeps need not climb to them from 0. An outcome of
 * unknown value counts as staying put. What is unknown after the `rounds` gets the highest value found.
 */
export function guessValues(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  value: Float64Array,
  arrival: Float64Array,
  states: Uint32Array,
  first: int,
  last: int,
  rounds: int,
): void {
  for (let i = first; i < last; i++) value[states[i]] = Infinity;
  let highest: number = 0;
  for (let unknown = 1; rounds > 0 && unknown > 0; rounds--) {
    unknown = 0;
    for (let i = first; i < last; i++) {
      const state = states[i];
      let least = value[state];
      for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
        if (allowed[choice] === 0) continue;
        let sum = choiceCost[choice];
        let known: number = 0;
        for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
          const there = ends[outcome] === 1 ? arrival[outcomeState[outcome]] : value[outcomeState[outcome]];
          if (there === Infinity) continue;
          sum += outcomeProbability[outcome] * there;
          known += outcomeProbability[outcome];
        }
        if (sum < least * known) least = sum / known;
      }
      value[state] = least;
      if (least === Infinity) unknown++;
      else if (least > highest) highest = least;
    }
  }
  for (let i = first; i < last; i++) if (value[states[i]] === Infinity) value[states[i]] = highest;
}

/**
 * Updates the `count` states in the ring `queue`, and then whatever steps to one that has moved by more than
 * `tolerance` of its weight, at most `budget` times in all. The ring has a slot for each of `size` states, and
 * `isQueued` a zero.
 */
export function mendStates(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  value: Float64Array,
  arrival: Float64Array,
  policy: Int32Array,
  freeWeight: number,
  tolerance: number,
  start: Uint32Array,
  source: Uint32Array,
  queue: Uint32Array,
  count: int,
  isQueued: Uint8Array,
  size: int,
  budget: int,
): void {
  for (let i = 0; i < count; i++) isQueued[queue[i]] = 1;
  for (let head = 0; count > 0 && budget > 0; budget--) {
    const state = queue[head];
    const before = value[state];
    const change = balanceStates(
      choiceStart,
      outcomeStart,
      outcomeState,
      outcomeProbability,
      choiceCost,
      allowed,
      ends,
      choiceCost,
      false,
      0,
      value,
      arrival,
      policy,
      value,
      0,
      0,
      freeWeight,
      queue,
      head,
      head + 1,
    );
    head = (head + 1) % size;
    count--;
    isQueued[state] = 0;
    if (!(change > tolerance)) {
      value[state] = before;
      continue;
    }
    value[state] -= ((value[state] - before) * LEFT_OVER * tolerance) / change;
    for (let step = start[state]; step < start[state + 1]; step++) {
      if (isQueued[source[step]] === 0) queue[(head + count++) % size] = source[step];
      isQueued[source[step]] = 1;
    }
  }
}
