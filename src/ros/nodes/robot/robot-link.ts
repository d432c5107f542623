import { readMission } from '../../../formats/mission/mission.js';
import type { Model } from '../../../model/model.js';
import type { MdpMessage } from '../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../messages/mdp-message.js';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../../rcl/node.js';

export const MISSION_FILE_PARAMETER = {
  mission_file: { default: '', description: 'The mission file. Without one, the model comes from mission/mdp.' },
} as const;

/** Hands over the model of the mission file, if one is named, and then each valid model on the topic. */
export function followModel(node: RosNode, missionFile: string, use: (model: Model) => void): void {
  if (missionFile) use(readMission(missionFile).model);
  else node.log.info('No mission file was given. Waiting for a model on mission/mdp.');
  const take = (message: MdpMessage): void => use(modelFromMessage(sharedMdpMessage(message)));
  node.subscribeLatchedOrNot('rondo_planner/msg/Mdp', 'mission/mdp', take);
  // The sender may have gone before this node started, so the planner passes the model on.
  node.subscribe('rondo_planner/msg/Mdp', 'mission/mdp_in_use', LATCHED, take);
}

const REPEAT_SECONDS = 0.25;

/**
 * Publishes a robot's reports, and repeats the newest for as long as the robot is idle: the planner may have missed
 * it, or have started since. Answering a repeated order at once instead would set up an endless echo.
 */
export class Reporter {
  private readonly publisher: Publisher<'rondo_planner/msg/RobotState'>;
  private newest?: { state: string; step: number };
  private fresh = false;

  constructor(
    private readonly node: RosNode,
    isIdle: () => boolean,
  ) {
    this.publisher = node.publisher('rondo_planner/msg/RobotState', 'mission/robot_state', RELIABLE);
    node.every(REPEAT_SECONDS, () => {
      if (!this.fresh && isIdle()) this.publish();
      this.fresh = false;
    });
  }

  report(state: string, step: number): void {
    if (state === this.newest?.state && step === 0 && this.newest.step === 0) return;
    this.newest = { state, step };
    this.fresh = true;
    this.publish();
  }

  private publish(): void {
    if (this.newest) this.publisher.publish({ header: this.node.header(), ...this.newest });
  }
}
