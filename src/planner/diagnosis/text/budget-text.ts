// Puts a journey that is too long for the battery or a deadline into the user's words.
import type { Dynamics } from '../../../model/dynamics.js';
import { actionName, durationOf, type Model } from '../../../model/model.js';
import { quote } from '../../../util/text.js';
import { figure, listed } from '../../../util/words.js';
import { budgetsOf, isRounded, scaleOf, type Budget } from '../budget/budgets.js';
import type { FoundJourney, Replay } from '../budget/replay.js';
import { stepLines } from './wording.js';

export const RESCUE_LINE = '  rescue: { to: <place>, cost: <what it costs to fetch the robot> }';
export const RISK_CURE = `To put a price on being stranded by a zone's "risk", add this under "model":\n${RESCUE_LINE}`;

const NO_SINGLE_JOURNEY = 'No single journey is too long, but no order of them can be kept up for ever.';

export function budgetName({ deadlines }: Dynamics, budget: Budget): string {
  if (typeof budget === 'number') return `the deadline for ${quote(deadlines[budget].reach.text)}`;
  return budget === 'battery' ? 'the battery' : 'the "risk" of zones';
}

/** With no culprits, it says that the budgets are not the cause. */
export function blameText({ origin }: Model, culprits: readonly Budget[]): string {
  const names = (budgets: readonly Budget[]): string =>
    listed(budgets.map((budget) => budgetName(origin!.dynamics, budget)));
  if (culprits.length === 0) return `The task fails even without ${names(budgetsOf(origin!.dynamics))}.`;
  return culprits.length === 1
    ? `It could be met but for ${names(culprits)}.`
    : `It could be met with each of ${names(culprits)}, but not with them together.`;
}

function lengthText(model: Model, { errand, duration, finder, budget, share }: FoundJourney): string {
  const { dynamics } = model.origin!;
  const time = (value: number): string => [figure(value, 4), model.units?.duration].filter(Boolean).join(' ');
  const goal = budget === 'battery' ? 'a charge' : quote(dynamics.deadlines[budget].reach.text);
  if (!finder.canRefill) return `The robot cannot get to ${goal} at all.`;
  const way = errand ? `The way from ${goal} to ${errand.name} and back` : `The way from the start to ${goal}`;
  if (duration === Infinity) {
    return `${way} has no longest duration: chance can delay the robot again and again, or cut it off.`;
  }
  const { step, all } = scaleOf(dynamics, budget);
  const has = budget === 'battery' ? `the battery has ${time(all)} above its reserve` : `${time(all)} is allowed`;
  const rounding = ` At worst, each step is rounded up to a multiple of ${time(step)}.`;
  return `${way} takes ${time(duration)} or more, and ${has}.${share <= 1 && isRounded(model, budget) ? rounding : ''}`;
}

export function luckText(model: Model, journey: FoundJourney): string {
  const key = journey.budget === 'battery' ? 'lasts' : 'within';
  return (
    `A real robot cannot follow this plan. ${lengthText(model, journey)} The plan gets there only when durations ` +
    `happen to be rounded down. Raise "${key}" by at least ${Math.ceil(100 * (journey.share - 1))}%.`
  );
}

export function journeyText(model: Model, journey: FoundJourney, run: Replay): string {
  const length = lengthText(model, journey);
  if (!run.isDefeat) return journey.share > 1 ? length : NO_SINGLE_JOURNEY;
  const { unlimited } = journey;
  const next = (choice: number): string =>
    `${quote(actionName(unlimited, choice))} comes next and takes ${figure(durationOf(unlimited, choice), 4)}, ` +
    'which is too late.';
  const ending = run.tooLate === undefined ? 'The battery is then below its reserve.' : next(run.tooLate);
  return [`${length} For example:`, ...stepLines(model, run.path), ending].join('\n');
}
