import { poseOf, type Model } from '../model/model.js';
import { distance, type Point } from '../util/geometry.js';

/** A robot is on a charger within so many metres of it, while it is slower than so many metres a second. */
const DOCKED = { reach: 0.3, speed: 0.2 };

interface Charger extends Point {
  /** The share of a full battery that it adds each second. */
  readonly rate: number;
}

/**
 * The battery of a simulated robot, with the mission's own figures. It goes by the robot's poses alone, and knows
 * nothing of the plan: it fills wherever the robot stands at the place of a job that recharges, and drains elsewhere.
 */
export class SimulatedBattery {
  /** From 0 to 1. */
  share = 1;
  private last?: Point & { readonly time: number };

  private constructor(
    private readonly lasts: number,
    private readonly lastsMetres: boolean,
    private readonly chargers: readonly Charger[],
  ) {}

  /** Undefined if the model has no battery. */
  static of({ origin, units }: Model): SimulatedBattery | undefined {
    if (!origin?.dynamics.battery) return undefined;
    const chargers = origin.dynamics.jobs.flatMap(({ states, recharge, cost, time = cost }) =>
      recharge
        ? [...states]
            .flatMap((place) => poseOf(origin.base, place) ?? [])
            .map(({ x, y }) => ({ x, y, rate: recharge / time }))
        : [],
    );
    return new SimulatedBattery(origin.dynamics.battery.lasts, (units?.duration ?? units?.cost) === 'm', chargers);
  }

  /** The robot is at `point` at this time, in seconds. */
  follow(point: Point, time: number): void {
    const { last } = this;
    this.last = { x: point.x, y: point.y, time };
    if (!last || time <= last.time) return;
    const [metres, seconds] = [distance(last, point), time - last.time];
    const near =
      metres < DOCKED.speed * seconds ? this.chargers.filter((at) => distance(at, point) <= DOCKED.reach) : [];
    const rate = near.reduce((most, charger) => Math.max(most, charger.rate), 0);
    const change = rate > 0 ? rate * seconds : -(this.lastsMetres ? metres : seconds) / this.lasts;
    this.share = Math.min(1, Math.max(0, this.share + change));
  }
}
