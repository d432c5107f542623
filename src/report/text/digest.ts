import { likeliestCircuit, likeliestDetour, reachedRecurrentPolicies } from '../../execution/route.js';
import type { Plan } from '../../planner/plan.js';
import { counted, figure, percent } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { freeCycleWarnings } from './free-cycles.js';
import { obligationNotes } from './obligations.js';
import { resultFacts, subjectResults } from './results-text.js';
import { routeText } from './route-text.js';
import { routeWarnings } from './warnings/route.js';
import { costText, rateText } from './units.js';
import { unevenNotes, visitFacts } from './visit-text.js';

/** A plan in words, for the terminal and the page alike. */
export interface Digest {
  readonly verdict: string;
  readonly facts: readonly (readonly [title: string, text: string])[];
  readonly explanation: string;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

const TOLD_POLICIES = 3;

/** A plan that costs more than this share above its lower bound is not called near optimal. */
const NEAR = 0.15;

/** Whether a plan with rare obligations deserves the words "near optimal". */
export function isNearBound(acpc: number, lowerBound: number): boolean {
  return acpc <= (1 + NEAR) * lowerBound * (1 + 1e-9);
}

function verdictOf({ model, task, plan, tour }: Subject): string {
  const cost = `cost ${rateText(model, task, plan.acpc)}`;
  const bound = costText(model, plan.lowerBound);
  // The paper's solver passes its own verdict, which may fall short of the true optimum.
  const better = plan.acpc > plan.lowerBound * (1 + 1e-6) ? ` The least possible is ${bound}.` : '';
  switch (plan.status) {
    case 'optimal':
      if (tour?.proven === false) return `Optimal for this order of the tour: ${cost}.`;
      return plan.certificate || !better ? `Optimal: ${cost}.` : `Optimal by the paper's test: ${cost}.${better}`;
    case 'near_optimal':
      if (isNearBound(plan.acpc, plan.lowerBound)) return `Near optimal: ${cost}. The lower bound is ${bound}.`;
      if (plan.lowerBound === 0) return `Feasible: ${cost}. The lower bound is ${bound}.`;
      return `Feasible: ${cost}, ${percent(plan.acpc / plan.lowerBound - 1)} above the lower bound of ${bound}.`;
    case 'not_optimal':
      return `Not optimal: the paper's algorithm stopped${Number.isFinite(plan.acpc) ? ` at ${cost}` : ''}.${better}`;
    case 'infeasible':
      return plan.probability === 0
        ? 'Infeasible: no policy can meet this task.'
        : `Infeasible: the best policy succeeds in ${percent(plan.probability)} of runs, ` +
            `and the mission asks for ${percent(task.spec.minProbability)}.`;
  }
}

function routeFacts({ model, task, plan }: Subject): [string, string][] {
  const reached = reachedRecurrentPolicies(plan);
  const facts = reached.slice(0, TOLD_POLICIES).flatMap((index, rank) => {
    const { probability, acpc, rare } = plan.policy.recurrentPolicies[index];
    const { approach, loop, cycles } = likeliestCircuit(model, plan, index);
    if (loop.length === 0) return [];
    const detour = rare ? likeliestDetour(model, plan, loop[0].from.productState) : [];
    const told: [string, string][] = [];
    if (reached.length > 1)
      told.push([`Outcome ${rank + 1}`, `${percent(probability)} of runs, ${rateText(model, task, acpc)}`]);
    if (approach.length > 0) told.push(['Way in', routeText(model, plan, approach)]);
    const length = cycles > 1 && !plan.durations ? `, which is ${cycles} cycles` : '';
    told.push([plan.durations ? 'Likeliest loop' : 'Likeliest cycle', routeText(model, plan, loop) + length]);
    if (detour.length > 0) told.push(['Detour', routeText(model, plan, detour)]);
    return told;
  });
  if (reached.length > TOLD_POLICIES) facts.push(['Other outcomes', figure(reached.length - TOLD_POLICIES)]);
  return facts;
}

function tourFacts({ tour }: Subject): [string, string][] {
  if (!tour) return [];
  const proof = tour.proven ? 'proven' : `not proven: another could save at most ${percent(tour.gap)}`;
  return [['Best order', `${tour.order.join(', ')} (${proof})`]];
}

function successOf({ probability }: Plan): string {
  return probability === 1
    ? 'certain'
    : `in ${percent(probability)} of runs; the costs are those of the runs that succeed`;
}

/** Under `per`, a model whose costs are its durations leaves nothing to choose. */
function flatCostNotes({ model, task, plan }: Subject): string[] {
  const { choiceCost } = model.mdp;
  if (plan.status === 'infeasible' || !plan.durations?.every((duration, choice) => duration === choiceCost[choice]))
    return [];
  return [
    `Each action costs just what it lasts, so with "per: ${task.spec.per}" every plan costs 1. Give some actions a ` +
      '"time" or a price, or leave out "per" to get the quickest cycle.',
  ];
}

/** The notes that are not about rare obligations. */
export function planNotes(subject: Subject): string[] {
  return [...unevenNotes(subject), ...flatCostNotes(subject)];
}

/** The warnings about the input, and then those about the route. */
export function planWarnings({ model, task, plan, warnings }: Subject): string[] {
  return [...warnings, ...routeWarnings(model, task, plan), ...freeCycleWarnings(model, plan)];
}

export function digestOf(subject: Subject): Digest {
  const { model, task, plan } = subject;
  const facts: [string, string][] = plan.durations ? [] : [['A cycle ends at', task.optimize]];
  if (plan.status !== 'infeasible')
    facts.push(
      ...tourFacts(subject),
      ['Success', successOf(plan)],
      ...resultFacts(model, subjectResults(subject)),
      ...routeFacts(subject),
      ...visitFacts(subject),
    );
  const { translate, product, solve } = plan.seconds;
  const productStateCount = figure(plan.productStates.modelState.length);
  const sizes = `${counted(model.mdp.stateCount, 'state')}, ${productStateCount} in the product with the task`;
  facts.push(
    ['Size', sizes],
    ['Planned in', `${(translate + product + solve + (subject.orderSeconds ?? 0)).toFixed(2)} s`],
  );
  return {
    verdict: verdictOf(subject),
    facts,
    explanation: subject.diagnosis?.text ?? '',
    notes: [...obligationNotes(model, task, plan), ...planNotes(subject)],
    warnings: planWarnings(subject),
  };
}
