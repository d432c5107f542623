import { rmSync } from 'node:fs';
import type { PackedMission } from '../../../formats/mission/packed.js';
import { writeKeptModel } from '../../../formats/stored/kept-model.js';
import type { Model } from '../../../model/model.js';
import type { Snapshot } from '../../../supervisor/status/snapshot.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import { modelToMessage } from '../../messages/mdp-message.js';
import { fitsMdpMessage } from '../../messages/mission-message.js';
import { RosNode, wallTime } from '../../rcl/node.js';
import { ModelRelay } from './model-relay.js';
import type { StartingMission } from './worker/starting-mission.js';
import type { WorkerThread } from './worker/worker-thread.js';

/** A model with fewer outcomes than this is written sooner than a thread could be started for it. */
const SMALL = 100_000;
const RETRY_SECONDS = 2;

/**
 * Looks after a model that came by topic, since its sender may be gone when it is needed again. It is kept beside the
 * checkpoint, and offered to drivers on a latched topic.
 */
export class ModelKeeper {
  private readonly relay: ModelRelay;
  /** For the models that came with one: the mission that gives each. */
  private readonly sources = new WeakMap<Model, PackedMission>();
  private start?: StartingMission;
  /** The model that the disk would bring back, or that is being written. */
  private kept?: Model;
  private relayed?: Model;
  private restingUntil = -Infinity;

  /** `file` is empty if there is no checkpoint. */
  constructor(
    private readonly node: RosNode,
    private readonly supervisor: Supervisor,
    private readonly file: string,
    private readonly thread: WorkerThread,
  ) {
    this.relay = new ModelRelay(node);
    supervisor.subscribe((snapshot) => this.follow(snapshot));
  }

  /** Nothing is written until the node has read what is there. */
  startFrom(start: StartingMission | undefined): void {
    this.start = start;
    this.kept = start?.restored ? start.model : undefined;
    if (start?.model && start.packed) this.noteSource(start.model, start.packed);
  }

  noteSource(model: Model, packed: PackedMission): void {
    this.sources.set(model, packed);
  }

  /** The mission that gives the wanted model. */
  source(): PackedMission | undefined {
    const { wantedModel } = this.supervisor.snapshot;
    return wantedModel && this.sources.get(wantedModel);
  }

  /** The mission that has to stand for a model, if the Mdp message cannot hold it. */
  private standIn(model: Model): PackedMission | undefined {
    return fitsMdpMessage(model) ? undefined : this.sources.get(model);
  }

  private follow({ wantedModel: model, saved }: Snapshot): void {
    const { start, relay } = this;
    if (!model || !start) return;
    const isFromFile = model === start.model && !start.restored;
    if (this.file && saved && model !== this.kept && wallTime() >= this.restingUntil) this.keep(model, isFromFile);
    if (model === this.relayed || (isFromFile && !this.relayed) || !relay.isWanted) return;
    this.relayed = model;
    relay.publish(model, this.standIn(model));
  }

  private keep(model: Model, isFromFile: boolean): void {
    const { file, thread } = this;
    const mission = this.start?.digest;
    const failed = (reason: string): void => {
      this.kept = undefined;
      this.restingUntil = wallTime() + RETRY_SECONDS;
      const text = `The model is not being saved, and must be published again after a crash: ${reason}`;
      setImmediate(() => this.node.guarded(() => this.supervisor.warn('kept model', text)));
    };
    const packed = this.standIn(model);
    this.kept = model;
    thread.stop();
    try {
      if (isFromFile) rmSync(file, { force: true });
      else if (packed) writeKeptModel(file, { message: packed, mission });
      else if (model.mdp.outcomeState.length < SMALL) writeKeptModel(file, { message: modelToMessage(model), mission });
      else thread.start('keep', { file, model, mission }, { done: () => void thread.close(), failed });
    } catch (error) {
      failed((error as Error).message);
    }
  }
}
