// regret(s, u) = g(s, u) - lambda * P(the step ends a cycle) + sum of P(t) * (h(t) - h(s)), with h = 0 past a run's
// end. Where choices have durations, a choice's duration takes the place of that probability.
// Written with differences, it does not care that a row's probabilities miss 1 by a rounding error.
import type { Problem, Values } from './problem.js';
import { narrowed, widened } from './wide-numbers.js';

const SPLITTER = 2 ** 27 + 1;
const DOUBLE_UNIT = 2 ** -52;
const FINE_UNIT = 2 ** -102;

/** What rounding has lost from `sum` = a + b (Knuth's two-sum). */
export function sumError(a: number, b: number, sum: number): number {
  const share = sum - a;
  return a - (sum - share) + (b - share);
}

/** What rounding has lost from `product` = a * b (Dekker 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** Computes regrets under fixed values: in double precision, or in as much as the values have. */
export class RegretMeter {
  /** Of the last choice measured: its cost plus its share of a cycle's. Its regret is judged against this. */
  weight = 0;
  /** Of the last choice measured: a bound on the rounding error of its regret. */
  rounding = 0;

  constructor(
    private readonly problem: Problem,
    private readonly values: Values,
  ) {}

  measure(state: number, choice: number): number {
    const { fine, wide } = this.values;
    if (wide) return this.measureWidely(state, choice, wide);
    return fine ? this.measureFinely(state, choice, fine) : this.measurePlainly(state, choice);
  }

  private measurePlainly(state: number, choice: number): number {
    const { mdp, ends, objective, durations } = this.problem;
    const { outcomeStart, outcomeState, outcomeProbability } = mdp;
    const { gain, value } = this.values;
    const here = value[state];
    const first = outcomeStart[choice];
    const end = outcomeStart[choice + 1];
    let regret = mdp.choiceCost[choice];
    let weight = Math.abs(regret);
    let size = 0;
    for (let outcome = first; outcome < end; outcome++) {
      const probability = outcomeProbability[outcome];
      let rise = value[outcomeState[outcome]] - here;
      if (ends[outcome] === 1) {
        const credit = durations ? gain * durations[choice] : gain;
        rise = objective === 'ratio' ? rise - credit : -here;
        weight += probability * credit;
      }
      regret += probability * rise;
      size += probability * Math.abs(rise);
    }
    this.weight = weight;
    this.rounding = (end - first + 3) * DOUBLE_UNIT * (size + weight);
    return regret;
  }

  /** In whole numbers, so the only errors are digits of the model below the unit, and the result's own rounding. */
  private measureWidely(state: number, choice: number, { bits, gain, value }: NonNullable<Values['wide']>): number {
    const { mdp, ends, objective, durations } = this.problem;
    const credit = durations ? (gain * widened(durations[choice], bits)) >> BigInt(bits) : gain;
    let sum = widened(mdp.choiceCost[choice], 2 * bits);
    let weight = Math.abs(mdp.choiceCost[choice]);
    let lost = 0n;
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      const probability = mdp.outcomeProbability[outcome];
      let rise = value[mdp.outcomeState[outcome]] - value[state];
      if (ends[outcome] === 1) {
        rise = objective === 'ratio' ? rise - credit : -value[state];
        weight += probability * narrowed(credit, bits);
      }
      sum += widened(probability, bits) * rise;
      lost += (rise < 0n ? -rise : rise) + (gain < 0n ? -gain : gain) + (2n << BigInt(bits));
    }
    const regret = narrowed(sum, 2 * bits);
    this.weight = weight;
    this.rounding = narrowed(lost, 2 * bits) + 2 * DOUBLE_UNIT * Math.abs(regret);
    return regret;
  }

  private measureFinely(state: number, choice: number, fine: NonNullable<Values['fine']>): number {
    const { mdp, ends, objective, durations } = this.problem;
    const { outcomeStart, outcomeState, outcomeProbability } = mdp;
    const { gain, value } = this.values;
    const here = value[state];
    let high = mdp.choiceCost[choice];
    let low = 0;
    let weight = Math.abs(high);
    let size = 0;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const target = outcomeState[outcome];
      const ending = ends[outcome] === 1;
      if (target === state && !ending) continue;
      const probability = outcomeProbability[outcome];
      const over = ending && objective === 'total';
      const there = over ? 0 : value[target];
      let rise = there - here;
      let riseLow = sumError(there, -here, rise) + ((over ? 0 : fine.value[target]) - fine.value[state]);
      if (ending) {
        const duration = durations ? durations[choice] : 1;
        const credit = gain * duration;
        const lowered = rise - credit;
        riseLow += sumError(rise, -credit, lowered) - fine.gain * duration;
        if (durations) riseLow -= productError(gain, duration, credit);
        rise = lowered;
        weight += probability * credit;
      }
      const term = probability * rise;
      const sum = high + term;
      low += sumError(high, term, sum) + productError(probability, rise, term) + probability * riseLow;
      high = sum;
      size += probability * (Math.abs(there) + Math.abs(here));
    }
    const regret = high + low;
    this.weight = weight;
    const terms = outcomeStart[choice + 1] - outcomeStart[choice];
    this.rounding = (terms + 3) * FINE_UNIT * (size + weight) + DOUBLE_UNIT * Math.abs(regret);
    return regret;
  }
}

/** Measures the regrets of all allowed choices when they are first asked for. */
export function regretsOf(problem: Problem, values: Values): () => Float64Array {
  let known: Float64Array | undefined;
  return () => {
    if (known) return known;
    const { mdp, allowed } = problem;
    const meter = new RegretMeter(problem, values);
    const regrets = new Float64Array(allowed.length);
    for (let state = 0, choice = 0; state < mdp.stateCount; state++) {
      for (; choice < mdp.choiceStart[state + 1]; choice++)
        if (allowed[choice] === 1) regrets[choice] = meter.measure(state, choice);
    }
    return (known = regrets);
  };
}
