import { stronglyConnected } from '../../graph/components.js';
import { forEachEndingChoice } from '../estimate.js';
import type { Problem } from '../problem.js';

/** A layer has at least this share of the states. */
const LEAST_SHARE = 1 / 32;

/**
 * Sorts `order` into layers that depend only on earlier ones, as a task's stages do, and keeps the order within each.
 * Returns the ranks at which the layers end. A choice that can end is ignored, so a few states may look further ahead.
 */
export function sortIntoLayers(problem: Problem, order: Uint32Array): number[] {
  const allowed = problem.allowed.slice();
  forEachEndingChoice(problem, (choice) => (allowed[choice] = 0));
  const { count, componentOf } = stronglyConnected(problem.mdp, allowed);
  const sizes = new Uint32Array(count);
  for (const state of order) sizes[componentOf[state]]++;
  const layerOf = new Uint32Array(count);
  const next = [0];
  for (let component = 0, rank = 0; component < count; component++) {
    layerOf[component] = next.length - 1;
    rank += sizes[component];
    if (sizes[component] >= LEAST_SHARE * order.length) next.push(rank);
  }
  const ends = next.slice(1);
  for (const state of order.slice()) order[next[layerOf[componentOf[state]]]++] = state;
  return ends;
}
