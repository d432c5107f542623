import { isDeepStrictEqual } from 'node:util';
import type { PackedMission } from '../../../formats/mission/packed.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { attempt } from '../../../util/problems.js';
import { printable } from '../../../util/text.js';
import { missionToMessage } from '../../messages/mission-message.js';
import { overviewBody, type OverviewBody } from '../../messages/overview-message.js';
import { LATCHED, RELIABLE, type RosNode } from '../../rcl/node.js';

const OVERVIEW_SECONDS = 0.2;
const COMMAND = 'mission/command';

/** Takes an operator's commands, and tells what a page needs beside the status. `source` gives the model's mission. */
export function linkOperator(node: RosNode, supervisor: Supervisor, source: () => PackedMission | undefined): void {
  node.subscribe('std_msgs/msg/String', COMMAND, RELIABLE, ({ data }) => supervisor.command(data));
  node.serve('rondo_planner/srv/Command', COMMAND, ({ command }, answer) => {
    supervisor.command(command, (result) => answer({ ...result, message: printable(result.message) }));
  });
  node.serve('rondo_planner/srv/GetMission', 'mission/get_description', (_, answer) => {
    const packed = source();
    const mission = packed && attempt(() => missionToMessage(packed));
    const available = mission !== undefined && !(mission instanceof Error);
    answer({ available, mission: available ? mission : { name: '', text: '', files: [] } });
  });

  const publisher = node.publisher('rondo_planner/msg/Overview', 'mission/overview', LATCHED);
  let sent: OverviewBody | undefined;
  const send = (): void => {
    const body = overviewBody(supervisor.snapshot);
    if (!isDeepStrictEqual(body, sent)) publisher.publish({ header: node.header(), ...(sent = body) });
  };
  node.every(OVERVIEW_SECONDS, send);
  // A driver must know of a closure before the order that follows from it.
  supervisor.subscribe(({ closures }) => closures.length !== (sent?.closures.length ?? 0) && send());
}
