import type { PackedMission } from '../../../formats/mission/packed.js';
import type { Model } from '../../../model/model.js';
import type { MdpMessage } from '../../messages/generated.js';
import { modelToMessage } from '../../messages/mdp-message.js';
import { missionToMessage } from '../../messages/mission-message.js';
import { LATCHED, type Publisher, type RosNode } from '../../rcl/node.js';

/**
 * The two latched topics that give drivers the model in use. One has it and the other is empty, so a driver that
 * starts later cannot take an old model for the newer.
 */
export class ModelRelay {
  private readonly models: Publisher<'rondo_planner/msg/Mdp'>;
  private readonly missions: Publisher<'rondo_planner/msg/Mission'>;
  private inUse?: object;

  constructor(private readonly node: RosNode) {
    this.models = node.publisher('rondo_planner/msg/Mdp', 'mission/mdp_in_use', LATCHED);
    this.missions = node.publisher('rondo_planner/msg/Mission', 'mission/description_in_use', LATCHED);
  }

  get isWanted(): boolean {
    return this.models.subscriptionCount + this.missions.subscriptionCount > 0;
  }

  /** `source` is the mission that gives the model, if the Mdp message cannot hold it. */
  publish(model: Model, source: PackedMission | undefined): void {
    if (this.inUse !== (source ? this.missions : this.models)) this.empty();
    if (source) this.missions.publish(missionToMessage(source));
    else this.models.publish({ ...modelToMessage(model), header: this.node.header(model.frame) });
    this.inUse = source ? this.missions : this.models;
  }

  private empty(): void {
    if (this.inUse === this.missions) this.missions.publish({ name: '', text: '', files: [] });
    else if (this.inUse) this.models.publish({} as MdpMessage);
  }
}
