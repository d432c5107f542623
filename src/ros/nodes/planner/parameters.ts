import type { LearningSettings } from '../../../supervisor/learning.js';
import { nearest } from '../../../util/suggest.js';
import type { ParameterSpecs, ParameterValues } from '../../rcl/parameters.js';

export const PLANNER_PARAMETERS = {
  mission_file: { default: '', description: 'A mission to start with, instead of waiting for a model and a task.' },
  checkpoint_file: { default: '', description: 'Where to keep the progress of the task, to resume after a crash.' },
  action_timeout: {
    default: 60,
    min: 0,
    dynamic: true,
    description: 'Seconds after which an unanswered action is reported and sent again. 0: never.',
  },
  retry_blocked_after: {
    default: 10,
    min: 0,
    dynamic: true,
    description: 'Seconds for which an action that keeps failing is first closed. 0: none is ever closed.',
  },
  memory_limit_mb: {
    default: 0,
    integer: true,
    min: 0,
    dynamic: true,
    description: 'Planning is given up when the node holds more memory than this. 0: three quarters of all there is.',
  },
  learning: { default: false, description: 'Whether to estimate the probabilities from the outcomes that are seen.' },
  learning_file: { default: '', description: 'Where to keep the counts. Empty: beside checkpoint_file, if any.' },
  learning_prior_weight: {
    default: 10,
    min: 0.001,
    max: 1e9,
    description: 'How many observations of each action the given probabilities are worth.',
  },
  learning_threshold: {
    default: 0.02,
    min: 0,
    max: 1,
    description: 'How much probability must shift between the outcomes of one action before the node plans again.',
  },
  learning_exploration: {
    default: 30,
    min: 0,
    max: 1e9,
    description: 'About how many tries a promising action gets before it is judged by its record. 0: never explore.',
  },
} satisfies ParameterSpecs;

export type PlannerParameters = ParameterValues<typeof PLANNER_PARAMETERS>;

export function learningSettings(parameters: PlannerParameters): LearningSettings {
  const { learning_prior_weight, learning_threshold, learning_exploration } = parameters;
  return { priorWeight: learning_prior_weight, threshold: learning_threshold, exploration: learning_exploration };
}

/** ROS ignores unknown parameters, since a file may serve many nodes. But a slip in a name should be noticed. */
export function misspellings(given: Iterable<string>): string[] {
  const known = [...Object.keys(PLANNER_PARAMETERS), 'use_sim_time'];
  return [...given].flatMap((name) => {
    const meant = known.includes(name) ? undefined : nearest(name, known);
    return meant ? [`The unknown parameter "${name}" is ignored. Did you mean "${meant}"?`] : [];
  });
}
