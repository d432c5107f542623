// A real battery and a real clock do not keep to the levels that a plan reaches. So the robot acts as it would in the
// nearest state that the plan is safe in.
import type { Model } from '../../model/model.js';
import {
  firstStateFrom,
  keyOfSiteState,
  stateOfSiteState,
  variableKinds,
  type SiteState,
} from '../../model/site-state.js';
import { keyOf, valueOf } from '../../model/states.js';

export interface StandIn {
  readonly state: number;
  /** Whether it has more in its battery than the robot has. */
  readonly lacksBattery: boolean;
  /** The deadlines for which it has more time left than the robot has. */
  readonly lateFor: readonly number[];
}

/** The states that differ from `site` at most in the battery and the clocks. */
export function statesAlike(model: Model, site: SiteState): number[] {
  const { states, mdp, origin } = model;
  const kinds = variableKinds(origin!.dynamics);
  const isGauge = (slot: number): boolean => kinds[slot] === 'battery' || kinds[slot] === 'clock';
  const keyWith = (digit: (slot: number) => number): number =>
    keyOfSiteState(states, { ...site, digits: site.digits.map((own, slot) => (isGauge(slot) ? digit(slot) : own)) });
  const [first, last] = [keyWith(() => 0), keyWith((slot) => states.variables[slot].values.length - 1)];
  const spacing = Math.min(
    states.placeStride,
    ...states.variables.flatMap(({ stride }, slot) => (isGauge(slot) ? stride : [])),
  );
  const alike: number[] = [];
  for (let state = firstStateFrom(model, first); state < mdp.stateCount && keyOf(states, state) <= last; state++) {
    if ((keyOf(states, state) - first) % spacing === 0) alike.push(state);
  }
  return alike;
}

/** The same with a full battery, and every clock at 0. */
export function atItsBest({ origin }: Model, site: SiteState): SiteState {
  const { variables, battery } = origin!.dynamics;
  const best = (slot: number): number => (battery && slot === variables.length ? battery.levels : 0);
  return { ...site, digits: site.digits.map((digit, slot) => (slot < variables.length ? digit : best(slot))) };
}

/**
 * The safe state that is nearest to `site`. One that is no better off is preferred, since its plan is then safe for the
 * robot too. Failing that, the battery matters more than a deadline.
 */
export function standInFor(model: Model, site: SiteState, isSafe: (state: number) => boolean): StandIn | undefined {
  const exact = stateOfSiteState(model, site);
  if (exact >= 0 && isSafe(exact)) return { state: exact, lacksBattery: false, lateFor: [] };
  const { states, origin } = model;
  const { variables, battery, deadlines } = origin!.dynamics;
  const firstClock = states.variables.length - deadlines.length;
  const excess = (state: number, slot: number): number =>
    (valueOf(states, state, states.variables[slot]) - site.digits[slot]) / states.variables[slot].values.length;
  let best: { standIn: StandIn; rank: number[] } | undefined;
  for (const state of statesAlike(model, site).filter(isSafe)) {
    const charge = battery ? excess(state, variables.length) : 0;
    const times = deadlines.map((_, deadline) => excess(state, firstClock + deadline));
    const rank = [
      Math.max(0, charge),
      times.reduce((sum, time) => sum + Math.max(0, -time), 0),
      times.reduce((sum, time) => sum + Math.abs(time), Math.abs(charge)),
    ];
    const differs = rank.findIndex((value, index) => value !== best?.rank[index]);
    if (best && !(rank[differs] < best.rank[differs])) continue;
    const lateFor = times.flatMap((time, deadline) => (time < 0 ? deadline : []));
    best = { standIn: { state, lacksBattery: charge > 0, lateFor }, rank };
  }
  return best?.standIn;
}
