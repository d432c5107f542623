import { createHash } from 'node:crypto';
import type { Model } from '../../../model/model.js';
import type { WatchedPlanner } from '../../../ui/live/watched-planner.js';
import { InputError } from '../../../util/errors.js';
import { attempt } from '../../../util/problems.js';
import type { GetMissionResponse, StatusMessage } from '../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../messages/mdp-message.js';
import { missionFromMessage } from '../../messages/mission-message.js';
import { LATCHED, wallTime, type Client, type RosNode } from '../../rcl/node.js';

/** A request can be lost while the two nodes are still finding each other. */
const RETRY_SECONDS = 3;

/** Keeps the page supplied with a planner's model: its mission if it has one, and otherwise its Mdp message. */
export class ModelFetcher {
  private readonly client: Client<'rondo_planner/srv/GetMission'>;
  /** What the status said of the model when it was last asked for, and last answered. */
  private asked = { mark: '', at: -Infinity };
  private answered = '';
  private relayed?: { readonly id: string; readonly model: Model };
  private isRelayed = false;
  private hearsRelay = false;

  constructor(
    private readonly node: RosNode,
    private readonly within: (name: string) => string,
    private readonly planner: WatchedPlanner,
  ) {
    this.client = node.client('rondo_planner/srv/GetMission', within('mission/get_description'));
  }

  /** No field names the model, so any new plan may have come with a new one. */
  hear({ plans, model_states: stateCount, formula }: StatusMessage): void {
    const mark = `${plans} ${stateCount} ${formula}`;
    if (stateCount === 0) this.answered = mark;
    const isPending = this.asked.mark !== this.answered && wallTime() < this.asked.at + RETRY_SECONDS;
    if (mark === this.answered || isPending || !this.client.isServiceServerAvailable()) return;
    this.asked = { mark, at: wallTime() };
    this.client.sendRequest({}, (response) => this.node.guarded(() => this.take(response, mark)));
  }

  private take({ available, mission }: GetMissionResponse, mark: string): void {
    this.answered = mark;
    this.isRelayed = !available;
    if (!available) return this.followRelay();
    const packed = attempt(() => missionFromMessage(mission));
    if (packed instanceof InputError) return this.planner.lackModel(packed.message);
    const hash = packed.files.reduce((sum, { data }) => sum.update(data), createHash('sha256').update(packed.text));
    this.planner.hearModel(hash.digest('hex'), packed);
  }

  /** The planner relays its model only for subscribers, so this listens no sooner than it must. */
  private followRelay(): void {
    if (this.relayed) this.planner.hearModel(this.relayed.id, this.relayed.model);
    if (this.hearsRelay) return;
    this.hearsRelay = true;
    this.node.subscribe('rondo_planner/msg/Mdp', this.within('mission/mdp_in_use'), LATCHED, (message) => {
      const isEmpty = message.choice_start.length === 0;
      this.relayed = isEmpty
        ? undefined
        : { id: String(wallTime()), model: modelFromMessage(sharedMdpMessage(message)) };
      if (this.isRelayed) this.followRelay();
    });
  }
}
