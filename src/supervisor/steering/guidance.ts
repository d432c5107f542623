// What overrides a plan for a while: barriers that it was not made for, and an errand.
import { outcomesOf } from '../../model/choices.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { productStep } from '../../planner/product/product-states.js';
import { isBarred, type Barriers } from '../../site/closures/barriers.js';

export interface Guidance {
  /** What is closed now. */
  readonly barriers: Barriers;
  /**
   * Only while the plan may break the barriers. Per product state: 1 if the task is certain from there within them.
   * `unknown` until that has been worked out.
   */
  readonly safe?: Uint8Array | 'unknown';
  /** Only during an errand: see `ErrandWay.offset`. */
  readonly errand?: Int32Array | 'unknown';
}

/** The open choices that keep the task certain: the planned one first, and the others by the old plan's values. */
export function stopgapChoices(
  { model, plan }: { readonly model: Model; readonly plan: Plan },
  productState: number,
  planned: number,
  { barriers, safe }: Guidance,
): number[] {
  if (!(safe instanceof Uint8Array) || safe[productState] === 0) return [];
  const { mdp } = model;
  const state = plan.productStates.modelState[productState];
  const automatonState = plan.productStates.automatonState[productState];
  const ranked: { choice: number; value: number }[] = [];
  for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
    const after = Array.from(outcomesOf(mdp, choice), (next) => productStep(plan, automatonState, next).productState);
    if (isBarred(barriers, model, state, choice) || after.some((next) => safe[next] !== 1)) continue;
    const chances = mdp.outcomeProbability.subarray(mdp.outcomeStart[choice]);
    const value = after.reduce((sum, next, index) => sum + chances[index] * plan.valueAt[next], mdp.choiceCost[choice]);
    ranked.push({ choice, value: choice === planned ? -Infinity : value });
  }
  return ranked.sort((a, b) => a.value - b.value).map(({ choice }) => choice);
}
