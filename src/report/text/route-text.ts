import type { Position, Step } from '../../execution/route.js';
import { actionName, isJob, labelsAt, poseOf, type Model } from '../../model/model.js';
import { nameParts, nameWithoutValues, stateName, valuesOfState } from '../../model/names.js';
import { isStranded } from '../../model/site-state.js';
import { jobOf, placeOf } from '../../model/states.js';
import type { Plan } from '../../planner/plan.js';
import { counted, figure } from '../../util/words.js';

/** A route of up to this many steps is told in full, unless it is on a map, whose cells mean nothing to a reader. */
const FULL_ROUTE = 24;
const MAX_STOPS = 48;

/** Where the text of a route is best broken into lines. */
export const BEFORE_ARROW = / (?=\{?[─→])/;

/** A state's name without the battery and the clocks, which would differ at every step. */
function briefName({ states, origin }: Model, state: number): string {
  if (!origin) return stateName(states, state);
  const values = nameParts(states, state)
    .slice(1, 1 + origin.dynamics.variables.length)
    .filter(Boolean);
  return nameWithoutValues(states, state) + (values.length > 0 ? `[${values.join()}]` : '');
}

/** `17 (bay)` in a graph; `bay at (20.5, 4.25)` on a map. */
export function placeText(model: Model, state: number): string {
  const labels = labelsAt(model, state);
  const job = jobOf(model.states, state);
  const pose = model.grid && poseOf(model, state);
  if (pose) {
    const { x, y } = pose;
    const what = job ?? labels.join(', ');
    return `${what && `${what} at `}(${figure(Number(x.toFixed(2)))}, ${figure(Number(y.toFixed(2)))})`;
  }
  const name = briefName(model, state);
  const told = [name, job, ...nameParts(model.states, state)];
  const news = [valuesOfState(model.states, state) ?? [], labels.filter((label) => !told.includes(label))].flat();
  return news.length > 0 ? `${name} (${news.join(', ')})` : name;
}

/** The arrow of one step. It names the action unless the next state's name tells it. */
function arrow(model: Model, choice: number, next: number): string {
  const action = actionName(model, choice);
  const isPlain = action === `goto_${nameWithoutValues(model.states, next)}` || isJob(model, choice);
  return isPlain ? '→' : `─${action}→`;
}

/** Whether a state only marks where a roadmap's routes pass, which means nothing to a reader. */
function isBend(model: Model, state: number): boolean {
  const { roadmap, states, origin } = model;
  const place = placeOf(states, state);
  if (!roadmap || place === placeOf(states, model.initial) || isStranded(model, state)) return false;
  return !jobOf(states, state) && labelsAt(origin?.base ?? model, origin ? place : state).length === 0;
}

/** A step that is told, and how many times in a row it is taken. */
interface ToldStep extends Step {
  times: number;
}

/** Leaves out bends, and joins the steps that differ only in the battery or the clocks, as those of a long wait do. */
function toldSteps(model: Model, { productStates: { modelState } }: Plan, route: readonly Step[]): ToldStep[] {
  const wording = ({ choice, to }: Step): string =>
    `${actionName(model, choice)}\t${briefName(model, modelState[to.productState])}`;
  const steps: ToldStep[] = [];
  const bends = route.map(({ to }) => isBend(model, modelState[to.productState]));
  const hidesBends = bends.includes(false);
  route.forEach((step, index) => {
    const last = steps.at(-1);
    if (hidesBends && bends[index] && index < route.length - 1) return;
    if (model.origin && last && wording(last) === wording(step)) last.times++;
    else steps.push({ ...step, times: 1 });
  });
  return steps;
}

/** An arrow and where it leads, or a group of these, and the steps that it stands for. */
interface RoutePart {
  readonly text: string;
  readonly steps: number;
}

/** How often the `length` parts from `start` on come in a row. */
function repeatsAt(parts: readonly RoutePart[], start: number, length: number): number {
  let end = start + length;
  while (end < parts.length && parts[end].text === parts[end - length].text) end++;
  return Math.floor((end - start) / length);
}

/** Tells once each round of `length` parts that comes again at once: `{→ lab → dock} ×12`. */
function withRepeatsJoined(parts: readonly RoutePart[], length: number): RoutePart[] {
  const joined: RoutePart[] = [];
  for (let start = 0; start < parts.length;) {
    const times = repeatsAt(parts, start, length);
    const round = parts.slice(start, start + (times > 1 ? length : 1));
    const text = round.map((part) => part.text).join(' ');
    joined.push(times > 1 ? { text: `{${text}} ×${figure(times)}`, steps: times * stepsOf(round) } : parts[start]);
    start += times * round.length;
  }
  return joined;
}

function stepsOf(parts: readonly RoutePart[]): number {
  return parts.reduce((sum, { steps }) => sum + steps, 0);
}

/**
 * A route as a line of text. A long one names only the places where a proposition of the task starts to hold, and
 * with variables those of jobs and waits.
 */
export function routeText(model: Model, plan: Plan, route: readonly Step[]): string {
  const { modelState } = plan.productStates;
  const steps = toldSteps(model, plan, route);
  const holding = (productState: number): readonly string[] =>
    plan.automaton.letters[plan.letterOf[modelState[productState]]];
  const isFull = steps.length <= FULL_ROUTE && !model.grid;
  const placeAt = ({ productState }: Position): string => placeText(model, modelState[productState]);
  const parts: RoutePart[] = [];
  let told = 0;
  for (const [index, { from, choice, to, times }] of steps.entries()) {
    const isNews = holding(to.productState).some((name) => !holding(from.productState).includes(name));
    const isStop = isFull || isNews || (model.origin !== undefined && Boolean(model.choiceKind?.[choice]));
    const isLast = index === steps.length - 1;
    if (!isLast && !isStop) continue;
    const next = modelState[to.productState];
    const own = times > 1 ? `─${actionName(model, choice)} ×${figure(times)}→` : arrow(model, choice, next);
    const count = steps.slice(told, index + 1).reduce((sum, step) => sum + step.times, 0);
    parts.push({ text: `${index === told ? own : `─${counted(count, 'step')}→`} ${placeAt(to)}`, steps: count });
    told = index + 1;
  }
  // Rounds that differ only in the battery or the clocks read the same.
  let joined = parts;
  for (let length = 2; model.origin && length <= FULL_ROUTE; length++) joined = withRepeatsJoined(joined, length);
  const texts = joined.map(({ text }) => text);
  if (texts.length > MAX_STOPS) {
    const rest = counted(stepsOf(joined.slice(MAX_STOPS - 1)), 'step');
    texts.splice(MAX_STOPS - 1, Infinity, `─${rest}→ ${placeAt(route.at(-1)!.to)}`);
  }
  return [placeAt(route[0].from), ...texts].join(' ');
}
