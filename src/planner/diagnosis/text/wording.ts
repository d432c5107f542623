// Puts a defeat into the user's words.
import type { Acceptance } from '../../../automata/task-automaton.js';
import { printName, shortened } from '../../../ltl/print.js';
import { actionName, intendedState, type Model } from '../../../model/model.js';
import { stateName } from '../../../model/names.js';
import { TaskMonitor } from '../../../task/monitor.js';
import type { Task } from '../../../task/task.js';
import { quote, withCommas } from '../../../util/text.js';
import type { Defeat, PathStep } from '../defeat.js';
import type { Need } from '../needs.js';
import type { FailedProduct } from '../obstacles.js';

/** A longer path shows only this many steps around each that matters. */
const WHOLE_PATH = 10;
const CONTEXT = 2;

/** A defeat, with all that is needed to tell it. */
export interface DefeatStory extends FailedProduct, Defeat {
  /** The conflicting conjuncts alone. */
  readonly task: Task;
}

export const nameOf = ({ model }: FailedProduct, state: number): string => quote(stateName(model.states, state));
export const anyOf = (need: Need): string => need.map(printName).join(' or ');
export const lastState = ({ path }: Defeat): number => path[path.length - 1].state;

/** A probability that does not round to 1 unless it is 1. */
export function odds(probability: number): string {
  let digits = 4;
  while (probability < 1 && digits < 17 && Number(probability.toPrecision(digits)) === 1) digits++;
  return String(Number(probability.toPrecision(digits)));
}

/** The labels of the conflict that hold in a state. */
export function labelsAt({ product, labels }: FailedProduct, state: number): string[] {
  return product.automaton.letters[product.letterOf[state]].filter((label) => labels.includes(label));
}

/** The conjunct that the path breaks. `ignored` is taken off its last state. */
export function brokenBy(story: DefeatStory, ignored?: string): string | undefined {
  const monitor = new TaskMonitor(story.task);
  const word = story.path.map(({ state }) => labelsAt(story, state));
  word.push((word.pop() as string[]).filter((label) => label !== ignored));
  return monitor.broken(word.reduce((progress, holding) => monitor.step(progress, holding), monitor.start));
}

export function oddsText(probability: number, { spec }: Task): string {
  return probability > 0
    ? `The best policy meets the task with probability ${odds(probability)}, and ${spec.minProbability} is required.`
    : 'The best probability of meeting the task is 0.';
}

export function pathLines(story: DefeatStory): string[] {
  return stepLines(story.model, story.path, story.unlucky, (state) => labelsAt(story, state));
}

/** One indented line for each step of a path. A long one shows only its ends, and the step that was `unlucky`. */
export function stepLines(
  model: Model,
  path: readonly PathStep[],
  unlucky?: number,
  labelsOf: (state: number) => string[] = () => [],
): string[] {
  const place = (state: number): string => {
    const labels = labelsOf(state).map(printName).join(', ');
    return quote(stateName(model.states, state)) + (labels && ` (${labels})`);
  };
  const line = (step: number): string => {
    const { state, probability } = path[step];
    if (step === 0) return `start in ${place(state)}`;
    const before = path[step - 1];
    const action = quote(actionName(model, before.choice));
    const meant = step !== unlucky && intendedState(model, before.state, before.choice) === state;
    const verb = state === before.state ? 'leaves the robot in' : 'leads to';
    const chance = meant || probability === 1 ? '' : `, with probability ${odds(probability)}`;
    return `${action} ${verb} ${place(state)}${chance}`;
  };
  const matters = (step: number): boolean =>
    path.length <= WHOLE_PATH || [0, unlucky ?? 0, path.length - 1].some((key) => Math.abs(step - key) <= CONTEXT);
  const lines: string[] = [];
  for (let step = 0, skipped = 0; step < path.length; step++) {
    if (!matters(step) && (skipped > 0 || !matters(step + 1))) skipped++;
    else {
      lines.push(...(skipped > 0 ? [`... ${withCommas(skipped)} more steps ...`] : []), line(step));
      skipped = 0;
    }
  }
  return lines.map((text) => `  ${text}`);
}

function finMarks(acceptance: Acceptance): number[] {
  if ('parts' in acceptance) return acceptance.parts.flatMap(finMarks);
  return acceptance.op === 'fin' ? [acceptance.mark] : [];
}

/** What the end of the path means. */
export function obstacleText(story: DefeatStory): string {
  const { obstacle, path, product } = story;
  const last = nameOf(story, lastState(story));
  const broken = (): string => shortened(brokenBy(story) ?? 'the task');
  switch (obstacle.kind) {
    case 'broken':
      if (path.length === 1) return `The robot starts in ${last}, and that already breaks ${broken()}.`;
      return `That breaks ${broken()}${story.unlucky === undefined ? ', and no other route fares better' : ''}.`;
    case 'dead end':
      return `${last} is a dead end: it has no actions, and the robot must go on for ever.`;
    case 'no route':
      return (
        `The task needs ${anyOf(obstacle.need)}, ` +
        `but no route leads ${obstacle.oneWay ? 'back ' : ''}there from ${last}.`
      );
    case 'blocked':
      return (
        `That breaks ${broken()}. The task needs ${anyOf(obstacle.need)}, ` +
        `and every route there from ${nameOf(story, obstacle.from)} breaks it.`
      );
    case 'no loop':
      return (
        `No loop that the robot can reach from ${last} ` +
        `meets ${story.task.conjuncts.length > 1 ? 'them all' : 'it'}.`
      );
    case 'setback': {
      const { acceptance, markTexts } = product.automaton;
      const texts = new Set(
        obstacle.marks.filter((mark) => finMarks(acceptance).includes(mark)).map((mark) => markTexts[mark]),
      );
      if (texts.size === 0)
        return `From ${last} the robot cannot get back to where it was, and it fares no better there.`;
      return `That counts against ${shortened([...texts].join(' and '))}, which forgives such steps only if they stop.`;
    }
  }
}
