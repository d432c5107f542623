// What the robot lacks to keep to its plan, and how that is told.
import type { Position } from '../../execution/route.js';
import { outcomesOf } from '../../model/choices.js';
import { reserveLevel } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';
import { placeName } from '../../model/names.js';
import { isStranded, siteStateOf, type SiteState } from '../../model/site-state.js';
import { choiceOffset } from '../../planner/policy.js';
import { productStep } from '../../planner/product/product-states.js';
import { quote } from '../../util/text.js';
import { wayToCharger, type PlanGround, type WayToCharger } from './homing.js';
import { standInFor, type StandIn } from './stand-in.js';

export interface Shortfall {
  /** Present if the robot leaves the plan to charge. Without a `way`, no charger can be reached at all. */
  readonly battery?: { readonly share: number; readonly way?: WayToCharger };
  /** Whether no safe state has as little in its battery, so that the robot acts as if it had more. */
  readonly lacksBattery: boolean;
  /** The deadlines that may be missed. */
  readonly lateFor: readonly number[];
}

/** How many states `catchesUp` looks at. */
const MAX_LOOKAHEAD = 200;

/**
 * Whether a robot with `deficit` levels less than its stand-in can follow the plan all the same, since that leads it to
 * states that are safe at its own level. A plan knows only a full battery after a charge, and a real one may hold 97%.
 */
function catchesUp({ model, plan, isSafe }: PlanGround, { productState, memory }: Position, deficit: number): boolean {
  const { battery, variables } = model.origin!.dynamics;
  const slot = variables.length;
  const ahead = new Map([[productState, deficit]]);
  for (const [from, lacking] of ahead) {
    const choice = model.mdp.choiceStart[plan.productStates.modelState[from]] + choiceOffset(plan.policy, from, memory);
    const productStateOf = (state: number): number =>
      productStep(plan, plan.productStates.automatonState[from], state).productState;
    for (const state of outcomesOf(model.mdp, choice).filter((next) => !isStranded(model, next))) {
      const site = siteStateOf(model.states, state);
      const level = site.digits[slot] - lacking;
      if (level < reserveLevel(battery!) || ahead.size > MAX_LOOKAHEAD) return false;
      const standIn = standInFor(model, { ...site, digits: site.digits.with(slot, level) }, (next) =>
        isSafe(productStateOf(next)),
      );
      if (!standIn || (standIn.lacksBattery && ahead.has(productStateOf(standIn.state)))) return false;
      if (standIn.lacksBattery)
        ahead.set(productStateOf(standIn.state), siteStateOf(model.states, standIn.state).digits[slot] - level);
    }
  }
  return true;
}

/** `standIn` is at `position` in the plan. */
export function shortfallOf(
  ground: PlanGround,
  site: SiteState,
  { state, lacksBattery, lateFor }: StandIn,
  position: Position,
  isBelowModel = false,
): Shortfall {
  const { states, origin } = ground.model;
  const { battery, rescue, variables } = origin!.dynamics;
  if (!battery || !(lacksBattery || (rescue && isBelowModel))) return { lateFor, lacksBattery };
  const level = site.digits[variables.length];
  const way = wayToCharger(ground, site, position.productState);
  // With a rescue, a plan is safe at any level, and gives up a robot that cannot reach a charger above its reserve.
  const isGivenUp = way !== undefined && way.spareLevels < 0;
  const deficit = siteStateOf(states, state).digits[variables.length] - level;
  const leavesPlan = isGivenUp || (lacksBattery && !catchesUp(ground, position, deficit));
  return { lateFor, lacksBattery, battery: leavesPlan ? { share: level / battery.levels, way } : undefined };
}

/** An `alarm` needs a person, though the robot goes on. */
export function shortfallTexts(
  { states, origin }: Model,
  { battery, lateFor }: Shortfall,
): { readonly alarm?: string; readonly warnings: string[] } {
  const warnings = lateFor.map((deadline) => {
    const { reach, within } = origin!.dynamics.deadlines[deadline];
    const deadlineText = `The deadline to reach ${quote(reach.text)} within ${within}`;
    return `${deadlineText} may be missed, as the robot is behind its plan. It is on its way.`;
  });
  if (!battery) return { warnings };
  const { share, way } = battery;
  const low = `The battery is at ${+(100 * share).toFixed(1)}%`;
  if (!way) return { alarm: `${low}, and no way to a charger is open. Charge the robot.`, warnings };
  const charger = quote(placeName(states.places, way.charger));
  return way.isSure
    ? { warnings: [...warnings, `${low}, lower than planned. The robot goes to charge at ${charger}.`] }
    : {
        alarm: `${low}: no charger is sure to be reached above the reserve. The robot heads for ${charger}.`,
        warnings,
      };
}
