import { TASK_DEFAULTS } from '../task/spec.js';
import { InputError } from '../util/errors.js';
import { sameGoal, type Assignment, type TaskReader, type TaskTexts } from './inputs.js';
import type { OrderRecord } from './orders.js';
import type { MissionProgress } from './run.js';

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

const CURE =
  'The file is untouched. Check what the robot carries, then send "restart" to set it aside and begin afresh.';

/** Guards the checkpoint: one that was found is either taken up by its own task or kept, and never written over. */
export class Recovery {
  /** The checkpoint that was found, until a run takes over from it. */
  found?: Checkpoint;
  /** Why the last write failed. */
  writeFailure?: string;
  private unreadable?: string;
  private written?: string;
  private readonly belongs = new WeakMap<Assignment, boolean>();

  constructor(
    private readonly store: CheckpointStore | undefined,
    private readonly readTask: TaskReader,
  ) {
    try {
      this.found = store?.load();
      this.written = JSON.stringify(this.found);
    } catch (error) {
      this.unreadable = `The checkpoint cannot be used: ${(error as Error).message}\n${CURE}`;
    }
  }

  /** Why nothing may run, and nothing be written. */
  obstacle(wanted: Assignment | undefined): string | undefined {
    const { store, found } = this;
    if (!store || !found?.mission || !wanted || this.isOwnTask(found.task, wanted)) return this.unreadable;
    const task = found.task.formula ?? 'an automaton';
    return `The checkpoint ${store.name} belongs to another task: ${task}\nSend that task to resume it. ${CURE}`;
  }

  /** Gives up what was found, but keeps its file. Returns the file's new name, if there was anything to keep. */
  abandon(): string | undefined {
    const kept = this.unreadable || this.found?.mission ? this.store?.setAside() : undefined;
    this.found = this.unreadable = this.written = undefined;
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
      this.writeFailure = undefined;
    } catch (error) {
      this.writeFailure = (error as Error).message;
    }
  }

  private isOwnTask(texts: TaskTexts, wanted: Assignment): boolean {
    let belongs = this.belongs.get(wanted);
    if (belongs === undefined) {
      try {
        belongs = sameGoal(this.readTask({ ...TASK_DEFAULTS, ...texts }, wanted.model), wanted.task);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        belongs = false;
      }
      this.belongs.set(wanted, belongs);
    }
    return belongs;
  }
}
