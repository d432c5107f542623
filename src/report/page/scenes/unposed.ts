// Finds a spot on the floor plan for the places that have no pose, such as "charging".
import type { Model } from '../../../model/model.js';
import { placeOf } from '../../../model/states.js';
import { boundsOfPoses } from '../../../site/shapes.js';

/** How far from its neighbours such a place is drawn, as a share of the plan's longer side. */
const AWAY = 0.1;
/** Each further one lies this many radians round, so that none hides another. */
const GOLDEN_ANGLE = 2.4;

/** Per place without a pose: the places that an outcome joins it to. */
function neighboursOf({ mdp, states }: Model, unposed: readonly number[]): Map<number, Set<number>> {
  const { stateCount, choiceStart, outcomeStart, outcomeState } = mdp;
  const neighbours = new Map(unposed.map((place) => [place, new Set<number>()]));
  for (let state = 0; state < stateCount; state++) {
    const from = placeOf(states, state);
    for (let at = outcomeStart[choiceStart[state]]; at < outcomeStart[choiceStart[state + 1]]; at++) {
      const to = placeOf(states, outcomeState[at]);
      neighbours.get(from)?.add(to);
      neighbours.get(to)?.add(from);
    }
  }
  return neighbours;
}

/**
 * Poses for all places, and how many were made up. Undefined if they make no picture: if most places have none, or all
 * have the same.
 */
export function completedPoses(model: Model): { poses: Float64Array; madeUp: number } | undefined {
  if (!model.poses) return undefined;
  const poses = model.poses.slice();
  const isPosed = (place: number): boolean => !Number.isNaN(poses[3 * place] + poses[3 * place + 1]);
  const unposed = Array.from({ length: poses.length / 3 }, (_, place) => place).filter((place) => !isPosed(place));
  const [left, bottom, right, top] = boundsOfPoses(poses);
  const away = AWAY * Math.max(right - left, top - bottom);
  if (!(away > 0) || 2 * unposed.length > poses.length / 3) return undefined;
  if (unposed.length === 0) return { poses, madeUp: 0 };
  [...neighboursOf(model, unposed)].forEach(([place, neighbours], rank) => {
    const known = [...neighbours].filter(isPosed);
    const [x, y] = [left, bottom].map((corner, axis) =>
      known.length > 0 ? known.reduce((sum, other) => sum + poses[3 * other + axis], 0) / known.length : corner,
    );
    const angle = Math.PI / 4 + GOLDEN_ANGLE * rank;
    poses.set([x + away * Math.cos(angle), y + away * Math.sin(angle)], 3 * place);
  });
  return { poses, madeUp: unposed.length };
}
