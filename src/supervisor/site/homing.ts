// The way to a charger for a robot whose battery is lower than any plan foresaw.
import FlatQueue from 'flatqueue';
import { choiceNamed } from '../../model/choices.js';
import { reserveLevel, snapped } from '../../model/dynamics.js';
import { actionName, CHOICE_KIND, durationOf, intendedState, type Model } from '../../model/model.js';
import { isRecharge, siteStateOf, type SiteState } from '../../model/site-state.js';
import { placeOf } from '../../model/states.js';
import type { Plan } from '../../planner/plan.js';
import { productStep } from '../../planner/product/product-states.js';
import { isBarred, type Barriers } from '../../site/closures/barriers.js';
import { withoutValues } from '../../site/variables/places.js';
import { atItsBest, standInFor } from './stand-in.js';

export interface WayToCharger {
  /** The first step, as a choice of the model. */
  readonly choice: number;
  readonly charger: number;
  /** The levels that are left above the reserve there, if no move fails. */
  readonly spareLevels: number;
  /** Whether the robot is sure to get there above its reserve. */
  readonly isSure: boolean;
}

/** What the search needs of a run. */
export interface PlanGround {
  readonly model: Model;
  readonly plan: Plan;
  readonly barriers: Barriers;
  /** Whether the task can be met from a product state. */
  readonly isSafe: (productState: number) => boolean;
}

interface Label {
  readonly productState: number;
  /** The expected time to get here. */
  readonly time: number;
  /** The levels that it takes if no move fails, and the chance of that. */
  readonly levels: number;
  readonly chance: number;
  readonly first?: number;
}

/** Dijkstra's search over places, kept values and the task's stages. Calls and doors stay as they are. */
class Homing {
  private readonly places: Model;
  private readonly found = new Map<string, number>();

  constructor(
    private readonly ground: PlanGround,
    private readonly site: SiteState,
  ) {
    this.places = withoutValues(ground.model);
  }

  from(start: number): WayToCharger | undefined {
    const { model, plan } = this.ground;
    const { battery, variables } = model.origin!.dynamics;
    const queue = new FlatQueue<Label>();
    const settled = new Set<number>();
    queue.push({ productState: start, time: 0, levels: 0, chance: 1 }, 0);
    for (let label = queue.pop(); label; label = queue.pop()) {
      if (settled.has(label.productState)) continue;
      settled.add(label.productState);
      const state = plan.productStates.modelState[label.productState];
      for (let choice = model.mdp.choiceStart[state]; choice < model.mdp.choiceStart[state + 1]; choice++) {
        const next = this.after(label, state, choice);
        if (!next) continue;
        if (isRecharge(model, choice)) {
          const spareLevels = this.site.digits[variables.length] - label.levels - reserveLevel(battery!);
          const isSure = spareLevels >= 0 && label.chance === 1;
          return { choice: next.first!, charger: placeOf(model.states, state), spareLevels, isSure };
        }
        queue.push(next, next.time);
      }
    }
    return undefined;
  }

  /** Where a choice aims, unless any of its outcomes would break the task. */
  private after(label: Label, state: number, choice: number): Label | undefined {
    const { places } = this;
    const { model, plan, barriers } = this.ground;
    const { battery, rescue } = model.origin!.dynamics;
    if (model.choiceKind![choice] === CHOICE_KIND.wait || isBarred(barriers, model, state, choice)) return undefined;
    const here = siteStateOf(model.states, state);
    const aim = siteStateOf(model.states, intendedState(model, state, choice));
    const automatonState = plan.productStates.automatonState[label.productState];
    const own = choiceNamed(places, here.place, actionName(model, choice));
    const { outcomeStart, outcomeState, outcomeProbability } = places.mdp;
    let chance = 0;
    for (let outcome = outcomeStart[own]; outcome < outcomeStart[own + 1]; outcome++) {
      const place = placeOf(places.states, outcomeState[outcome]);
      const risk = this.riskOf(here.place, own, outcome);
      if (risk > 0 && !rescue) return undefined;
      if (outcomeState[outcome] === intendedState(places, here.place, own))
        chance = outcomeProbability[outcome] * (1 - risk);
      else if (this.enter(automatonState, { place, digits: here.digits }) < 0) return undefined;
    }
    const productState = chance > 0 ? this.enter(automatonState, aim) : -1;
    if (productState < 0) return undefined;
    const duration = durationOf(model, choice);
    const levels = Math.ceil(snapped((duration * battery!.levels) / battery!.lasts));
    return {
      productState,
      time: label.time + duration / chance,
      levels: label.levels + levels,
      chance: label.chance * chance,
      first: label.first ?? choice,
    };
  }

  /** `outcome` belongs to `choice` of the model of places. */
  private riskOf(place: number, choice: number, outcome: number): number {
    const { base, dynamics } = this.ground.model.origin!;
    const { mdp, choiceKind } = this.places;
    if (choiceKind![choice] !== CHOICE_KIND.move) return 0;
    const offset = outcome - mdp.outcomeStart[mdp.choiceStart[place]];
    return dynamics.moves.outcomeRisk?.[base.mdp.outcomeStart[base.mdp.choiceStart[place]] + offset] ?? 0;
  }

  /** The safe product state that stands for a site state with the robot's battery and no deadline near, or -1. */
  private enter(automatonState: number, entered: SiteState): number {
    const { model, plan, isSafe } = this.ground;
    const slot = model.origin!.dynamics.variables.length;
    const site = { ...entered, digits: atItsBest(model, entered).digits.with(slot, this.site.digits[slot]) };
    const key = JSON.stringify([automatonState, site.place, site.job, site.digits]);
    if (!this.found.has(key)) {
      const productStateOf = (state: number): number => productStep(plan, automatonState, state).productState;
      const standIn = standInFor(model, site, (state) => isSafe(productStateOf(state)));
      this.found.set(key, standIn ? productStateOf(standIn.state) : -1);
    }
    return this.found.get(key)!;
  }
}

/** The quickest way to a charger that keeps the task, for a robot at `site` that `productState` stands in for. */
export function wayToCharger(ground: PlanGround, site: SiteState, productState: number): WayToCharger | undefined {
  return new Homing(ground, site).from(productState);
}
