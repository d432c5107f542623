import { reconsiderOrder } from './next-order.js';
import type { Parts } from './parts.js';
import type { PlanEnding } from './replanner.js';
import type { Warnings } from './status/warnings.js';

/** Hands the mission to a plan that is ready, or else records why there is none. */
export function takeUpEnding(ending: PlanEnding, parts: Parts, warnings: Warnings): void {
  const { orders, site, recovery, gate, inputs, tracker, replanner } = parts;
  const { assignment, cause } = ending.pending;
  if ('run' in ending) {
    if (!ending.resumed) {
      orders.withdraw();
      site.stopClocks();
    }
    recovery.handOver({ guard: gate.isRestored(assignment.task.spec) });
    inputs.confirmWanted();
    tracker.release(ending.run);
    if (cause === 'closures') reconsiderOrder(ending.run, parts);
  } else if (cause === 'learning') {
    warnings.add('learning', `The plan was not updated with what has been learnt: ${ending.failure}`);
  } else if (assignment === replanner.run?.assignment) {
    replanner.giveUpAt(tracker.location, ending.failure);
  } else {
    inputs.refuseWanted(`The mission was rejected: ${ending.failure}`);
  }
}
