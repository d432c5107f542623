import { CYCLE_MARK, marksOn, stateAfter } from '../../automata/task-automaton.js';
import type { Step } from '../../execution/route.js';
import { printName } from '../../ltl/print.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import type { Task } from '../../task/task.js';
import { listed } from '../../util/words.js';

/** The propositions of the states that a loop enters, one list a step. */
function lettersOn(plan: Plan, loop: readonly Step[]): (readonly string[])[] {
  return loop.map(({ to }) => plan.automaton.letters[plan.letterOf[plan.productStates.modelState[to.productState]]]);
}

/** Where to go to earn a mark from the loop's stages, as a Boolean formula, if it is as simple as that. */
function placeOf({ automaton, productStates }: Plan, loop: readonly Step[], mark: number): string | undefined {
  const { letters, dead } = automaton;
  const stages = [...new Set(loop.map(({ from }) => productStates.automatonState[from.productState]))];
  const safe = (letter: number): number[] => stages.filter((stage) => !dead[stateAfter(automaton, stage, letter)]);
  const earns = (letter: number): boolean =>
    safe(letter).some((stage) => marksOn(automaton, stage, letter).includes(mark));
  const earning = letters.filter((_, letter) => earns(letter));
  const others = letters.filter((_, letter) => !earns(letter) && safe(letter).length > 0);
  const candidates = [...new Set(earning.flat())];
  const enough = candidates.filter((name) => !others.some((letter) => letter.includes(name)));
  const needed = candidates.filter((name) => earning.every((letter) => letter.includes(name)));
  const both = enough.find((name) => needed.includes(name));
  if (both !== undefined) return printName(both);
  const [names, operator] = needed.length > 0 ? [needed, ' & '] : [enough, ' | '];
  return names.map(printName).join(operator) || undefined;
}

/**
 * If a loop does nothing but end cycles, sitting at one place or dithering in and out of it, and so lacks the given
 * marks: what it does, and the round that the user probably wanted.
 */
export function idlingAdvice(
  model: Model,
  task: Task,
  plan: Plan,
  loop: readonly Step[],
  marks: readonly number[],
): string | undefined {
  const letters = lettersOn(plan, loop);
  const atEnds = letters.filter((_, index) => loop[index].marks.includes(CYCLE_MARK));
  const here = atEnds[0].filter((name) => atEnds.every((letter) => letter.includes(name)));
  const wanted = marks.map((mark) => placeOf(plan, loop, mark));
  const isIdle = here.length > 0 && letters.every((letter) => letter.every((name) => here.includes(name)));
  if (!isIdle || wanted.includes(undefined)) return undefined;

  const home = placeOf(plan, loop, CYCLE_MARK);
  const place = home === undefined || home.includes('|') ? here.map(printName).join(' & ') : home;
  const stops = [...new Set([place, ...(wanted as string[])])];
  const sits = new Set(loop.map(({ to }) => plan.productStates.modelState[to.productState])).size === 1;
  const leaves = atEnds.length < loop.length;
  let habit = leaves ? `only steps in and out of ${place}` : `${sits ? 'sits at' : 'stays within'} ${place}`;
  if (here.some((name) => model.states.jobs.includes(name))) habit = `only repeats ${place}`;
  const anyOrder = stops.length > 2 ? ' round_any_order leaves the order to Rondo.' : '';
  return (
    `The rest of the time the robot ${habit}, because each step into ${task.optimize} counts as a cycle. ` +
    `If a cycle should take in ${listed(stops)}, set "optimize: round(${stops.join(', ')})", ` +
    `or write "patrol(${stops.join(', ')})" in the formula and leave optimize out.${anyOrder}`
  );
}
