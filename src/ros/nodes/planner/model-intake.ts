import type { PackedMission } from '../../../formats/mission/packed.js';
import { readTask } from '../../../formats/task.js';
import type { Model } from '../../../model/model.js';
import type { Supervisor } from '../../../supervisor/supervisor.js';
import type { TaskSpec } from '../../../task/spec.js';
import type { MdpMessage, MissionMessage } from '../../messages/generated.js';
import { modelFromMessage, sharedMdpMessage } from '../../messages/mdp-message.js';
import { missionFromMessage } from '../../messages/mission-message.js';
import type { ModelKeeper } from './model-keeper.js';
import { releaseMemory } from './worker/memory.js';
import type { WorkerThread } from './worker/worker-thread.js';
import type { Work } from './worker/worker.js';

/** A message with fewer entries than this is checked sooner than a thread could be started for it. */
const SMALL = 250_000;
/** The subject of the warnings about a mission's text. */
const WARNINGS = 'mission file';

type Refused = 'model' | 'mission';

function entriesOf({ choice_start, outcome_state, state_names }: MdpMessage): number {
  return choice_start.length + outcome_state.length + state_names.length;
}

/**
 * Turns messages into the supervisor's inputs. A large model takes seconds to check or to build, so a worker does that
 * while the status goes on. A check is never cut short for a newer message, which may turn out to be malformed.
 */
export class ModelIntake {
  private busy = false;
  /** What came during a check: the newest mission, and the newest model after that. */
  private waiting: { mission?: () => void; model?: () => void } = {};
  /** How many tasks have come on their own. One that comes while a mission is read is newer than the mission's. */
  private tasks = 0;

  /** `beat` is called before each piece of work that holds up the timers. */
  constructor(
    private readonly supervisor: Supervisor,
    private readonly keeper: Pick<ModelKeeper, 'noteSource'>,
    private readonly thread: WorkerThread,
    private readonly beat: () => void,
  ) {}

  take(message: MdpMessage): void {
    const copy = this.copied('model', () => sharedMdpMessage(message));
    if (copy) this.waiting.model = () => this.check(copy);
    this.next();
  }

  takeMission(message: MissionMessage, id: string): void {
    const { tasks } = this;
    const packed = this.copied('mission', () => missionFromMessage(message));
    if (packed) this.waiting = { mission: () => this.unpack(packed, id, tasks) };
    this.next();
  }

  takeTask(spec: TaskSpec, id: string): void {
    this.tasks++;
    this.supervisor.setTask(spec, id);
  }

  private copied<T>(what: Refused, copy: () => T): T | undefined {
    this.beat();
    setImmediate(releaseMemory);
    return this.unlessRefused(what, copy);
  }

  private next(): void {
    if (this.busy) return;
    const { mission, model } = this.waiting;
    this.waiting = mission ? { model } : {};
    (mission ?? model)?.();
  }

  private check(message: MdpMessage): void {
    const use = (model: Model): void => {
      this.supervisor.dropWarning(WARNINGS);
      this.supervisor.setModel(model);
    };
    if (entriesOf(message) >= SMALL) return this.inThread('check', message, use);
    const model = this.unlessRefused('model', () => modelFromMessage(message));
    if (model) use(model);
  }

  private unpack(packed: PackedMission, id: string, tasksBefore: number): void {
    const { supervisor } = this;
    this.inThread('unpack', packed, ({ model, task, warnings }) => {
      // A mission is taken whole or not at all.
      if (!this.unlessRefused('mission', () => readTask(task, model))) return;
      this.keeper.noteSource(model, packed);
      if (this.tasks === tasksBefore) supervisor.setMission(model, task, id);
      else supervisor.setModel(model);
      if (warnings.length > 0) supervisor.warn(WARNINGS, warnings.join('\n'));
      else supervisor.dropWarning(WARNINGS);
    });
  }

  private inThread<Kind extends keyof Work>(
    kind: Kind,
    input: Work[Kind]['input'],
    use: (output: Work[Kind]['output']) => void,
  ): void {
    const { supervisor } = this;
    const ended = (conclude: () => void): void => {
      this.busy = false;
      this.beat();
      conclude();
      supervisor.expectModel(false);
      this.next();
    };
    this.busy = true;
    supervisor.expectModel(true);
    this.thread.start(kind, input, {
      done: (output) => ended(() => use(output)),
      failed: (reason) => ended(() => supervisor.refuse(kind === 'unpack' ? 'mission' : 'model', reason)),
    });
  }

  private unlessRefused<T>(what: Refused, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.supervisor.refuse(what, (error as Error).message);
      return undefined;
    }
  }
}
