// Whether values that have changed since the robot's last step call for a new look at what it should do.
import { isDeepStrictEqual } from 'node:util';
import { choiceNamed } from '../../model/choices.js';
import { BATTERY } from '../../model/dynamics.js';
import { CHOICE_KIND } from '../../model/model.js';
import type { Order } from '../orders.js';
import type { Run } from '../run.js';
import type { SiteValues } from './site-values.js';
import { statesAlike } from './stand-in.js';

/**
 * Between orders any change counts. A wait ends on a change of any variable. Other actions go on unless the battery has
 * dropped or their condition has failed. `elapsed` is how long the robot has had the order, in seconds.
 */
export function isOvertaken(run: Run, site: SiteValues, order: Order | undefined, elapsed: number): boolean {
  const { mission, model, atlas } = run;
  const { rules } = site;
  if (!mission || !model.origin || !rules) return false;
  const then = atlas.siteOf(mission);
  const now = atlas.siteOf({ ...mission, values: site.values() });
  if (!order) return !isDeepStrictEqual(now.digits, then.digits);
  const { variables, battery } = model.origin.dynamics;
  const choice = choiceNamed(atlas.places, atlas.findState(order.state), order.action);
  const kind = atlas.places.choiceKind![choice];
  const duration = rules.durationOf(order.state, order.action);
  const share = new Map(mission.values).get(BATTERY) ?? 1;
  if (battery && site.gauge.hasDropped(share, duration / battery.lasts)) return true;
  // A job's own effect may be reported before its end is.
  const own = kind === CHOICE_KIND.job ? rules.variablesSetBy(order.action) : [];
  const digits = then.digits.map((digit, slot) =>
    slot < variables.length && !own.includes(variables[slot].name) ? now.digits[slot] : digit,
  );
  if (isDeepStrictEqual(digits, then.digits)) return false;
  if (kind === CHOICE_KIND.wait) return true;
  // Late in a move, a door that shuts is more likely behind the robot than ahead.
  if (kind === CHOICE_KIND.move && elapsed > duration / 2) return false;
  return !statesAlike(model, { ...then, digits }).some((state) => choiceNamed(model, state, order.action) >= 0);
}
