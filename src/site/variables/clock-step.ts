// The step of a deadline's clock, where the mission gives none.
import { snapped } from '../../model/dynamics.js';

/** By how many clocks and batteries multiply one another: the ticks of a clock that has to round. */
const ROUNDED_TICKS = [200, 100, 40, 20];
/** A clock may have this many times as many ticks if that makes it exact. */
const WORTH_EXACTNESS = 5;

/**
 * The longest step of which `within` and all durations up to it are whole multiples, unless the clock would have too
 * many ticks. `scales` counts the mission's clocks and its battery.
 */
export function defaultStep(within: number, durations: Iterable<number>, scales: number): number {
  const rounded = ROUNDED_TICKS[Math.min(scales, ROUNDED_TICKS.length) - 1];
  const shares = [...new Set(durations)].map((duration) => duration / within).filter((share) => share < 1);
  for (let ticks = 1; ticks <= WORTH_EXACTNESS * rounded; ticks++) {
    if (shares.every((share) => Number.isInteger(snapped(share * ticks)))) return within / ticks;
  }
  return within / rounded;
}
