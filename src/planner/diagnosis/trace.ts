import type { Policy } from '../policy.js';
import { marksBetween } from '../product/product.js';
import { Luck } from './chance.js';
import type { Defeat, Obstacle, PathStep } from './defeat.js';
import { impasseFrom, type FailedProduct } from './obstacles.js';
import { endOf, shortWalk, type WalkStep } from './walks.js';

function pathOf({ model, product: { mdp, productStates } }: FailedProduct, walk: readonly WalkStep[]): PathStep[] {
  const states = [0, ...walk.map(({ to }) => to)].map((productState) => productStates.modelState[productState]);
  return states.map((state, step) => ({
    state,
    choice:
      step < walk.length ? model.mdp.choiceStart[state] + walk[step].choice - mdp.choiceStart[walk[step].from] : -1,
    probability: step > 0 ? mdp.outcomeProbability[walk[step - 1].outcome] : 1,
  }));
}

/** How a policy with the best odds can come to a product state that has none. */
function lostGamble({ product: { mdp } }: FailedProduct, offset: Policy['offset']): WalkStep[] {
  const penalty = (choice: number, _: number, from: number): number =>
    choice === mdp.choiceStart[from] + offset[from] ? 0 : Infinity;
  return shortWalk(mdp, 0, { penalty, ends: (productState) => offset[productState] < 0 }) ?? [];
}

/**
 * A run that loses the task. Give the choices with the best odds if they are above 0. From where they are 0, either
 * luck would still do, and then some risk recurs; or a route is missing.
 */
export function traceDefeat(scene: FailedProduct, best?: Policy['offset']): Defeat {
  const { product } = scene;
  let walk = best ? lostGamble(scene, best) : [];
  let unlucky = walk.length > 0 ? walk.length : undefined;
  const finish = (obstacle: Obstacle, recurring: boolean): Defeat => ({
    path: pathOf(scene, walk),
    unlucky,
    recurring,
    obstacle,
  });

  const gambled = endOf(walk, 0);
  const luck = product.mdp.choiceStart[gambled] < product.mdp.choiceStart[gambled + 1] ? new Luck(product) : undefined;
  const entry = luck?.wayToLoop(gambled);
  if (luck && entry) {
    walk = walk.concat(entry.walk, luck.wayOut(entry.loop, endOf(entry.walk, gambled)));
    unlucky ??= walk.length;
    const { from, to } = walk[walk.length - 1];
    if (luck.wayToLoop(to)) return finish({ kind: 'setback', marks: marksBetween(product, from, to) }, !best);
  }
  const impasse = impasseFrom(scene, endOf(walk, 0));
  walk = walk.concat(impasse.walk);
  return finish(impasse.obstacle, !best && entry !== undefined);
}
