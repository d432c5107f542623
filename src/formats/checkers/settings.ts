// What a mission may say about a model checker's file.
import type { TaskSpec } from '../../task/spec.js';
import { listOf, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Fields } from '../yaml/value.js';

export const CHECKER_KEYS = ['cost', 'dead_ends'];

/** The `cost` that makes each step cost 1, unless a reward structure has this name. */
export const COUNT_STEPS = 'steps';

/**
 * The index of the reward structure that gives the costs, or -1 if each step costs 1. Of two structures, it is the one
 * that does not give the `durations`.
 */
export function chooseRewards(names: readonly string[], settings: Fields, file: string, durations = -1): number {
  const value = settings.getName('cost');
  if (!value) {
    if (names.length <= 1) return names.length - 1;
    if (names.length === 2 && durations >= 0) return 1 - durations;
    settings.owner.error(
      `${file} has several reward structures: ${listOf(names)}. Choose one, as in "cost: ${names[0]}".`,
    );
    return -1;
  }
  const name = value.text() ?? COUNT_STEPS;
  if (!names.includes(name) && name !== COUNT_STEPS) {
    value.error(`${file} has no reward structure ${quote(name)}. ${suggestion(name, [...names, COUNT_STEPS])}`);
  }
  return names.indexOf(name);
}

/**
 * The index of the reward structure that the task's `per` names, or -1 if each step lasts 1. It is undefined if actions
 * last as long as they cost.
 */
export function chooseDurations(
  names: readonly string[],
  { per, places }: Partial<TaskSpec>,
  settings: Fields,
  file: string,
): number | undefined {
  if (!per) return undefined;
  if (names.includes(per) || per === COUNT_STEPS) return names.indexOf(per);
  if (per !== 'time') {
    const cure = suggestion(per, [...new Set([...names, COUNT_STEPS, 'time'])]);
    const place = places?.per ?? 'task';
    settings.owner.problems.error(`${place}: per: ${file} has no reward structure ${quote(per)}. ${cure}`);
  }
  return undefined;
}

/** Whether a state without choices gets a loop, as PRISM and Storm give it. */
export function loopsAtDeadEnds(settings: Fields, usual: 'avoid' | 'loop' = 'avoid'): boolean {
  return (settings.get('dead_ends')?.word(['avoid', 'loop']) ?? usual) === 'loop';
}

export const LOOP_ACTION = 'stay';

export function negativeDurationFault(duration: number): string | undefined {
  if (duration >= 0 && duration < Infinity) return undefined;
  return `its duration is ${duration}, but must be finite and at least 0. Choose other rewards for "per".`;
}

export function negativeCostFault(cost: number): string | undefined {
  if (cost >= 0 && cost < Infinity) return undefined;
  return `its cost is ${cost}, but must be finite and at least 0. Choose other rewards, or "cost: ${COUNT_STEPS}".`;
}
