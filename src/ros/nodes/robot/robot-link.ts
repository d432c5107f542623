import { readMission } from '../../../formats/mission/mission.js';
import type { Model } from '../../../model/model.js';
import type { MdpMessage } from '../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../messages/mdp-message.js';
import { missionFromMessage } from '../../messages/mission-message.js';
import { LATCHED, RELIABLE, type Publisher, type RosNode } from '../../rcl/node.js';
import { defaultMemoryLimit } from '../planner/worker/memory.js';
import { WorkerThread } from '../planner/worker/worker-thread.js';

export const MISSION_FILE_PARAMETER = {
  mission_file: { default: '', description: 'The mission file. Without one, the model comes from mission/mdp.' },
} as const;

/**
 * Hands over the model of the mission file, if one is named, and then each valid model on the topics. `building` is
 * told when a mission has come whose model takes a while to build, and when that is over.
 */
export function followModel(
  node: RosNode,
  missionFile: string,
  use: (model: Model) => void,
  building?: (isBuilding: boolean) => void,
): void {
  if (missionFile) use(readMission(missionFile).model);
  else node.log.info('No mission file was given. Waiting for a model on mission/mdp, or from the planner.');
  const thread = new WorkerThread(defaultMemoryLimit, (callback) => node.guarded(callback));
  node.onStop(() => thread.close());
  const take = (model: Model): void => {
    void thread.close();
    use(model);
    building?.(false);
  };
  const takeMdp = (message: MdpMessage): void => take(modelFromMessage(sharedMdpMessage(message)));
  node.subscribeLatchedOrNot('rondo_planner/msg/Mdp', 'mission/mdp', takeMdp);
  // The sender may have gone before this node started, so the planner passes the model on. The other topic is empty.
  node.subscribe('rondo_planner/msg/Mdp', 'mission/mdp_in_use', LATCHED, (message) => {
    if (message.choice_start.length > 0) takeMdp(message);
  });
  node.subscribe('rondo_planner/msg/Mission', 'mission/description_in_use', LATCHED, (message) => {
    if (message.text === '') return;
    const packed = missionFromMessage(message);
    building?.(true);
    thread.start('unpack', packed, {
      done: ({ model }) => take(model),
      failed: (reason) => node.log.error(`The planner's mission cannot be read here, so the robot stands: ${reason}`),
    });
  });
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
