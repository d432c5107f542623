// The least capacity, time or number of levels with which a task can be met, by trying them.
import { snapped, type Dynamics } from '../../../model/dynamics.js';
import type { ModelOrigin } from '../../../model/model.js';
import { defaultStep } from '../../../site/variables/clock-step.js';
import { LimitError } from '../../../util/errors.js';
import type { TimeBudget, Trials } from './budgets.js';

/** The outcomes that one search may build. They take some ten seconds. */
const SPARE_WORK = 40_000_000;
const MOST_DOUBLINGS = 12;
const DIGITS = 4;

export interface LeastAmount {
  readonly enough: number;
  /** The most that was tried in vain, if the search was cut short. */
  readonly tooLittle?: number;
}

/** The dynamics with another `lasts` of the battery, or `within` of a deadline, as a mission would give them. */
export function withAmount({ base, dynamics }: ModelOrigin, budget: TimeBudget, amount: number): Dynamics {
  const { battery, deadlines } = dynamics;
  if (budget === 'battery') return { ...dynamics, battery: { ...battery!, lasts: amount } };
  const old = deadlines[budget];
  const step = old.scales === undefined ? old.step : defaultStep(amount, base, dynamics, old.scales);
  return { ...dynamics, deadlines: deadlines.with(budget, { ...old, within: amount, step }) };
}

/**
 * Doubles an amount that is too little until the task is met, and then bisects to four digits, or to `leastUnit`. What
 * it returns has been tried. It is at least `floor`, since less could do only by luck in rounding.
 */
export function leastAmount(
  trials: Trials,
  given: number,
  dynamicsWith: (amount: number) => Dynamics,
  { floor = 0, leastUnit = 0 },
): LeastAmount | undefined {
  const limit = trials.work + SPARE_WORK;
  const unitOf = (amount: number): number => Math.max(leastUnit, 10 ** (Math.floor(Math.log10(amount)) + 1 - DIGITS));
  const rounded = (amount: number): number => +(Math.round(amount / unitOf(amount)) * unitOf(amount)).toPrecision(12);
  let [tooLittle, enough] = [given, Infinity];
  try {
    if (floor > given) {
      tooLittle = rounded(Math.ceil(snapped(floor / unitOf(floor))) * unitOf(floor));
      if (trials.isMet(dynamicsWith(tooLittle))) return { enough: tooLittle };
    }
    const most = tooLittle * 2 ** MOST_DOUBLINGS;
    while (trials.work < limit && tooLittle < most) {
      const amount = rounded(enough === Infinity ? 2 * tooLittle : (tooLittle + enough) / 2);
      if (amount <= tooLittle || amount >= enough) return { enough };
      if (trials.isMet(dynamicsWith(amount))) enough = amount;
      else tooLittle = amount;
    }
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
  }
  return enough < Infinity ? { enough, tooLittle } : undefined;
}
