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

/** The state after a job offers all the jobs of its place again, so n jobs in one place make n² such actions. */
export const MOST_JOBS_AFTER_JOBS = 25_000_000;

/** `crowd` says where the most jobs are, such as `7,000 jobs at "store"`. */
export function tooManyJobs(crowd: string, place: string): LimitError {
  return new LimitError(
    `${place}: there are ${crowd}, and each can follow each other. In all, that makes more than the limit of ` +
      `${withCommas(MOST_JOBS_AFTER_JOBS)} actions from one job to another. ` +
      'Join jobs that the task does not tell apart, or offer each in fewer states.',
  );
}

/** The most states that all labels together may cover, counting a state once for each of its labels. */
export const MOST_LABELLED = 200_000_000;

/** Refuses `labels` labels that cover at least `covered` states, counted so. */
export function checkLabelSize(covered: number, labels: number, place: string): void {
  if (covered <= MOST_LABELLED) return;
  throw new LimitError(
    `${place}: the ${withCommas(labels)} labels together cover more than the limit of ${withCommas(MOST_LABELLED)} ` +
      'states, counting a state once for each of its labels. Remove those that no task uses, or make them smaller.',
  );
}
