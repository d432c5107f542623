// Whether the order under way goes on, and which one follows it.
import { choiceNamed } from '../model/choices.js';
import { durationOf } from '../model/model.js';
import type { Order } from './orders.js';
import { orderUnderWay, type Parts } from './parts.js';
import type { OrderDetails } from './ports.js';
import type { Run } from './run.js';
import { isOvertaken } from './site/interruption.js';
import type { Situation } from './status/situation.js';

/** Returns whether values that have changed were taken up. A job that has begun is always finished first. */
export function takeUpValues(parts: Parts, situation: Situation): boolean {
  const { replanner, jobs, site, dispatcher, tracker, orders } = parts;
  const { run } = replanner;
  if (!run?.model.origin || !run.covered() || jobs.open) return false;
  if (situation !== 'executing' && situation !== 'infeasible' && situation !== 'blocked') return false;
  const order = orderUnderWay(run, parts);
  if ((order && site.isSettling) || !isOvertaken(run, site, order, dispatcher.elapsed)) return false;
  tracker.stay(run);
  if (run.next()?.action !== order?.action) orders.withdraw();
  return true;
}

/** The order under way, or else a new one. The run must have a next action. */
export function nextOrder(run: Run, parts: Parts): { order: Order; details: OrderDetails } {
  let order = orderUnderWay(run, parts);
  if (!order) {
    const { action, cost } = run.next()!;
    order = parts.orders.issue(run.mission!.state, action, cost);
    parts.site.noteOrder();
  }
  return { order, details: run.detailsOf(order.action) };
}

/**
 * After a change of closures or errands, the robot turns to the run's own action, unless it is half way through its
 * order. An order that was held back gets a new step, and one that goes on is sent again: the way may have changed.
 */
export function reconsiderOrder(run: Run, { dispatcher, orders, jobs, steering }: Parts): void {
  const { standing, elapsed } = dispatcher;
  const { places, findState } = run.atlas;
  const choice = standing ? choiceNamed(places, findState(standing.state), standing.action) : -1;
  const turns =
    choice < 0 ||
    (!steering.errands.current && run.next()?.action !== standing?.action && elapsed < durationOf(places, choice) / 2);
  if (turns && !jobs.open) orders.withdraw();
  else dispatcher.askRepeat();
}
