// What a mission may say about a model checker's file.
import { listOf, suggestion } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import type { Fields } from '../yaml/value.js';

export const CHECKER_KEYS = ['cost', 'dead_ends'];

/** The `cost` that makes each step cost 1, unless a reward structure has this name. */
export const COUNT_STEPS = 'steps';

/** The index of the reward structure that gives the costs, or -1 if each step costs 1. */
export function chooseRewards(names: readonly string[], settings: Fields, file: string): number {
  const value = settings.getName('cost');
  if (!value) {
    if (names.length <= 1) return names.length - 1;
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

/** Whether a state without choices gets a loop, as PRISM and Storm give it. */
export function loopsAtDeadEnds(settings: Fields): boolean {
  return settings.get('dead_ends')?.word(['avoid', 'loop']) === 'loop';
}

export const LOOP_ACTION = 'stay';

export function negativeCostFault(cost: number): string | undefined {
  if (cost >= 0 && cost < Infinity) return undefined;
  return `its cost is ${cost}, but must be finite and at least 0. Choose other rewards, or "cost: ${COUNT_STEPS}".`;
}
