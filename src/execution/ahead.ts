import { CHOICE_KIND, intendedState, poseOf, type Model } from '../model/model.js';
import { isDriven, polylineBetween } from '../model/polyline.js';
import type { Plan } from '../planner/plan.js';
import type { Pose } from '../util/geometry.js';
import { withHeadings } from '../util/polyline.js';
import { stepTo, type Position } from './route.js';

/** A message takes 60 microseconds for each pose, and one is sent with every order. */
const MAX_CORNERS = 200;

/**
 * The way from a position in a plan, if `first` is taken there, then what `onward` gives, and every move does what
 * it aims for. It ends at -1, before the first action that wheels cannot do, or where it would repeat itself. It has
 * each place and each corner between them. Each pose faces the next, and the last has its place's yaw.
 */
export function wayAhead(
  model: Model,
  plan: Plan,
  start: Position,
  first: number,
  onward: (position: Position) => number,
): Pose[] {
  let state = plan.productStates.modelState[start.productState];
  const line = polylineBetween(model, state, state);
  const seen = new Set<number>();
  for (let [position, choice] = [start, first]; choice >= 0 && line.length < MAX_CORNERS;) {
    const next = intendedState(model, state, choice);
    if ((model.choiceKind?.[choice] ?? CHOICE_KIND.move) !== CHOICE_KIND.move || !isDriven(model, state, next)) break;
    line.push(...polylineBetween(model, state, next).slice(1));
    seen.add(position.productState);
    position = stepTo(plan, position, choice, next).to;
    state = next;
    const goesOn = position.productState >= 0 && !seen.has(position.productState);
    choice = goesOn ? onward(position) : -1;
  }
  const poses = line.length > 1 ? withHeadings(line) : [];
  const yaw = poseOf(model, state)?.yaw ?? NaN;
  return poses.length === 0 || Number.isNaN(yaw) ? poses : poses.with(-1, { ...poses.at(-1)!, yaw });
}
