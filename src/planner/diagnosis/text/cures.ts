// What a user can do about a defeat.
import { printName } from '../../../ltl/print.js';
import { actionName, type Model } from '../../../model/model.js';
import { placeOf } from '../../../model/states.js';
import type { Task } from '../../../task/task.js';
import { quote } from '../../../util/text.js';
import { needsOf } from '../needs.js';
import { jobLines } from './jobs-cure.js';
import { anyOf, brokenBy, labelsAt, lastState, nameOf, type DefeatStory } from './wording.js';

/** The places that should be jobs, if the path breaks the task only by being at one of them for a second time. */
function lingering(story: DefeatStory): { label: string; places: string[] } | undefined {
  const { model, product, path, obstacle } = story;
  if ((obstacle.kind !== 'broken' && obstacle.kind !== 'blocked') || brokenBy(story) === undefined) return undefined;
  const places = needsOf(product.automaton, product.automaton.initial, story.labels)
    .flat()
    .filter((label) => !model.states.jobs.includes(label));
  const earlier = new Set(path.slice(0, -1).flatMap(({ state }) => labelsAt(story, state)));
  const label = labelsAt(story, lastState(story)).find(
    (held) => places.includes(held) && earlier.has(held) && brokenBy(story, held) === undefined,
  );
  return label === undefined ? undefined : { label, places };
}

function jobsCure(story: DefeatStory, whole: Task, label: string, places: string[]): string {
  const name = printName(label);
  const reason =
    `${name} labels a place, so it holds at every step that the robot spends there, and the task reads each such ` +
    `step as a new ${name}. Use jobs: a job is an action at a place, and its name holds for one step only.`;
  if (!whole.spec.formula) return `${reason} Add them under "jobs" in the model, and name them in the automaton.`;
  return [reason, ...jobLines(story.model, whole, places)].join('\n');
}

/** Whether the robot would only have to wait: its place has moves, each with an `if`. */
function isShutIn({ origin, states }: Model, state: number): boolean {
  if (!origin || origin.dynamics.wait) return false;
  const { choiceStart } = origin.base.mdp;
  const place = placeOf(states, state);
  const guards = origin.dynamics.moves.choiceGuard.subarray(choiceStart[place], choiceStart[place + 1] ?? 0);
  return guards.length > 0 && !guards.includes(0);
}

function modelCure(story: DefeatStory): string {
  const { model, obstacle, path, unlucky } = story;
  const last = nameOf(story, lastState(story));
  if (obstacle.kind === 'dead end' && isShutIn(model, lastState(story))) {
    return 'Each way on has an "if" that is false. To let the robot wait, add "wait: <duration>" under "model".';
  }
  if (unlucky !== undefined) {
    const { state, choice } = path[unlucky - 1];
    const outcome = `${quote(actionName(model, choice))} in ${nameOf(story, state)}`;
    const change = model.grid
      ? 'With slip, a safe route needs room on both sides: shrink the region, ' +
        'lower cell_size or robot_radius, or set slip to 0'
      : `Give the robot a way without that risk, or remove the outcome of ${outcome} if it cannot really happen`;
    const recover = { 'dead end': `, or give ${last} an action`, 'no route': `, or add a way back from ${last}` };
    return `${change}${obstacle.kind === 'dead end' || obstacle.kind === 'no route' ? recover[obstacle.kind] : ''}.`;
  }
  switch (obstacle.kind) {
    case 'dead end':
      return `Give ${last} an action that leads on.`;
    case 'no route':
      return model.grid
        ? `Check that ${anyOf(obstacle.need)} is not walled in. A smaller cell_size or robot_radius opens narrow doors.`
        : `Add a route from ${last} to ${anyOf(obstacle.need)}, and check for edges that run one way only.`;
    case 'blocked':
      return `Open another route to ${anyOf(obstacle.need)}, move or shrink a label, or relax one of these demands.`;
    case 'broken':
      return path.length === 1
        ? 'Choose another initial state, or relax the task.'
        : 'Open another route, move a label, or relax the task.';
    default:
      return 'Add the missing steps, such as an action to wait in place, or relax the task.';
  }
}

/** The largest number of at most 3 significant digits, or of nines, that a probability reaches. */
function attainable(probability: number): number {
  const nines = Math.floor(-Math.log10(1 - probability));
  const digits = Math.min(15, Math.max(3, nines));
  const rounded = Number(probability.toPrecision(digits));
  const unit = 10 ** (Math.floor(Math.log10(probability)) + 1 - digits);
  return rounded <= probability ? rounded : Number((rounded - unit).toPrecision(digits));
}

/** Lines to put after a cure, if the task has any chance. */
export function acceptRiskText(probability: number): string {
  if (probability === 0) return '';
  return `\nOr accept the risk, with this line under "task":\n  min_probability: ${attainable(probability)}`;
}

/** `whole` is the user's whole task, and `probability` its best. */
export function cureText(story: DefeatStory, whole: Task, probability: number): string {
  const found = lingering(story);
  const cure = found ? jobsCure(story, whole, found.label, found.places) : modelCure(story);
  return cure + acceptRiskText(probability);
}
