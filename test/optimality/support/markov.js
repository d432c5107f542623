// Markov chains by state elimination. It never subtracts, so it is accurate on stiff chains too.
// A step is { to: Map of key to probability, cost, cycles, marks }: its expected totals and the marks that it can see.
import { CYCLE } from './tasks.js';

/** A `time` takes the place of the step's cycles. */
export function stepOf(cost, outcomes, time) {
  const step = { to: new Map(), cost, cycles: 0, marks: new Set(outcomes.flatMap(({ marks }) => marks)) };
  for (const { key, probability, marks } of outcomes) {
    step.to.set(key, (step.to.get(key) ?? 0) + probability);
    if (marks.includes(CYCLE)) step.cycles += probability;
  }
  return { ...step, cycles: time ?? step.cycles };
}

/** Adds `next` to `step`, with the probability of getting there. */
function append(step, probability, next) {
  for (const [key, share] of next.to) step.to.set(key, (step.to.get(key) ?? 0) + probability * share);
  step.cost += probability * next.cost;
  step.cycles += probability * next.cycles;
  for (const mark of next.marks) step.marks.add(mark);
}

/** The step repeated until it leaves `key`, or undefined if it never does. */
function untilLeaving(key, step) {
  const away = new Map([...step.to].filter(([other, probability]) => other !== key && probability > 0));
  const leaving = [...away.values()].reduce((sum, probability) => sum + probability, 0);
  if (leaving === 0) return undefined;
  const result = stepOf(0, []);
  append(result, 1 / leaving, { ...step, to: away });
  return result;
}

/**
 * Eliminates every key that can be. `stepAt(key)` gives a step, or undefined where the chain stops. What remains are
 * those stops, and one key of each recurrent class, whose step is then a round trip through the class.
 * Returns the step from each start to what remains, and the round trips by key.
 */
export function reduce(starts, stepAt) {
  const steps = new Map();
  const keys = new Set(starts);
  for (const key of keys) {
    const step = stepAt(key);
    if (step) steps.set(key, { ...step, to: new Map(step.to), marks: new Set(step.marks) });
    for (const next of step?.to.keys() ?? []) keys.add(next);
  }
  const fromStarts = starts.map((key) => stepOf(0, [{ key, probability: 1, marks: [] }]));
  for (const [key, step] of [...steps].reverse()) {
    const onward = untilLeaving(key, step);
    if (!onward) continue;
    steps.delete(key);
    for (const other of [...steps.values(), ...fromStarts]) {
      const probability = other.to.get(key);
      if (other.to.delete(key) && probability > 0) append(other, probability, onward);
    }
  }
  return { fromStarts, roundTrips: steps };
}

/** For two maps from key to step: one after the other. Rows are scaled back to 1, so rounding does not build up. */
function compose(first, second) {
  return new Map(
    [...first].map(([key, step]) => {
      const result = { ...step, to: new Map(), marks: new Set(step.marks) };
      const total = [...step.to.values()].reduce((sum, probability) => sum + probability);
      for (const [middle, probability] of step.to) append(result, probability / total, second.get(middle));
      return [key, result];
    }),
  );
}

/** A map from key to step, repeated `times` times, by squaring. */
export function power(kernel, times) {
  if (times === 1) return kernel;
  const half = power(kernel, Math.floor(times / 2));
  return times % 2 === 0 ? compose(half, half) : compose(compose(half, half), kernel);
}
