import { LimitError } from '../util/errors.js';
import { withCommas } from '../util/text.js';

/** The largest model that Rondo takes. A map of this many cells needs about 2.6 GB before planning starts. */
export const MODEL_LIMITS = { states: 10_000_000, actions: 60_000_000, outcomes: 160_000_000 } as const;

export type ModelSize = Record<keyof typeof MODEL_LIMITS, number>;

/** Refuses a model by its counts alone, so call it before allocating. */
export function checkModelSize(
  size: Partial<ModelSize>,
  place: string,
  cure = 'Use a coarser or smaller model.',
  states: number = MODEL_LIMITS.states,
): void {
  const limits = { ...MODEL_LIMITS, states };
  for (const part of ['states', 'actions', 'outcomes'] as const) {
    const count = size[part] ?? 0;
    if (count > limits[part]) {
      const limit = withCommas(limits[part]);
      throw new LimitError(`${place}: ${withCommas(count)} ${part} are more than the limit of ${limit}. ${cure}`);
    }
  }
}
