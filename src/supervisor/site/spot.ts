// Where the robot is, as the node knows it, and what that is in a model with variables.
import { snapped } from '../../model/dynamics.js';
import type { Model } from '../../model/model.js';
import { stateFinder } from '../../model/names.js';
import { variableKinds, type SiteState } from '../../model/site-state.js';
import { jobOf, placeOf } from '../../model/states.js';
import { PlaceFinder } from '../../site/closures/place-finder.js';
import { withoutValues } from '../../site/variables/places.js';

/** By the names of a model's variables: a number, 0 or 1, the battery's share, or the time on a deadline's clock. */
export type NamedValues = readonly (readonly [name: string, value: number])[];

/** It uses the user's names, so it outlives a model. */
export interface Spot {
  /** The robot's word for its state: `hall`, `store/pick`. */
  readonly state: string;
  /** Only for a model with variables. */
  readonly values?: NamedValues;
  /** Whether the task has gone on from the job that `state` names, while the robot stood there. */
  readonly isJobPast?: boolean;
  /** Whether the battery has been found lower than the model thought. */
  readonly isBelowModel?: boolean;
}

/** A share that has passed through a float32 may be this many levels short of the one that was meant. */
const LEVEL_SLACK = 1e-3;

/** Finds what robots name. */
export class Atlas {
  /** The model whose states are those that robots name. */
  readonly places: Model;
  /** A state of `places`, or -1. */
  readonly findState: (name: string) => number;
  private knownFinder?: PlaceFinder;

  constructor(readonly model: Model) {
    this.places = withoutValues(model);
    this.findState = stateFinder(this.places.states);
  }

  get finder(): PlaceFinder {
    return (this.knownFinder ??= new PlaceFinder(this.places, this.findState));
  }

  /** The spot's state must be known. A battery is rounded down and a clock up, as the plan's worst case is. */
  siteOf({ state: name, values, isJobPast }: Spot): SiteState {
    const { dynamics } = this.model.origin!;
    const { variables, battery, deadlines } = dynamics;
    const given = new Map(values);
    const firstClock = variableKinds(dynamics).length - deadlines.length;
    const digits = this.model.states.variables.map(({ name, values: { length } }, slot) => {
      const value = given.get(name);
      const rule = variables.at(slot);
      if (rule)
        return (value !== undefined && value >= rule.low && value <= rule.high ? value : rule.initial) - rule.low;
      if (slot < firstClock) return Math.max(0, Math.floor((value ?? 1) * battery!.levels + LEVEL_SLACK));
      return Math.min(length - 1, Math.ceil(snapped((value ?? 0) / deadlines[slot - firstClock].step)));
    });
    const { states } = this.places;
    const state = this.findState(name);
    return { place: placeOf(states, state), job: isJobPast ? undefined : jobOf(states, state), digits };
  }
}

const atlases = new WeakMap<Model, Atlas>();

export function atlasOf(model: Model): Atlas {
  if (!atlases.has(model)) atlases.set(model, new Atlas(model));
  return atlases.get(model)!;
}
