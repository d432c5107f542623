import type { Fleet } from '../../../ui/live/fleet.js';
import { runNode, type RosNode } from '../../rcl/node.js';
import { linkPlanner } from './planner-link.js';

const STATUS_TOPIC = '/mission/status';
const SEARCH_SECONDS = 0.5;

/** Adds every planner of the domain to the fleet, as it appears. A planner is known by its status topic. */
export function watchPlanners(node: RosNode, fleet: Fleet, isWanted = (): boolean => true): void {
  node.every(SEARCH_SECONDS, () => {
    if (!isWanted()) return;
    for (const topic of node.topicsOfType('rondo_planner/msg/Status')) {
      const namespace = topic.slice(0, -STATUS_TOPIC.length) || '/';
      if (topic.endsWith(STATUS_TOPIC) && !fleet.find(namespace)) linkPlanner(node, fleet, namespace);
    }
  });
}

/** Runs the node `rondo_ui` until a signal. */
export function runUiNode(fleet: Fleet): Promise<void> {
  return runNode('rondo_ui', (node) => watchPlanners(node, fleet));
}
