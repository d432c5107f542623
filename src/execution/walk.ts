import { sampleOutcome } from '../model/choices.js';
import type { Model } from '../model/model.js';
import type { Plan } from '../planner/plan.js';
import { seededRandom } from '../util/random.js';
import { choiceAt, stepTo, type Position, type Step } from './route.js';

/** The steps of a simulated robot, always the same for one seed. They end early only if the task fails. */
export function* randomWalk(model: Model, plan: Plan, from: Position, steps: number, seed = 1): Generator<Step> {
  const random = seededRandom(seed);
  for (let taken = 0; taken < steps; taken++) {
    const choice = choiceAt(model, plan, from);
    if (choice < 0) return;
    const step = stepTo(plan, from, choice, sampleOutcome(model.mdp, choice, random));
    yield step;
    from = step.to;
  }
}
