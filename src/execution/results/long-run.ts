// Exact long-run averages of a plan. A simulation would miss what happens once in a million steps.
import { stronglyConnected } from '../../graph/components.js';
import { MdpBuilder } from '../../model/mdp.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { FRESH_MEMORY } from '../../planner/policy.js';
import { productStep } from '../../planner/product/product-states.js';
import { LimitError } from '../../util/errors.js';
import { expectedTotals } from '../../verify/totals.js';
import { choiceAt } from '../route.js';

/** Solving a larger chain would take a noticeable share of the planning time. */
const MOST_OUTCOMES = 300_000;

/**
 * The expected total of each amount between two visits to the product state `home`, so that their ratios are those of
 * the long run (renewal-reward). Undefined if the policy has a memory, if it may never come back, or if its chain is
 * too large or too stiff.
 */
export function totalsPerReturn(
  model: Model,
  plan: Plan,
  home: number,
  amounts: readonly ((choice: number) => number)[],
): number[] | undefined {
  const { recurrentPolicies, recurrentPolicyOf } = plan.policy;
  if (recurrentPolicies[recurrentPolicyOf[home]].legs.length > 0) return undefined;
  const { outcomeStart, outcomeState, outcomeProbability } = model.mdp;
  const rows = new MdpBuilder();
  const nodes = new Map([[home, 0]]);
  const choices: number[] = [];
  let outcomes = 0;
  for (const productState of nodes.keys()) {
    const choice = choiceAt(model, plan, { productState, memory: FRESH_MEMORY });
    outcomes += outcomeStart[choice + 1] - outcomeStart[choice];
    if (outcomes > MOST_OUTCOMES) return undefined;
    choices.push(choice);
    rows.addState();
    rows.addChoice(0);
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const next = productStep(
        plan,
        plan.productStates.automatonState[productState],
        outcomeState[outcome],
      ).productState;
      if (!nodes.has(next)) nodes.set(next, nodes.size);
      rows.addOutcome(nodes.get(next)!, outcomeProbability[outcome]);
    }
  }
  const chain = rows.finish();
  if (stronglyConnected(chain).count > 1) return undefined;
  const rewards = amounts.map((amount) => Float64Array.from(choices, amount));
  try {
    return expectedTotals(chain, new Uint8Array(choices.length).fill(1, 1), rewards).map((totals, index) => {
      let total = rewards[index][0];
      for (let outcome = 0; outcome < chain.outcomeStart[1]; outcome++) {
        total += chain.outcomeProbability[outcome] * totals[chain.outcomeState[outcome]];
      }
      return total;
    });
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}
