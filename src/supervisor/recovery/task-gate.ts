import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../../model/model.js';
import { sameGoal } from '../../task/carry-over.js';
import { TASK_DEFAULTS, taskTexts, type TaskSpec, type TaskTexts } from '../../task/spec.js';
import type { Task } from '../../task/task.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import type { TaskReader } from '../inputs.js';
import type { Checkpoint, TaskRecord } from './checkpoint.js';

const MAX_REMEMBERED = 16;

function remembering<T>(list: readonly T[], item: T): T[] {
  return [...list.filter((other) => !isDeepStrictEqual(other, item)), item].slice(-MAX_REMEMBERED);
}

/**
 * Tells a task that somebody has just sent from one that merely comes back. After a crash, mission files, latched
 * topics and launch files all deliver their tasks again. None of that may undo a `cancel` or a later task.
 */
export class TaskGate {
  private isCancelled: boolean;
  /** Whether the `cancel` is from before this process. */
  private inherited: boolean;
  /** The cancelled task, for `restart`. */
  private shelved?: TaskSpec;
  private start?: { readonly spec?: TaskSpec; readonly digest?: string };
  /** Tasks that may lift an inherited `cancel`. It takes a model to compare them with the known ones. */
  private candidates: TaskSpec[] = [];
  private known: readonly TaskTexts[];
  private messages: readonly string[];

  constructor(
    private readonly found: Checkpoint | undefined,
    private readonly readTask: TaskReader,
  ) {
    this.isCancelled = this.inherited = found?.cancelled ?? false;
    this.known = found?.tasks?.known ?? (found ? [found.task] : []);
    this.messages = found?.tasks?.messages ?? [];
  }

  get cancelled(): boolean {
    return this.isCancelled;
  }

  get cancelledTask(): TaskSpec | undefined {
    return this.shelved;
  }

  /** Whether the task is the one that the checkpoint brought back. */
  isRestored(spec: TaskSpec): boolean {
    return spec === this.found?.tasks?.sent;
  }

  /** Whether a task from the topic is to be run. `id` is the same each time that one message is delivered. */
  admits(spec: TaskSpec, id: string | undefined): boolean {
    const stored = this.found?.tasks;
    if (id !== undefined && stored?.messages.includes(id) && (stored.sent || this.isCancelled)) return false;
    if (id !== undefined) this.messages = remembering(this.messages, id);
    if (this.inherited) this.candidates = remembering(this.candidates, spec);
    else this.lift(spec);
    return !this.isCancelled;
  }

  /** The task to start with: the stored one, unless the mission file has been changed since. None after a `cancel`. */
  startWith(fromFile: TaskSpec | undefined, digest: string | undefined): TaskSpec | undefined {
    const stored = this.found?.tasks;
    const spec = (!fromFile || digest === stored?.missionFile ? stored?.sent : undefined) ?? fromFile;
    this.start = { spec: fromFile, digest: digest ?? stored?.missionFile };
    if (fromFile && !this.inherited) this.known = remembering(this.known, taskTexts(fromFile));
    if (!this.isCancelled) return spec;
    this.shelved ??= spec;
    return undefined;
  }

  /** Judges the tasks that came during an inherited `cancel`. Returns one that is new, and so lifts it. */
  newcomer(model: Model | undefined): TaskSpec | undefined {
    if (!model) return undefined;
    for (const spec of this.candidates.splice(0).reverse()) {
      if (!this.known.some((texts) => this.same(texts, spec, model))) return this.lift(spec);
      if (!this.shelved || this.same(this.found!.task, spec, model)) this.shelved = spec;
    }
    return undefined;
  }

  cancel(spec: TaskSpec | undefined): void {
    this.isCancelled = true;
    this.shelved = spec ?? this.shelved;
    for (const candidate of this.candidates) this.known = remembering(this.known, taskTexts(candidate));
  }

  /** Returns the cancelled task, if there is one. */
  restart(): TaskSpec | undefined {
    return this.lift(this.shelved ?? this.candidates.at(-1));
  }

  /** `wanted` is the task that is to run. */
  record(wanted: TaskSpec | undefined): TaskRecord {
    const { start, known, messages } = this;
    const stored = this.found?.tasks;
    const spec = wanted ?? this.shelved ?? (start ? undefined : stored?.sent);
    const sent = spec === start?.spec ? undefined : spec;
    return { sent, missionFile: start ? start.digest : stored?.missionFile, known, messages };
  }

  private lift(spec: TaskSpec | undefined): TaskSpec | undefined {
    this.isCancelled = this.inherited = false;
    this.shelved = undefined;
    this.candidates = [];
    if (spec) this.known = remembering(this.known, taskTexts(spec));
    return spec;
  }

  private same(texts: TaskTexts, spec: TaskSpec, model: Model): boolean {
    const bare = (task: TaskTexts): string => JSON.stringify(taskTexts(task)).replace(/\s|\\[nrt]/g, '');
    if (bare(texts) === bare(spec)) return true;
    const read = (task: TaskTexts): Task | InputError =>
      attempt(() => this.readTask({ ...TASK_DEFAULTS, ...task }, model));
    const [a, b] = [read(texts), read(spec)];
    return !(a instanceof InputError) && !(b instanceof InputError) && sameGoal(a, b);
  }
}
