import type { Plan } from '../planner/plan.js';
import type { Memory } from '../planner/policy.js';

/** The policy's memory in a form that outlives the plan: the next may take its obligations in another order. */
export interface Counter {
  readonly cycles: number;
  readonly detours: number;
  /** During a detour: the obligations that it has served, in the user's words. */
  readonly served?: readonly string[];
}

function legTexts({ policy, automaton }: Plan, productState: number): string[] {
  return (
    policy.recurrentPolicies[policy.recurrentPolicyOf[productState]]?.legs.map(
      ({ mark }) => automaton.markTexts[mark],
    ) ?? []
  );
}

export function counterOf({ leg, cycles, detours }: Memory, plan: Plan, productState: number): Counter {
  return leg < 0 ? { cycles, detours } : { cycles, detours, served: legTexts(plan, productState).slice(0, leg) };
}

/** A detour goes on with the first obligation of this plan that it has not served. */
export function memoryOf({ cycles, detours, served }: Counter, plan: Plan, productState: number): Memory {
  if (!served) return { leg: -1, cycles, detours };
  const unmatched = [...served];
  const leg = legTexts(plan, productState).findIndex((text) => {
    const index = unmatched.indexOf(text);
    if (index >= 0) unmatched.splice(index, 1);
    return index < 0;
  });
  return { leg: Math.max(leg, 0), cycles, detours };
}
