import { likeliestCircuit, likeliestDetour, reachedRecurrentPolicies, type Step } from '../../../execution/route.js';
import type { Model } from '../../../model/model.js';
import { crossesUnexplored } from '../../../model/polyline.js';
import type { Plan } from '../../../planner/plan.js';
import { placeText } from '../route-text.js';

/** Each recurrent policy costs a search, and a model can have one for every state. */
const MOST_SEARCHED = 8;

function likeliestSteps(model: Model, plan: Plan, index: number): Step[] {
  const { approach, loop } = likeliestCircuit(model, plan, index);
  const hasDetour = plan.policy.recurrentPolicies[index].rare && loop.length > 0;
  return [...approach, ...loop, ...(hasDetour ? likeliestDetour(model, plan, loop[0].from.productState) : [])];
}

/** A warning if the plan's likeliest routes lead over pixels that the map shows as unexplored, and yet calls free. */
export function unexploredWarnings(model: Model, plan: Plan): string[] {
  const isPossible = model.grid?.unexplored ?? model.roadmap?.routeUnexplored.includes(1);
  if (!isPossible || plan.status === 'infeasible') return [];
  const stateOf = ({ from }: Step): number => plan.productStates.modelState[from.productState];
  const first = reachedRecurrentPolicies(plan)
    .slice(0, MOST_SEARCHED)
    .flatMap((index) => likeliestSteps(model, plan, index))
    .find((step) => crossesUnexplored(model, stateOf(step), step.choice));
  if (!first) return [];
  return [
    "The route crosses unexplored space (grey 205), which the map's free_thresh counts as free, first on leaving " +
      `${placeText(model, stateOf(first))}. To keep out of it, add "unknown: blocked" to the model.`,
  ];
}
