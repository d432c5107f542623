import type { Model } from '../model/model.js';
import type { Progress, TaskMonitor } from '../task/monitor.js';

/**
 * The labels of places whose entry alone would break a task. `holding` are the propositions that hold where the robot
 * is. Those that are no place's, such as a load, are taken to go on holding. A region that the robot is in is never
 * among them, since it must be able to leave.
 */
export function forbiddenLabels(
  monitor: TaskMonitor,
  progress: Progress,
  places: Model,
  propositions: readonly string[],
  holding: readonly string[],
): string[] {
  const carried = holding.filter((name) => !places.labels.has(name));
  const breaks = (labels: string[]): boolean => monitor.broken(monitor.step(progress, labels)) !== undefined;
  if (breaks(carried)) return [];
  const regions = propositions.filter((name) => places.labels.has(name) && !places.states.jobs.includes(name));
  return regions.filter((name) => !holding.includes(name) && breaks([...carried, name]));
}
