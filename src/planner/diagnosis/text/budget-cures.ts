// What a user can do about a battery or a deadline that runs out. Each figure has been tried.
import type { Dynamics } from '../../../model/dynamics.js';
import { InputError } from '../../../util/errors.js';
import { attempt } from '../../../util/problems.js';
import type { Model, ModelOrigin } from '../../../model/model.js';
import { budgetsOf, isRounded, withOnly, type Budget, type Trials } from '../budget/budgets.js';
import { leastAmount, withAmount, type LeastAmount } from '../budget/least.js';
import type { FoundJourney } from '../budget/replay.js';
import { budgetName, RESCUE_LINE } from './budget-text.js';

/** A battery this many times as large loses at most one level at each step. */
const AMPLE = 1e6;
const FINER = 4;
/** With fewer levels than this for its longest journey, a plan rests on luck in rounding. */
const LEVELS_A_JOURNEY = 20;

function amountText(key: string, whose: string, { enough, tooLittle }: LeastAmount): string {
  if (tooLittle === undefined) return `The least that would do for ${whose} is "${key}: ${enough}".`;
  return `For ${whose}, "${key}: ${enough}" would do, and ${tooLittle} would not.`;
}

/** `share` is how many times as large it must be at least. */
function batteryCure(origin: ModelOrigin, trials: Trials, share: number): string {
  const { dynamics } = origin;
  const battery = dynamics.battery!;
  const withLasts = (lasts: number): Dynamics => withAmount(origin, 'battery', lasts);
  if (trials.isMet(withLasts(AMPLE * battery.lasts))) {
    const least = leastAmount(trials, battery.lasts, withLasts, { floor: share * battery.lasts });
    return least ? amountText('lasts', 'the battery', least) : 'A battery that lasts much longer would do.';
  }
  const withLevels = (levels: number): Dynamics => ({ ...dynamics, battery: { ...battery, levels } });
  const levels =
    share > 0 && share < 1
      ? leastAmount(trials, battery.levels, withLevels, { leastUnit: 1, floor: LEVELS_A_JOURNEY / share })
      : undefined;
  const cause = `With ${battery.levels} "levels" no battery would do, since each step may use up a whole level.`;
  const cure = levels ? `With "levels: ${levels.enough}" this one does.` : 'Give it more, and a longer "lasts".';
  return `${cause} ${cure}`;
}

function deadlineCure(origin: ModelOrigin, trials: Trials, index: number, floor: number): string {
  const name = budgetName(origin.dynamics, index);
  const withWithin = (within: number): Dynamics => withAmount(origin, index, within);
  const least = leastAmount(trials, origin.dynamics.deadlines[index].within, withWithin, { floor });
  return least ? amountText('within', name, least) : `Give ${name} a longer "within", or a finer "step".`;
}

/** What it would take to keep a budget, if the rest of the mission stays as it is. */
function amountCure(
  { origin }: Model,
  trials: Trials,
  { budget, share, duration }: FoundJourney,
  culprits: Budget[],
): string {
  const { base, dynamics } = origin!;
  const all = budgetsOf(dynamics);
  const isOnlyFault =
    all.length === culprits.length ||
    trials.isMet(
      withOnly(
        dynamics,
        all.filter((other) => other !== budget),
      ),
    );
  const context = { base, dynamics: withOnly(dynamics, isOnlyFault ? all : culprits) };
  const cure =
    budget === 'battery' ? batteryCure(context, trials, share) : deadlineCure(context, trials, budget, duration);
  return isOnlyFault ? cure : `${cure} The task then still fails, for another reason.`;
}

function noAmountCure({ origin }: Model, { finder, budget }: FoundJourney): string {
  const { jobs } = origin!.dynamics;
  if (budget !== 'battery') return 'So no "within" is long enough.';
  if (finder.canRefill) return 'So no battery is large enough.';
  return jobs.some(({ recharge }) => recharge)
    ? 'Check the "at" and the "if" of the job that recharges, and the routes to it.'
    : 'Add a job that charges, such as "charge: { at: dock, cost: 600, recharge: 0.2 }".';
}

/** Safety rests on the worst rounding, which can be all that defeats a journey that fits. */
function finerCure(model: Model, trials: Trials, journey: FoundJourney, culprits: Budget[]): string[] {
  const { dynamics } = model.origin!;
  const { battery } = dynamics;
  if (journey.share > 1 || !battery || !culprits.includes('battery') || !isRounded(model, 'battery')) return [];
  const levels = FINER * battery.levels;
  if (attempt(() => trials.isMet({ ...dynamics, battery: { ...battery, levels } })) !== true) return [];
  return [
    `At worst, each step is rounded up to whole levels of the battery. With "levels: ${levels}" the task is met.`,
  ];
}

export function budgetCures(model: Model, trials: Trials, journey: FoundJourney, culprits: Budget[]): string {
  const { dynamics } = model.origin!;
  const budgets = culprits.filter((culprit) => culprit !== 'risk');
  // A trial may pass a limit.
  const amount = attempt(() =>
    journey.duration === Infinity ? noAmountCure(model, journey) : amountCure(model, trials, journey, culprits),
  );
  const prices = budgets.flatMap((budget) => {
    if (budget !== 'battery') {
      const name = budgetName(dynamics, budget);
      return `To put a price on being late, add "late: <cost for each unit of time>" to ${name}.`;
    }
    return dynamics.rescue ? [] : `To put a price on running flat, add this under "model":\n${RESCUE_LINE}`;
  });
  return [
    amount instanceof InputError ? `Give ${budgetName(dynamics, journey.budget)} more room.` : amount,
    ...finerCure(model, trials, journey, culprits),
    ...prices,
  ].join('\n');
}
