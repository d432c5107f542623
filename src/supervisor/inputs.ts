import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../model/model.js';
import { taskTexts, type TaskSpec } from '../task/spec.js';
import type { Task } from '../task/task.js';
import { InputError } from '../util/errors.js';

export type InputKind = 'model' | 'task';
export type TaskReader = (spec: TaskSpec, model: Model) => Task;

/** A model, and a task that was read against its labels. The same two inputs always give the same object. */
export interface Assignment {
  readonly model: Model;
  readonly task: Task;
}

function sameSpec(a: TaskSpec, b: TaskSpec): boolean {
  const numbers = ['tolerance', 'serviceEvery', 'minProbability'] as const;
  return isDeepStrictEqual(taskTexts(a), taskTexts(b)) && numbers.every((key) => Object.is(a[key], b[key]));
}

function distinct<T>(values: (T | undefined)[]): T[] {
  return [...new Set(values)].filter((value) => value !== undefined);
}

/**
 * Chooses what to run from the models and tasks that have arrived. They come on two topics, in any order, so one that
 * does not fit the other is kept: its partner may be on the way. Meanwhile the newest pair that does fit is wanted.
 */
export class Inputs {
  /** Newest first, and at most three of each: the newest, the newest that was usable, and the one in force. */
  private models: Model[] = [];
  private specs: TaskSpec[] = [];
  /** Per pair that was tried: its assignment, or why it was refused. */
  private verdicts = new WeakMap<Model, WeakMap<TaskSpec, Assignment | string>>();
  private inForce?: { model: Model; spec: TaskSpec };
  private readonly malformed = new Map<InputKind, string>();

  constructor(private readonly readTask: TaskReader) {}

  /** Returns false if the model is refused for now. */
  offerModel(model: Model): boolean {
    const known = this.models.find((other) => isDeepStrictEqual(other, model));
    this.models = distinct([known ?? model, this.newestUsable()?.model, this.inForce?.model]);
    this.malformed.delete('model');
    return this.specs.length === 0 || this.newestUsable()?.model === this.models[0];
  }

  /** Returns false if the task is refused for now. */
  offerTask(spec: TaskSpec): boolean {
    const known = this.specs.find((other) => sameSpec(other, spec));
    this.specs = distinct([known ?? spec, this.newestUsable()?.spec, this.inForce?.spec]);
    this.malformed.delete('task');
    return this.models.length === 0 || this.newestUsable()?.spec === this.specs[0];
  }

  /** Forgets every task, so that none comes back as a fallback. Returns the one that was wanted, or else the newest. */
  dropTasks(): TaskSpec | undefined {
    const { spec } = this.chosen();
    this.specs = [];
    this.inForce = undefined;
    this.malformed.delete('task');
    return spec;
  }

  /** Records a message that could not even be read. The next model clears a whole mission from the record. */
  refuseMalformed(kind: InputKind | 'mission', reason: string): void {
    this.malformed.set(kind === 'mission' ? 'model' : kind, `The ${kind} was rejected: ${reason}`);
  }

  newestModel(): Model | undefined {
    return this.models.at(0);
  }

  /** The wanted pair, or else the newest of each. */
  chosen(): { readonly model?: Model; readonly spec?: TaskSpec } {
    return this.newestUsable() ?? { model: this.models.at(0), spec: this.specs.at(0) };
  }

  wanted(): Assignment | undefined {
    return this.newestUsable()?.assignment;
  }

  /** The wanted pair has its plan, so nothing older is needed again. */
  confirmWanted(): void {
    const usable = this.newestUsable();
    if (!usable) return;
    this.inForce = usable;
    this.models.length = this.models.indexOf(usable.model) + 1;
    this.specs.length = this.specs.indexOf(usable.spec) + 1;
  }

  /** The wanted pair could not be planned, so the one before it is wanted again. */
  refuseWanted(reason: string): void {
    const usable = this.newestUsable();
    if (usable) this.verdicts.get(usable.model)?.set(usable.spec, reason);
  }

  /** Gives refused pairs another try. Only for when no pair is in force. */
  forgetRefusals(): void {
    this.verdicts = new WeakMap();
  }

  /** Why the newest inputs are not the ones that are wanted. */
  rejection(): string | undefined {
    const verdict = this.missing().length === 0 ? this.verdict(this.models[0], this.specs[0]) : undefined;
    const reasons = [...this.malformed.values(), ...(typeof verdict === 'string' ? [verdict] : [])];
    return reasons.length > 0 ? reasons.join('\n') : undefined;
  }

  missing(): InputKind[] {
    return distinct<InputKind>([this.models.length ? undefined : 'model', this.specs.length ? undefined : 'task']);
  }

  private newestUsable(): { model: Model; spec: TaskSpec; assignment: Assignment } | undefined {
    for (const model of this.models) {
      for (const spec of this.specs) {
        const assignment = this.verdict(model, spec);
        if (typeof assignment !== 'string') return { model, spec, assignment };
      }
    }
    return undefined;
  }

  private verdict(model: Model, spec: TaskSpec): Assignment | string {
    let bySpec = this.verdicts.get(model);
    if (!bySpec) this.verdicts.set(model, (bySpec = new WeakMap()));
    let verdict = bySpec.get(spec);
    if (verdict === undefined) bySpec.set(spec, (verdict = this.read(model, spec)));
    return verdict;
  }

  private read(model: Model, spec: TaskSpec): Assignment | string {
    try {
      return { model, task: this.readTask(spec, model) };
    } catch (error) {
      const reason = error instanceof InputError ? error.message : String(error);
      const proven = spec === this.inForce?.spec;
      return `${proven ? 'The model was rejected, as the task does not fit it' : 'The task was rejected'}: ${reason}`;
    }
  }
}
