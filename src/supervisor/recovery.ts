import { shortened } from '../ltl/print.js';
import { carriedOver, sameGoal } from '../task/carry-over.js';
import { TASK_DEFAULTS, type TaskTexts } from '../task/spec.js';
import { InputError } from '../util/errors.js';
import { attempt } from '../util/problems.js';
import type { Assignment, TaskReader } from './inputs.js';
import type { MissionProgress } from './mission-progress.js';
import type { OrderRecord } from './orders.js';

/** What must survive a power cut. */
export interface Checkpoint {
  readonly task: TaskTexts;
  readonly paused: boolean;
  readonly cancelled: boolean;
  readonly orders: OrderRecord;
  /** Absent if the task has not begun, or was cancelled. */
  readonly mission?: MissionProgress;
}

/** Each method throws an error whose message names the file and the cause. */
export interface CheckpointStore {
  readonly name: string;
  load: () => Checkpoint | undefined;
  /** Atomic, and durable when it returns. */
  save: (checkpoint: Checkpoint) => void;
  /** Keeps the stored checkpoint under another name, which it returns, and leaves the store empty. */
  setAside: () => string;
}

const MAX_FORMULA = 2000;
const CURE =
  'The file is untouched. Check what the robot carries, then send "restart" to set it aside and begin afresh.';

/** What a checkpoint that was found means for the wanted inputs. */
interface Inheritance {
  /** Why nothing may run, and nothing be written. */
  readonly obstacle?: string;
  /** Its mission, as progress in the wanted task. */
  readonly mission?: MissionProgress;
}

/** Guards the checkpoint: one that was found is either taken up by its own task or kept, and never written over. */
export class Recovery {
  private loaded?: Checkpoint;
  private unreadable?: string;
  private written?: string;
  private lastFailure?: string;
  private readonly inheritances = new WeakMap<Assignment, Inheritance>();

  constructor(
    private readonly store: CheckpointStore | undefined,
    private readonly readTask: TaskReader,
  ) {
    try {
      this.loaded = store?.load();
      this.written = JSON.stringify(this.loaded);
    } catch (error) {
      this.unreadable = `The checkpoint cannot be used: ${(error as Error).message}\n${CURE}`;
    }
  }

  /** The checkpoint that was found, until a run takes over from it. */
  get found(): Checkpoint | undefined {
    return this.loaded;
  }

  /** Why the last write failed. */
  get writeFailure(): string | undefined {
    return this.lastFailure;
  }

  inheritance(wanted: Assignment | undefined): Inheritance {
    const found = this.loaded;
    if (!found?.mission || !wanted) return { obstacle: this.unreadable };
    if (!this.inheritances.has(wanted)) this.inheritances.set(wanted, this.examine(found.task, found.mission, wanted));
    return this.inheritances.get(wanted)!;
  }

  /** A run has taken over from what was found. */
  handOver(): void {
    this.loaded = undefined;
  }

  /** The mission that was found has been cancelled. */
  dropMission(): void {
    this.loaded &&= { ...this.loaded, mission: undefined };
  }

  /** Gives up what was found, but keeps its file. Returns the file's new name, if there was anything to keep. */
  abandon(): string | undefined {
    const kept = this.unreadable || this.loaded?.mission ? this.store?.setAside() : undefined;
    this.loaded = this.unreadable = this.written = undefined;
    return kept;
  }

  /** Writes the checkpoint if it has changed. `writeFailure` tells whether it is on the disk. */
  write(checkpoint: Checkpoint): void {
    if (!this.store) return;
    const text = JSON.stringify(checkpoint);
    if (text === this.written) return;
    try {
      this.written = undefined;
      this.store.save(checkpoint);
      this.written = text;
      this.lastFailure = undefined;
    } catch (error) {
      this.lastFailure = (error as Error).message;
    }
  }

  private examine(texts: TaskTexts, mission: MissionProgress, { model, task }: Assignment): Inheritance {
    const name = this.store?.name;
    const own = attempt(() => this.readTask({ ...TASK_DEFAULTS, ...texts }, model));
    if (own instanceof InputError || !sameGoal(own, task)) {
      const other = shortened(texts.formula ?? texts.optimize ?? 'an automaton', MAX_FORMULA);
      return {
        obstacle: `The checkpoint ${name} belongs to another task: ${other}\nSend that task to resume it. ${CURE}`,
      };
    }
    const progress = attempt(() => carriedOver(mission.progress, own, task));
    if (typeof progress === 'string') return { mission: { ...mission, progress } };
    return { obstacle: `The checkpoint cannot be used: ${name}: ${progress.message}\n${CURE}` };
  }
}
