import type { Model } from '../../model/model.js';
import { placeName, stateFinder } from '../../model/names.js';
import { placeOf, placesAlone } from '../../model/states.js';
import type { Point } from '../../util/geometry.js';
import { suggestion } from '../../util/suggest.js';

/** Finds the places that an operator means. */
export class PlaceFinder {
  private readonly findPlace: (name: string) => number;

  /** `model` is a model of places, and `findState` finds its states. */
  constructor(
    private readonly model: Model,
    private readonly findState: (name: string) => number,
  ) {
    const { variables, places } = model.states;
    this.findPlace = variables.length > 0 ? stateFinder(placesAlone(places)) : () => -1;
  }

  /** The place of this name, or that of the state of this name. -1 if there is none. */
  place(name: string): number {
    const state = this.findState(name);
    return state < 0 ? this.findPlace(name) : placeOf(this.model.states, state);
  }

  /** That place, and each that has a label of this name. */
  places(name: string): number[] {
    const { labels, states } = this.model;
    const labelled = Array.from(labels.get(name) ?? [], (state) => placeOf(states, state));
    return [...new Set([this.place(name), ...labelled])].filter((place) => place >= 0);
  }

  nameOf(place: number): string {
    return placeName(this.model.states.places, place);
  }

  /** The place that is nearest to a point, on the floor of the place `beside`. Undefined if none has a pose. */
  nearest({ x, y }: Point, beside: number): { place: number; metres: number } | undefined {
    const { poses = [], floors } = this.model;
    let [place, metres] = [-1, Infinity];
    for (let other = 0; 3 * other < poses.length; other++) {
      if (floors && floors.ofPlace[other] !== floors.ofPlace[beside]) continue;
      const away = Math.sqrt((poses[3 * other] - x) ** 2 + (poses[3 * other + 1] - y) ** 2);
      if (away < metres) [place, metres] = [other, away];
    }
    return place < 0 ? undefined : { place, metres };
  }

  /** The cure for a name that means no place. */
  cureFor(name: string): string {
    const { labels, states } = this.model;
    return suggestion(name, [...new Set([...labels.keys(), ...states.places.listed])]);
  }
}
