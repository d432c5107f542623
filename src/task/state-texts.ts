import { stateAfter, type TaskAutomaton } from '../automata/task-automaton.js';
import { printName } from '../ltl/print.js';
import { TaskMonitor, type Progress } from './monitor.js';
import type { Conjunct, Task } from './task.js';

/** Nobody reads more states than this, so the rest get numbers. */
const MOST_DESCRIBED = 2_000;
/** A large task has fewer described, so that the sum of their `weightOf` stays below this. */
const MOST_WEIGHT = 200_000;

/** Roughly the time that the monitor takes for one new step of a conjunct. */
function weightOf(conjunct: Conjunct): number {
  return 'ltl' in conjunct ? conjunct.ltl.size * (1 + conjunct.ltl.depth / 50) : 1;
}

/**
 * Describes each state by what is left of the task after a shortest word that leads to it. States that this does not
 * tell apart are told apart by that word's last letter. `starts` pairs states with their progress, if it is not fresh.
 */
export function stateTexts(
  task: Task,
  { letters, next, dead }: Pick<TaskAutomaton, 'letters' | 'next' | 'dead'>,
  starts: readonly (readonly [number, Progress?])[],
): string[] {
  const monitor = new TaskMonitor(task);
  const weight = task.conjuncts.reduce((sum, conjunct) => sum + weightOf(conjunct), 0);
  const most = Math.min(MOST_DESCRIBED, MOST_WEIGHT / weight);
  const reached = new Map<number, { progress: Progress; letter?: readonly string[] }>();
  for (const [start, progress = monitor.start] of starts) {
    if (reached.has(start)) continue;
    reached.set(start, { progress });
    const queue = [start];
    for (const state of queue) {
      letters.forEach((letter, index) => {
        const to = stateAfter({ letters, next }, state, index);
        if (reached.has(to) || dead[to] || reached.size >= most) return;
        reached.set(to, { progress: monitor.step(reached.get(state)!.progress, letter), letter });
        queue.push(to);
      });
    }
  }
  const texts = Array.from(dead, (isDead, state): string => (isDead ? 'task broken' : `stage ${state}`));
  const used = new Set<string>();
  for (const [state, { progress, letter }] of reached) {
    if (dead[state]) continue;
    const text = monitor.describe(progress);
    texts[state] =
      used.has(text) && letter ? `${text}, after ${letter.map(printName).join(' & ') || 'no label'}` : text;
    used.add(text);
  }
  return texts;
}
