// Whether the order under way goes on, and which one follows it.
import type { Order } from './orders.js';
import type { Parts } from './parts.js';
import type { OrderDetails } from './ports.js';
import type { Run } from './run.js';
import { isOvertaken } from './site/interruption.js';
import type { Situation } from './status/situation.js';

/** The current order, if the run permits it. */
export function orderUnderWay(run: Run, { orders, jobs }: Parts): Order | undefined {
  const current = orders.current();
  if (!current || current.state !== run.mission?.state) return undefined;
  // Neither an errand nor a closure cuts a job short.
  return (run.isGuided && jobs.open?.step === current.step) || run.permits(current.action) ? current : undefined;
}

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
