import type { Evaluate } from '../../expression/evaluator.js';
import { choiceNamed } from '../../model/choices.js';
import type { Dynamics, VariableRule } from '../../model/dynamics.js';
import { durationOf, type Model } from '../../model/model.js';
import { keyOfSiteState } from '../../model/site-state.js';
import { decode, newValuation } from '../../site/variables/layout.js';
import { SiteScope } from '../../site/variables/scope.js';
import { atlasOf, type Atlas, type Spot, type NamedValues } from './spot.js';

/** A mission's rules, applied to spots. They hold for any values, whether or not the plan reaches those. */
export class SiteRules {
  readonly dynamics: Dynamics;
  readonly atlas: Atlas;
  /** Per deadline: the name of its clock. */
  readonly clocks: readonly string[];
  /** Whether durations are seconds, so that time which really passes counts as well. They may be metres. */
  readonly countsSeconds: boolean;
  private readonly reaches: Evaluate[];
  private readonly sets: Map<string, (VariableRule & { evaluate: Evaluate })[]>;

  constructor(readonly model: Model) {
    const { base, dynamics } = model.origin!;
    const { variables, jobs, deadlines } = (this.dynamics = dynamics);
    const scope = new SiteScope(base, dynamics);
    this.atlas = atlasOf(model);
    this.clocks = model.states.variables
      .slice(model.states.variables.length - deadlines.length)
      .map(({ name }) => name);
    this.countsSeconds = base.units?.cost !== 'm';
    this.reaches = deadlines.map(({ reach }) => scope.compile(reach, 'bool'));
    this.sets = new Map(
      jobs.map(({ name, sets }) => [
        name,
        sets.map(({ variable, value }) => ({
          ...variables[variable],
          evaluate: scope.compile(value, variables[variable].isBoolean ? 'bool' : 'int'),
        })),
      ]),
    );
  }

  /** The share of the battery that one of the robot's seconds drains. */
  get drainRate(): number {
    const { battery } = this.dynamics;
    return battery && this.countsSeconds ? 1 / battery.lasts : 0;
  }

  /** The model's duration of an action in a state that a robot names, or 0 if there is no such action. */
  durationOf(state: string, action: string): number {
    const { places, findState } = this.atlas;
    const choice = choiceNamed(places, findState(state), action);
    return choice < 0 ? 0 : durationOf(places, choice);
  }

  /** The clocks of the deadlines that are met at a spot. */
  clocksMetAt(spot: Spot): string[] {
    if (this.clocks.length === 0) return [];
    const valuation = this.valuationOf(spot);
    return this.clocks.filter((_, deadline) => this.reaches[deadline](valuation));
  }

  variablesSetBy(job: string): string[] {
    return this.sets.get(job)?.map(({ name }) => name) ?? [];
  }

  /** The values that a job sets if it is done at a spot. One that was done unasked stops at the end of a range. */
  valuesSetBy(job: string, spot: Spot): NamedValues {
    const valuation = this.valuationOf(spot);
    return (
      this.sets
        .get(job)
        ?.map(({ name, low, high, evaluate }) => [name, Math.min(high, Math.max(low, evaluate(valuation)))]) ?? []
    );
  }

  private valuationOf(spot: Spot): Float64Array {
    const { states } = this.model;
    const valuation = newValuation(states);
    decode(states, keyOfSiteState(states, this.atlas.siteOf(spot)), valuation);
    return valuation;
  }
}
