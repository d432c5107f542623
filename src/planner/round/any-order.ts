// Refuses a round in any order that is too large to plan, before its automaton or its product is built.
import { LIMITS } from '../../ltl/limits.js';
import type { Model } from '../../model/model.js';
import type { Task } from '../../task/task.js';
import { GrowingArray } from '../../util/arrays.js';
import { LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { counted } from '../../util/words.js';
import type { Start } from '../planner.js';
import { Ground } from './ground.js';

/** With fewer sites, it is the model that makes a product large, and the product's own limit is the one to apply. */
const MANY_SITES = 10;
/** About 3 GB. */
const MOST_TRANSITIONS = 40_000_000;

/**
 * Whether the product has more than `most` transitions. It pairs the states of the ground with sets of visited sites,
 * and keeps one bit for each pair. Where sites overlap a step counts for the first open one, so it may count too few.
 */
export function hasMoreTransitions(ground: Ground, siteCount: number, most: number): boolean {
  const { stateCount, choiceStart, outcomeStart, outcomeState } = ground.prepared.product.mdp;
  const sitesAt = Uint32Array.from({ length: stateCount }, (_, state) =>
    ground.sitesAt(state).reduce((set, site) => set | (1 << site), 0),
  );
  const complete = 2 ** siteCount - 1;
  const seen = new Array<Uint8Array | undefined>(complete).fill(undefined);
  const stack = new GrowingArray<Uint32Array>(Uint32Array);
  const enter = (state: number, before: number): void => {
    const open = sitesAt[state] & ~before;
    const after = before | (open & -open);
    const visited = after === complete ? 0 : after;
    const bits = (seen[visited] ??= new Uint8Array(Math.ceil(stateCount / 8)));
    if (bits[state >>> 3] & (1 << (state & 7))) return;
    bits[state >>> 3] |= 1 << (state & 7);
    stack.push(state);
    stack.push(visited);
  };
  enter(0, 0);
  for (let transitions = 0; stack.length > 0;) {
    const visited = stack.pop();
    const state = stack.pop();
    const first = outcomeStart[choiceStart[state]];
    const end = outcomeStart[choiceStart[state + 1]];
    if ((transitions += end - first) > most) return true;
    for (let outcome = first; outcome < end; outcome++) enter(outcomeState[outcome], visited);
  }
  return false;
}

/** Throws a LimitError if the task's round is in any order, and has too many sites for this model. */
export function checkAnyOrderSize(model: Model, task: Task, from?: Start): void {
  const { sites, anyOrder } = task.round;
  const stages = 2 ** sites.length - 1;
  // The automaton's own limit decides about rounds with more stages.
  if (!anyOrder || sites.length < MANY_SITES || stages > LIMITS.automatonStates) return;
  if (stages * model.mdp.outcomeState.length <= MOST_TRANSITIONS) return;
  if (!hasMoreTransitions(new Ground(model, task, sites, from), sites.length, MOST_TRANSITIONS)) return;
  const place = task.spec.places?.optimize ?? task.spec.places?.formula;
  throw new LimitError(
    `${place ? `${place}: ` : ''}round_any_order of ${sites.length} sites has ${withCommas(stages)} stages, ` +
      `which with the model's ${counted(model.mdp.stateCount, 'state')} make more than the limit of ` +
      `${withCommas(MOST_TRANSITIONS)} transitions. Write tour(...), which finds the best fixed order, or name ` +
      `fewer sites${model.grid ? ', or set "roadmap: true"' : ''}.`,
  );
}
