// Makes a journey again on a model whose budgets do run out, with the worst rounding, until one has.
import { choiceNamed } from '../../../model/choices.js';
import { actionName, type Model } from '../../../model/model.js';
import { isStranded, siteStateOf } from '../../../model/site-state.js';
import { range } from '../../../util/arrays.js';
import type { Product } from '../../product/product.js';
import type { PathStep } from '../defeat.js';
import { endOf, type WalkStep } from '../walks.js';
import type { TimeBudget } from './budgets.js';
import type { Journey, JourneyFinder } from './journey.js';

/** Steps of no duration can go on for ever. */
const MOST_STEPS_BACK = 20_000;

export interface Replay {
  readonly path: PathStep[];
  /** The choice of the unlimited model that a deadline ruled out after the path, if one did. */
  readonly tooLate?: number;
  readonly isDefeat: boolean;
}

/** A journey, with the model and the product that it was found on. */
export interface FoundJourney extends Journey {
  readonly budget: TimeBudget;
  /** Its duration, as a share of all that the budget has. */
  readonly share: number;
  readonly unlimited: Model;
  readonly product: Product;
  readonly finder: JourneyFinder;
}

/** The outcome that is the unlimited model's state `wanted`, with the least battery and the most on the clocks. */
function worstOutcome(model: Model, choice: number, unlimited: Model, wanted: number): number | undefined {
  const { outcomeStart, outcomeState } = model.mdp;
  const { variables, battery } = model.origin!.dynamics;
  const goal = siteStateOf(unlimited.states, wanted);
  const badness = (outcome: number): number => {
    const { place, job, digits } = siteStateOf(model.states, outcomeState[outcome]);
    if (variables.some((_, slot) => digits[slot] !== goal.digits[slot])) return -Infinity;
    if (isStranded(model, outcomeState[outcome])) return Infinity;
    if (place !== goal.place || job !== goal.job) return -Infinity;
    const spent = digits.slice(variables.length).map((digit, index) => (battery && index === 0 ? -digit : digit));
    return spent.reduce((sum, digit) => sum + digit, 0);
  };
  const outcomes = range(outcomeStart[choice + 1] - outcomeStart[choice]).map((index) => outcomeStart[choice] + index);
  const worst = outcomes.reduce((best, outcome) => (badness(outcome) > badness(best) ? outcome : best));
  return badness(worst) > -Infinity ? worst : undefined;
}

function* stepsOf({ wayOut, finder }: FoundJourney): Generator<WalkStep> {
  yield* wayOut;
  let step = finder.stepBack(endOf(wayOut, 0));
  for (let count = 0; step && count < MOST_STEPS_BACK; count++) {
    yield step;
    step = finder.isRefill(step.from, step.choice, step.to) ? undefined : finder.stepBack(step.to);
  }
}

export function replay(journey: FoundJourney, model: Model, start: number): Replay {
  const { unlimited, product, finder } = journey;
  const path: PathStep[] = [];
  let last: PathStep = { state: start, choice: -1, probability: 1 };
  for (const { from, choice: taken, to } of stepsOf(journey)) {
    const own = finder.modelChoice(from, taken);
    const choice = choiceNamed(model, last.state, actionName(unlimited, own));
    if (choice < 0) return { path: [...path, last], tooLate: own, isDefeat: true };
    const outcome = worstOutcome(model, choice, unlimited, product.productStates.modelState[to]);
    if (outcome === undefined) break;
    path.push({ ...last, choice });
    last = { state: model.mdp.outcomeState[outcome], choice: -1, probability: model.mdp.outcomeProbability[outcome] };
    if (isStranded(model, last.state)) return { path: [...path, last], isDefeat: true };
  }
  return { path: [...path, last], isDefeat: false };
}
