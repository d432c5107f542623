// Of all the journeys that a task needs, the one that asks most of a budget.
import { holds, type Model } from '../../../model/model.js';
import { batteryAt, isRecharge, siteStateOf } from '../../../model/site-state.js';
import { keyOf } from '../../../model/states.js';
import { decode, newValuation } from '../../../site/variables/layout.js';
import { SiteScope } from '../../../site/variables/scope.js';
import { range } from '../../../util/arrays.js';
import type { Prepared } from '../../planner.js';
import { needsOf } from '../needs.js';
import { anyOf } from '../text/wording.js';
import { scaleOf, type TimeBudget } from './budgets.js';
import { JourneyFinder, type Purpose, type Refills } from './journey.js';
import type { FoundJourney } from './replay.js';

/** The needs of this many stages of the task are looked at. */
const MOST_STAGES = 64;

/** What refills a budget of `model`, told on the model in which nothing runs out. */
function refillsOf(model: Model, unlimited: Model, budget: TimeBudget): Refills {
  const { base, dynamics } = model.origin!;
  const { states, mdp } = unlimited;
  if (budget === 'battery') {
    const charges = range(mdp.choiceCost.length).map((choice) => +isRecharge(unlimited, choice));
    return (choice, state) => charges[choice] === 1 && keyOf(states, state) >= states.jobStride;
  }
  const reach = new SiteScope(base, dynamics).compile(dynamics.deadlines[budget].reach, 'bool');
  const values = newValuation(states);
  const isMet = range(mdp.stateCount).map((state) => {
    decode(states, keyOf(states, state), values);
    return reach(values);
  });
  return (_, state) => isMet[state] === 1;
}

/** What the task needs again and again. */
function errandsOf({ model, task, product, decomposition }: Prepared): Purpose[] {
  const { automaton, productStates } = product;
  const states = decomposition.accepting.flat().flatMap((component) => [...component.states]);
  const stages = [...new Set(states.map((state) => productStates.automatonState[state]))].slice(0, MOST_STAGES);
  const needs = stages.flatMap((stage) => needsOf(automaton, stage, task.propositions));
  return [...new Map(needs.map((need) => [anyOf(need), need]))].map(([name, need]) => ({
    name,
    holds: (state) => need.some((label) => holds(model, label, state)),
  }));
}

/** `prepared` is of the model in which nothing runs out. To refill one budget is an errand for the others. */
export function hardestJourney(
  model: Model,
  start: number,
  prepared: Prepared,
  budgets: readonly TimeBudget[],
): FoundJourney {
  const { dynamics } = model.origin!;
  const { battery, deadlines, variables, jobs } = dynamics;
  const { model: unlimited, product } = prepared;
  const chargers = jobs.flatMap(({ name, recharge }) => (recharge ? name : []));
  const refilling = (budget: TimeBudget): Purpose => {
    if (budget === 'battery') {
      return { name: anyOf(chargers), holds: (state) => chargers.some((job) => holds(unlimited, job, state)) };
    }
    const refills = refillsOf(model, unlimited, budget);
    return { name: deadlines[budget].reach.text, holds: (state) => refills(-1, state) };
  };
  const [errands, refillings] = [errandsOf(prepared), budgets.map(refilling)];
  const clocks = siteStateOf(model.states, start).digits.slice(variables.length + (battery ? 1 : 0));
  const journeys = budgets.map((budget, index): FoundJourney => {
    const used =
      budget === 'battery' ? (1 - batteryAt(model, start)) * battery!.lasts : clocks[budget] * deadlines[budget].step;
    const finder = new JourneyFinder(unlimited, product, refillsOf(model, unlimited, budget), budget === 'battery');
    const journey = finder.longest([...errands, ...refillings.toSpliced(index, 1)], used);
    return { ...journey, budget, share: journey.duration / scaleOf(dynamics, budget).all, unlimited, product, finder };
  });
  return journeys.reduce((hardest, journey) => (journey.share > hardest.share ? journey : hardest));
}
