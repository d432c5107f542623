import { CYCLE_MARK } from '../../automata/task-automaton.js';
import type { Position } from '../../execution/route.js';
import { randomWalk } from '../../execution/walk.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';

/** Shares of all steps and of all cost. Each array sums to 1, or to 0 if there is nothing to share. */
export interface Shares {
  readonly time: Float64Array;
  readonly cost: Float64Array;
}

/** Where a simulated robot spends its steps and its cost in the long run. */
export interface Usage {
  readonly steps: number;
  readonly cycles: number;
  readonly byState: Shares;
  readonly byStage: Shares;
  readonly byAction: Shares;
}

const FEWEST_STEPS = 200_000;
const MOST_STEPS = 2_000_000;

function emptyShares(count: number): Shares {
  return { time: new Float64Array(count), cost: new Float64Array(count) };
}

function normalise(values: Float64Array): void {
  const total = values.reduce((sum, value) => sum + value, 0);
  if (total > 0) for (let index = 0; index < values.length; index++) values[index] /= total;
}

/** Simulates each recurrent policy from the given position in it, and weighs them by their probabilities. */
export function usageOf(model: Model, plan: Plan, starts: readonly Position[]): Usage {
  const { modelState, automatonState } = plan.productStates;
  const { recurrentPolicies, recurrentPolicyOf } = plan.policy;
  const byState = emptyShares(model.mdp.stateCount);
  const byStage = emptyShares(plan.automaton.stateCount);
  const byAction = emptyShares(model.actionNames.length);
  const budget = Math.min(MOST_STEPS, Math.max(FEWEST_STEPS, 4 * modelState.length));
  let steps = 0;
  let cycles = 0;
  for (const start of starts) {
    const weight = recurrentPolicies[recurrentPolicyOf[start.productState]].probability;
    const count = (shares: Shares, index: number, choice: number): void => {
      shares.time[index] += weight;
      shares.cost[index] += weight * model.mdp.choiceCost[choice];
    };
    for (const { from, choice, marks } of randomWalk(model, plan, start, Math.floor(budget / starts.length))) {
      count(byState, modelState[from.productState], choice);
      count(byStage, automatonState[from.productState], choice);
      count(byAction, model.choiceAction[choice], choice);
      steps++;
      if (marks.includes(CYCLE_MARK)) cycles++;
    }
  }
  for (const { time, cost } of [byState, byStage, byAction]) [time, cost].forEach(normalise);
  return { steps, cycles, byState, byStage, byAction };
}
