import { batch, computed, signal } from '@preact/signals';
import { ShownWorld } from '../../../report/browser/world.js';
import { InputError } from '../../../util/errors.js';
import { attempt } from '../../../util/problems.js';
import { outlineOf } from '../../draft/outline.js';
import type { MissionOnDisk, Picture, PlanPreview } from '../../protocol.js';
import { ask, type ServerError } from '../api.js';

const TYPING_MILLISECONDS = 350;
const WATCH_MILLISECONDS = 2000;
const CONFLICT = 409;

/** The mission as it is being edited, with its plan. Its text is all that there is to it, so undoing is simple. */
export class Draft {
  readonly text = signal('');
  readonly outline = computed(() => outlineOf(this.text.value));
  /** What the text began from, or was last saved as. */
  readonly base;
  readonly isChanged = computed(() => this.text.value !== this.base.value.text);
  readonly isOvertaken = signal(false);
  readonly past = signal<readonly string[]>([]);
  readonly undone = signal<readonly string[]>([]);
  readonly shown = signal<{ world: ShownWorld; labels: readonly string[] } | undefined>(undefined);
  /** The plan, or why there is none. Undefined while there is no task. */
  readonly outcome = signal<PlanPreview | string | undefined>(undefined);
  readonly isPlanning = signal(false);
  /** Why the last change or save was refused. */
  readonly complaint = signal('');
  private planning = new AbortController();
  private typedIn?: string;
  private isSaving = false;

  constructor(mission: MissionOnDisk) {
    this.base = signal(mission);
    this.show(mission.text);
    setInterval(() => void this.watchFile(), WATCH_MILLISECONDS);
    addEventListener('beforeunload', (event) => this.isChanged.value && event.preventDefault());
  }

  /** Keys that are typed into one `field` make one step to undo, and are planned when the typing pauses. */
  change(edit: (text: string) => string, field?: string): void {
    const before = this.text.value;
    const text = attempt(() => edit(before));
    this.complaint.value = text instanceof InputError ? text.message : '';
    if (text instanceof InputError || text === before) return;
    if (field === undefined || field !== this.typedIn) this.past.value = [...this.past.value, before];
    this.undone.value = [];
    this.show(text, field);
  }

  undo(): void {
    const text = this.past.value.at(-1)!;
    this.past.value = this.past.value.slice(0, -1);
    this.undone.value = [...this.undone.value, this.text.value];
    this.show(text);
  }

  redo(): void {
    const text = this.undone.value.at(-1)!;
    this.undone.value = this.undone.value.slice(0, -1);
    this.past.value = [...this.past.value, this.text.value];
    this.show(text);
  }

  async save(): Promise<void> {
    if (this.isSaving) return;
    this.isSaving = true;
    try {
      const sent = { text: this.text.value, version: this.base.value.version };
      this.base.value = await ask<MissionOnDisk>('mission', sent, { method: 'PUT' });
      this.complaint.value = '';
    } catch (error) {
      const { status, message } = error as ServerError;
      if (status === CONFLICT) this.isOvertaken.value = true;
      this.complaint.value = message;
    }
    this.isSaving = false;
  }

  /** Takes the file as it is now. Earlier steps are forgotten, since to undo and save would overwrite its change. */
  async reload(): Promise<void> {
    try {
      this.adopt(await ask<MissionOnDisk>('mission'));
    } catch (error) {
      this.complaint.value = (error as Error).message;
    }
  }

  private adopt(mission: MissionOnDisk): void {
    batch(() => {
      this.base.value = mission;
      this.isOvertaken.value = false;
      this.complaint.value = '';
      this.past.value = this.undone.value = [];
      this.show(mission.text);
    });
  }

  private async watchFile(): Promise<void> {
    const base = this.base.value;
    const mission = await ask<MissionOnDisk>('mission').catch(() => undefined);
    if (!mission || this.isSaving || base !== this.base.value) return;
    this.isOvertaken.value = mission.version !== base.version;
    const isDeleted = mission.version === '';
    if (this.isOvertaken.value && !this.isChanged.value && !isDeleted) this.adopt(mission);
  }

  private show(text: string, typedIn?: string): void {
    this.typedIn = typedIn;
    this.text.value = text;
    this.isPlanning.value = true;
    this.planning.abort();
    const { signal: stop } = (this.planning = new AbortController());
    setTimeout(() => stop.aborted || void this.plan(text, stop), typedIn ? TYPING_MILLISECONDS : 0);
  }

  private async plan(text: string, stop: AbortSignal): Promise<void> {
    const take = async ({ data, labels }: Picture): Promise<void> => {
      const world = await ShownWorld.load(data);
      if (!stop.aborted) this.shown.value = { world, labels };
    };
    const draw = (): Promise<void> => ask<Picture>('draft/picture', { text }, { signal: stop }).then(take);
    const { formula, hasOtherTask, isReadable } = this.outline.value;
    let outcome: PlanPreview | string | undefined;
    try {
      if (isReadable && formula.trim() === '' && !hasOtherTask) await draw();
      else {
        // A plan can take a minute, so the first picture does not wait for it. The plan tells of any fault.
        if (!this.shown.value) await draw().catch(() => {});
        outcome = await ask<PlanPreview>('draft/plan', { text }, { signal: stop });
        await take(outcome.picture);
      }
    } catch (error) {
      outcome = (error as Error).message;
      // The last plan's routes must go. If nothing can be drawn, the old picture is better than none.
      await draw().catch(() => {});
    }
    if (stop.aborted) return;
    batch(() => {
      this.outcome.value = outcome;
      this.isPlanning.value = false;
    });
  }
}
