// The step of a deadline's clock, where the mission gives none.
import { snapped, type Dynamics } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';

/** By how many clocks and batteries multiply one another: the ticks of a clock that has to round. */
const ROUNDED_TICKS = [200, 100, 40, 20];
/** A clock may have this many times as many ticks if that makes it exact. */
const WORTH_EXACTNESS = 5;

/**
 * The longest step of which `within` and all durations up to it are whole multiples, unless the clock would have too
 * many ticks. `scales` counts the mission's clocks and its battery.
 */
export function defaultStep(
  within: number,
  base: Model,
  { wait, rescue, jobs }: Pick<Dynamics, 'wait' | 'rescue' | 'jobs'>,
  scales: number,
): number {
  const times = [wait, rescue, ...jobs].flatMap((action) => (action ? (action.time ?? action.cost) : []));
  const durations = [...new Set(base.choiceDuration ?? base.mdp.choiceCost), ...times];
  const rounded = ROUNDED_TICKS[Math.min(scales, ROUNDED_TICKS.length) - 1];
  const shares = durations.map((duration) => duration / within).filter((share) => share < 1);
  for (let ticks = 1; ticks <= WORTH_EXACTNESS * rounded; ticks++) {
    if (shares.every((share) => Number.isInteger(snapped(share * ticks)))) return within / ticks;
  }
  return within / rounded;
}
