import { print } from '../../ltl/print.js';
import type { Model } from '../../model/model.js';
import { rearranged, withRound, type Round, type Task } from '../../task/task.js';
import { isProven, lengthOf } from '../../tour/distances.js';
import { planTask, type PlannerOptions } from '../planner.js';
import { withoutPer } from '../standstill.js';
import { Ground } from './ground.js';
import { TourLegs } from './legs.js';
import { bestOrder } from './order-search.js';

/** How long the best order is sought. The rest of a minute is left for the plan. */
const SEARCH_SECONDS = 50;

/** The order that was chosen for a tour. */
export interface TourOrder {
  /** Each site's name, or its formula. */
  readonly order: readonly string[];
  /** Whether no other fixed order is cheaper. */
  readonly proven: boolean;
  /** The most that another order could save, as a share of this one's cost. 0 if `proven`. */
  readonly gap: number;
}

export interface TourOptions extends PlannerOptions {
  /** An earlier answer's round, whose order is kept if it is as good as the best. */
  readonly earlier?: Round;
  readonly seconds?: number;
}

function inOrder(task: Task, order: readonly number[]): Task {
  return withRound(task, { ...rearranged(task.round, order), isTour: false });
}

/** The order of `other` as indices into the sites of `round`, if both have the same sites. */
function orderLike(round: Round, other: Round | undefined): number[] | undefined {
  const names = round.sites.map(print);
  const order = other?.sites.map((site) => names.indexOf(print(site))) ?? [];
  const isSame = order.length === names.length && new Set(order).size === names.length && !order.includes(-1);
  return isSame ? order : undefined;
}

/** A tour's task in the order of another round, if that has the same sites. */
export function orderedLike(task: Task, other: Round): Task | undefined {
  const order = orderLike(task.round, other);
  return order && inOrder(task, order);
}

/** The task with its tour, if it has one, as a round in the best order. One that cannot be met stays as it is. */
export function withBestOrder(model: Model, task: Task, options: TourOptions = {}): { task: Task; tour?: TourOrder } {
  const { from, earlier, onProgress, seconds = SEARCH_SECONDS } = options;
  const { sites, isTour } = task.round;
  if (!isTour) return { task };
  const deadline = performance.now() + 1000 * seconds;
  const tell = (): void => onProgress?.('ordering the tour', 0);
  const secondsLeft = (): number => (tell(), (deadline - performance.now()) / 1000);
  const answer = (order: readonly number[], gap: number): { task: Task; tour: TourOrder } => {
    const names = order.map((site) => (sites[site].op === 'name' ? sites[site].name : print(sites[site])));
    return { task: inOrder(task, order), tour: { order: names, proven: gap === 0, gap } };
  };
  const all = [...sites.keys()];
  const ground = new Ground(model, task, sites, from);
  if (!ground.canPatrol(all)) return { task };
  if (sites.length <= 2) return answer(all, 0);

  const habitats = ground.habitatsWith(all);
  const legs = new TourLegs(ground, habitats, sites.length);
  const distances = legs.distances(tell);
  const isExact = habitats.length === 1 && legs.gates.every((gates) => gates.length === 1);
  const perRound = withoutPer(task);
  const costOf = (order: readonly number[]): number =>
    isExact && legs.isAccurate
      ? lengthOf(distances, order)
      : planTask(model, inOrder(perRound, order), { from }).lowerBound;
  const best = bestOrder({ legs, distances, costOf, secondsLeft });
  const gap = isProven(best) ? 0 : 1 - best.bound / best.cost;
  const kept = orderLike(task.round, earlier);
  return answer(kept && costOf(kept) <= best.cost * (1 + 1e-9) ? kept : best.order, gap);
}
