// The loops of src/solver/certificate.ts. Each takes the states from `first` up to `last`. `measures` has three slots
// for each of their choices: its regret, its weight and a bound on the regret's rounding error.
import type { int } from './int.js';

const DOUBLE_UNIT: number = 2.220446049250313e-16;
/** A choice wins if it is behind by less than this share of its weight, so that no free step is taken for nothing. */
const TIE: number = 3e-8;

/** The measures of the allowed choices in double precision, as in regret.ts. */
export function measureChoices(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  choiceCost: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  durations: Float64Array,
  isTimed: boolean,
  isRatio: boolean,
  gain: number,
  value: Float64Array,
  first: int,
  last: int,
  measures: Float64Array,
): void {
  for (let state = first, slot = -3; state < last; state++) {
    const here = value[state];
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      slot += 3;
      if (allowed[choice] === 0) continue;
      let regret = choiceCost[choice];
      let weight = Math.abs(regret);
      let size: number = 0;
      let terms: number = 3;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const probability = outcomeProbability[outcome];
        let rise = value[outcomeState[outcome]] - here;
        if (ends[outcome] === 1) {
          const credit = isTimed ? gain * durations[choice] : gain;
          rise = isRatio ? rise - credit : -here;
          weight += probability * credit;
        }
        regret += probability * rise;
        size += probability * Math.abs(rise);
        terms++;
      }
      measures[slot] = regret;
      measures[slot + 1] = weight;
      measures[slot + 2] = terms * DOUBLE_UNIT * (size + weight);
    }
  }
}

/**
 * Raises `worst` to these states' violations: first the least d for the choices that have a weight, then the largest
 * violation among the others. With `choose`, each state first takes its choice of least regret.
 */
export function raiseViolations(
  choiceStart: Uint32Array,
  allowed: Uint8Array,
  policy: Int32Array,
  choose: boolean,
  first: int,
  last: int,
  measures: Float64Array,
  worst: Float64Array,
): void {
  let relative = worst[0];
  let absolute = worst[1];
  for (let state = first, slot = -3; state < last; state++) {
    let least: number = Infinity;
    let own = -1;
    let chosen = policy[state];
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      slot += 3;
      if (allowed[choice] === 0) continue;
      const regret = measures[slot];
      const weight = measures[slot + 1];
      const shortfall = measures[slot + 2] - regret;
      if (!(shortfall <= relative * weight)) {
        if (weight > 0) relative = Math.max(relative, shortfall / weight);
        else absolute = Math.max(absolute, shortfall);
      }
      if (choose ? regret - TIE * weight < least : choice === chosen) {
        chosen = choice;
        least = regret - TIE * weight;
        own = slot;
      }
    }
    if (own < 0) continue;
    policy[state] = chosen;
    const excess = measures[own] + measures[own + 2];
    if (measures[own + 1] === 0) absolute = Math.max(absolute, excess);
    else if (excess > relative * measures[own + 1]) relative = excess / measures[own + 1];
  }
  worst[0] = relative;
  worst[1] = absolute;
}

/** Flags the allowed choices without a weight whose regret is at most `limit`, and no others. */
export function maskWeightless(
  choiceStart: Uint32Array,
  allowed: Uint8Array,
  limit: number,
  first: int,
  last: int,
  measures: Float64Array,
  mask: Uint8Array,
): void {
  for (let choice = choiceStart[first], slot = 0; choice < choiceStart[last]; choice++) {
    mask[choice] = allowed[choice] === 1 && measures[slot + 1] === 0 && measures[slot] <= limit ? 1 : 0;
    slot += 3;
  }
}

/**
 * Raises `worst` to the least d that is left once the values are shifted by `shift` times `length`, and to the largest
 * such shift.
 */
export function raiseShiftedViolations(
  choiceStart: Uint32Array,
  outcomeStart: Uint32Array,
  outcomeState: Uint32Array,
  outcomeProbability: Float64Array,
  allowed: Uint8Array,
  ends: Uint8Array,
  isRatio: boolean,
  policy: Int32Array,
  shift: number,
  length: Float64Array,
  first: int,
  last: int,
  measures: Float64Array,
  worst: Float64Array,
): void {
  for (let state = first, slot = -3; state < last; state++) {
    if (shift * length[state] > worst[1]) worst[1] = shift * length[state];
    for (let choice = choiceStart[state], lastChoice = choiceStart[state + 1]; choice < lastChoice; choice++) {
      slot += 3;
      if (allowed[choice] === 0) continue;
      let fall: number = 0;
      let size: number = 0;
      for (let outcome = outcomeStart[choice], end = outcomeStart[choice + 1]; outcome < end; outcome++) {
        const there: number = isRatio || ends[outcome] === 0 ? length[outcomeState[outcome]] : 0;
        const term = outcomeProbability[outcome] * (length[state] - there);
        fall += term;
        size += Math.abs(term);
      }
      const credit = shift * (fall - 1e-14 * size) - measures[slot + 2];
      const excess = (choice === policy[state] ? Math.abs(measures[slot]) : -measures[slot]) - credit;
      if (!(excess <= 0)) worst[0] = Math.max(worst[0], excess / measures[slot + 1]);
    }
  }
}

/**
 * Lists from `count` on the states whose own choice is off by more than `tolerance` of its cost. Returns the new count.
 */
export function listUnbalanced(
  choiceStart: Uint32Array,
  choiceCost: Float64Array,
  policy: Int32Array,
  tolerance: number,
  freeWeight: number,
  first: int,
  last: int,
  measures: Float64Array,
  states: Uint32Array,
  count: int,
): int {
  for (let state = first; state < last; state++) {
    const choice = policy[state];
    if (choice < 0) continue;
    const weight = choiceCost[choice] > 0 ? choiceCost[choice] : freeWeight;
    if (Math.abs(measures[3 * (choice - choiceStart[first])]) > tolerance * weight) states[count++] = state;
  }
  return count;
}
