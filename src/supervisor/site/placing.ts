import { withNamesAsLabels } from '../../ltl/named-states.js';
import { holds, type Model } from '../../model/model.js';
import { stateOfSiteState } from '../../model/site-state.js';
import type { Plan } from '../../planner/plan.js';
import type { Barriers } from '../../site/closures/barriers.js';
import { loneState } from '../../site/variables/unfold.js';
import { isLikelyEnough } from '../../task/probability.js';
import type { PlanGround } from './homing.js';
import type { Atlas, Spot } from './spot.js';
import { standInFor, type StandIn } from './stand-in.js';

/** Finds the state of a plan's model in which a robot at a spot is to act, and what the task reads there. */
export class Placing implements PlanGround {
  /** The model, with a label for each place and comparison that the task names. */
  private readonly labelled: Model;

  constructor(
    private readonly atlas: Atlas,
    readonly model: Model,
    readonly plan: Plan,
    readonly barriers: Barriers,
    private readonly propositions: readonly string[],
    private readonly leastProbability: () => number,
  ) {
    this.labelled = withNamesAsLabels(model, propositions);
  }

  isSafe = (productState: number): boolean => {
    const chance = productState < 0 ? 0 : this.plan.probabilityAt[productState];
    return chance > 0 && isLikelyEnough(chance, this.leastProbability());
  };

  /** `productStateOf` says where in the plan a state would put the robot. The state is -1 if the model has none. */
  place(spot: Spot, productStateOf: (state: number) => number): StandIn {
    const { model, atlas } = this;
    if (!model.origin) return { state: atlas.findState(spot.state), lacksBattery: false, lateFor: [] };
    const site = atlas.siteOf(spot);
    const standIn = standInFor(model, site, (state) => this.isSafe(productStateOf(state)));
    return standIn ?? { state: stateOfSiteState(model, site), lacksBattery: false, lateFor: [] };
  }

  /** The task's propositions that hold in a state or, if that is -1, at the spot. */
  holding(state: number, spot: Spot): string[] {
    const { propositions } = this;
    if (state >= 0) return propositions.filter((name) => holds(this.labelled, name, state));
    const lone = withNamesAsLabels({ ...this.model, ...loneState(this.model, this.atlas.siteOf(spot)) }, propositions);
    return propositions.filter((name) => holds(lone, name, 0));
  }
}
