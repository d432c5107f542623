import type { HeardOrder } from './goal-handle.js';

/**
 * The outcome to report of an action that has ended well without moving the robot. No pose shows it, so it is the
 * intended one only if a job server has answered for that, or it is what the action usually does. What chance may bring
 * besides, such as a call during a wait, is never reported. Undefined if every outcome is of that kind.
 */
export function observedOutcome(order: HeardOrder, stay: string, hasServer: boolean): string | undefined {
  const { action, intended, is_job, outcomes = [], probabilities = [] } = order;
  if (is_job || outcomes.length < 2) return intended;
  const isEffect = hasServer || probabilities[outcomes.indexOf(intended)] > 0.5;
  if (outcomes.includes(stay) && (action === 'wait' || !isEffect)) return stay;
  return isEffect ? intended : undefined;
}
