// What can happen under a plan on any run at all, decided on the graph.
import { durationOf, type Model } from '../../model/model.js';
import { batteryAt, isStranded } from '../../model/site-state.js';
import { valueOf } from '../../model/states.js';
import type { Plan } from '../../planner/plan.js';
import { FRESH_MEMORY } from '../../planner/policy.js';
import { productStep } from '../../planner/product/product-states.js';
import { GrowingArray } from '../../util/arrays.js';
import { choiceAt, stepTo } from '../route.js';

export interface WorstCase {
  /** The battery's least share in a state that is not stranded. NaN without a battery. */
  readonly leastBattery: number;
  readonly canStrand: boolean;
  /** Per deadline. */
  readonly canBeLate: readonly boolean[];
}

/**
 * Calls `visit` for each model state that the plan can lead to, with each choice that it may take there, or -1. A
 * counter is taken to be able to start its detour after any cycle, so with one this may include a little more.
 */
function eachReachable(model: Model, plan: Plan, visit: (state: number, choice: number) => void): void {
  const { modelState, automatonState } = plan.productStates;
  const { recurrentPolicies, recurrentPolicyOf } = plan.policy;
  const { outcomeStart, outcomeState } = model.mdp;
  const count = modelState.length;
  /** Per leg plus 1, then per product state. */
  const seen: Uint8Array[] = [];
  const queue = new GrowingArray<Float64Array>(Float64Array);
  const reach = (productState: number, leg: number): void => {
    if (productState < 0 || (seen[leg + 1] ??= new Uint8Array(count))[productState]) return;
    seen[leg + 1][productState] = 1;
    queue.push((leg + 1) * count + productState);
  };
  reach(plan.start, -1);
  for (let at = 0; at < queue.length; at++) {
    const [productState, leg] = [queue.values[at] % count, Math.floor(queue.values[at] / count) - 1];
    const position = { productState, memory: leg < 0 ? FRESH_MEMORY : { ...FRESH_MEMORY, leg } };
    const choice = choiceAt(model, plan, position);
    visit(modelState[productState], choice);
    if (choice < 0) continue;
    const hasLegs = recurrentPolicies[recurrentPolicyOf[productState]]?.legs.length > 0;
    for (let outcome = outcomeStart[choice]; outcome < outcomeStart[choice + 1]; outcome++) {
      const next = outcomeState[outcome];
      if (!hasLegs) {
        reach(productStep(plan, automatonState[productState], next).productState, -1);
        continue;
      }
      const { to } = stepTo(plan, position, choice, next);
      reach(to.productState, to.memory.leg);
      if (to.memory.cycles > 0) reach(to.productState, 0);
    }
  }
}

/** The model must have an `origin`. */
export function worstCaseOf(model: Model, plan: Plan): WorstCase {
  const { states } = model;
  const { deadlines } = model.origin!.dynamics;
  const clocks = states.variables.slice(states.variables.length - deadlines.length);
  const worst = { leastBattery: Infinity, canStrand: false, canBeLate: deadlines.map(() => false) };
  eachReachable(model, plan, (state, choice) => {
    if (isStranded(model, state)) worst.canStrand = true;
    else worst.leastBattery = Math.min(worst.leastBattery, batteryAt(model, state));
    if (choice < 0) return;
    clocks.forEach((clock, index) => {
      const time = clock.numbers![valueOf(states, state, clock)] + durationOf(model, choice);
      if (time > deadlines[index].within * (1 + 1e-9)) worst.canBeLate[index] = true;
    });
  });
  return worst;
}
