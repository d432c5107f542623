import { shortened } from '../../ltl/print.js';
import { carriedOver, sameGoal } from '../../task/carry-over.js';
import { TASK_DEFAULTS, type TaskTexts } from '../../task/spec.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import type { Assignment, TaskReader } from '../inputs.js';
import type { Checkpoint, CheckpointStore } from './checkpoint.js';
import type { MissionProgress } from '../mission-progress.js';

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
  /** What was found, after a run of its own task has taken over but before anyone has confirmed that task. */
  private guarded?: Checkpoint;
  private durable?: Checkpoint;
  private written?: string;
  private lastFailure?: string;
  private readonly inheritances = new WeakMap<Assignment, Inheritance>();

  constructor(
    private readonly store: CheckpointStore | undefined,
    private readonly readTask: TaskReader,
  ) {
    try {
      this.loaded = this.durable = store?.load();
      this.written = JSON.stringify(this.loaded);
    } catch (error) {
      this.unreadable = `The checkpoint cannot be used: ${(error as Error).message}\n${CURE}`;
    }
  }

  /** The checkpoint that was found, until a run takes over from it. */
  get found(): Checkpoint | undefined {
    return this.loaded;
  }

  /** What the store holds. */
  get saved(): Checkpoint | undefined {
    return this.durable;
  }

  /** Why the last write failed. */
  get writeFailure(): string | undefined {
    return this.lastFailure;
  }

  inheritance(wanted: Assignment | undefined): Inheritance {
    const found = this.loaded ?? this.guarded;
    if (!found?.mission || !wanted || this.unreadable) return { obstacle: this.unreadable };
    if (!this.inheritances.has(wanted)) this.inheritances.set(wanted, this.examine(found.task, found.mission, wanted));
    const { obstacle, mission } = this.inheritances.get(wanted)!;
    return { obstacle, mission: this.loaded && mission };
  }

  /** A run has taken over from what was found. With `guard`, another task is still an obstacle, until `confirm`. */
  handOver({ guard }: { guard: boolean }): void {
    this.guarded = guard ? (this.loaded ?? this.guarded) : undefined;
    this.loaded = undefined;
  }

  confirm(): void {
    this.guarded = undefined;
  }

  /** Somebody else's checkpoint has taken the place of this node's own. */
  yieldToForeign(): void {
    const cure = 'Start the node again to resume from it, or send "restart" to set it aside and begin afresh.';
    this.unreadable ??= `Another checkpoint has appeared as ${this.store?.name}, and is untouched. ${cure}`;
  }

  /** The mission that was found has been cancelled. */
  dropMission(): void {
    this.loaded &&= { ...this.loaded, mission: undefined };
    this.confirm();
  }

  /** Gives up what was found, but keeps its file. Returns the file's new name, if there was anything to keep. */
  abandon(inTheWay: boolean): string | undefined {
    const kept = this.unreadable || this.loaded?.mission || inTheWay ? this.store?.setAside() : undefined;
    this.loaded = this.guarded = this.unreadable = this.written = undefined;
    return kept;
  }

  /** Writes the checkpoint if it has changed. `writeFailure` tells whether it is on the disk. */
  write(checkpoint: Checkpoint): void {
    if (!this.store) {
      this.durable = checkpoint;
      return;
    }
    const text = JSON.stringify(checkpoint);
    if (text === this.written) return;
    try {
      this.written = undefined;
      this.store.save(checkpoint);
      this.written = text;
      this.durable = checkpoint;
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
