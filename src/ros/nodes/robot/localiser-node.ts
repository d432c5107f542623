import type { Localiser } from '../../../robot/localiser.js';
import { runNode } from '../../rcl/node.js';
import { PoseSource } from './poses.js';
import { Reporter } from './robot-link.js';

/** Reports each change of place as "I am here", for robots whose own controller carries out the actions. */
export function runLocaliserNode(missionFile: string | undefined): Promise<void> {
  return runNode('mission_localiser', (node) => {
    const reporter = new Reporter(node, () => true);
    let localiser: Localiser;
    let place: string | undefined;
    new PoseSource(node, {
      localiser: (newest) => (localiser = newest),
      pose(pose) {
        place = localiser.locate(pose, place, undefined, true);
        reporter.report(place, 0);
      },
    }).start(missionFile);
  });
}
