import type { Model } from '../../../model/model.js';
import type { RosNode } from '../../rcl/node.js';

/** Warns if the model's map is turned, since Nav2's costmaps and AMCL lay the same map out as if it were not. */
export function warnOfTurnedMap(node: RosNode, model: Model): void {
  const yaw = (model.grid ?? model.roadmap?.floor)?.origin[2] ?? 0;
  if (yaw === 0) return;
  node.log.warn(
    `The model's map is turned by the yaw of its origin, ${yaw}, but Nav2 ignores a map's yaw. So the two disagree ` +
      'on where the walls are. Under "model" in the mission, write "origin_yaw: ignore".',
  );
}
