import { holdsIn, propositionsOf } from '../ltl/expression.js';
import { print, shortened } from '../ltl/print.js';
import { decoded, encoded, startOf, type Progress, type Remainder } from './progress.js';
import { isHopeless, pendingText, remainderAfter } from './remainders.js';
import { advanced, awaitedSites, roundStart, type RoundPosition } from './rounds.js';
import type { Task } from './task.js';

export type { Progress };

/** Remembers results by key, and forgets them all when the keys have grown to a few megabytes. */
class Memo<T> {
  private readonly results = new Map<string, T>();
  private characters = 0;

  get(key: string, compute: () => T): T {
    if (this.results.has(key)) return this.results.get(key) as T;
    const result = compute();
    this.characters += key.length + 100;
    if (this.characters > 2_000_000) {
      this.results.clear();
      this.characters = 0;
    }
    this.results.set(key, result);
    return result;
  }
}

/** Follows a task along the labels that a robot really meets, whatever the model says is possible. */
export class TaskMonitor {
  /** The progress before anything is read. */
  readonly start: Progress;
  /** Per conjunct: the propositions that it depends on. */
  private readonly named: readonly (readonly string[])[];
  private readonly steps = new Memo<Progress>();
  private readonly verdicts = new Memo<string | undefined>();
  private readonly remainders = new Memo<Remainder>();
  private readonly hopeless = new Memo<boolean>();
  private readonly pending = new Memo<string>();
  private readonly descriptions = new Memo<string>();

  constructor(private readonly task: Task) {
    this.start = encoded(startOf(task));
    this.named = task.conjuncts.map((conjunct) =>
      'ltl' in conjunct ? propositionsOf([conjunct.ltl]) : task.propositions,
    );
  }

  /** The progress after entering a state with these labels. */
  step(progress: Progress, holding: readonly string[]): Progress {
    return this.steps.get(JSON.stringify(holding) + progress, () => {
      const { rest, round } = decoded(progress, this.task);
      const labels = new Set(holding);
      const remainders = rest.map((remainder, index) => {
        const key = JSON.stringify([index, this.named[index].filter((name) => labels.has(name)), remainder]);
        return this.remainders.get(key, () => remainderAfter(this.task.conjuncts[index], remainder, labels));
      });
      const { sites } = this.task.round;
      const reached = awaitedSites(this.task.round, round).filter((site) => holdsIn(sites[site], labels));
      return encoded({
        rest: remainders,
        round: advanced(this.task.round, round, reached) ?? roundStart(this.task.round),
      });
    });
  }

  /** The text of a conjunct that can no longer hold, if there is one. */
  broken(progress: Progress): string | undefined {
    return this.verdicts.get(progress, () => {
      const { rest } = decoded(progress, this.task);
      return this.task.conjuncts.find((conjunct, index) => {
        const key = JSON.stringify([index, rest[index]]);
        return this.hopeless.get(key, () => isHopeless(conjunct, rest[index], this.named[index]));
      })?.text;
    });
  }

  /** What remains to be done, in a few words. */
  describe(progress: Progress): string {
    return this.descriptions.get(progress, () => this.descriptionOf(progress));
  }

  private descriptionOf(progress: Progress): string {
    const { rest, round } = decoded(progress, this.task);
    const texts = rest.map((remainder, index) =>
      this.pending.get(JSON.stringify([index, remainder]), () => pendingText(this.task.conjuncts[index], remainder)),
    );
    const awaited = this.awaitedNames(round);
    const lead = this.task.round.anyOrder ? 'still to visit' : 'heading for';
    const news = texts.filter((text) => text && !awaited.some((site) => text === `F ${site}`));
    const parts = new Set(awaited.length > 0 ? [`${lead} ${awaited.join(', ')}`, ...news] : news);
    return shortened([...parts].join('; ')) || 'nothing pending';
  }

  private awaitedNames(position: RoundPosition): string[] {
    const { round } = this.task;
    return round.sites.length === 1 ? [] : awaitedSites(round, position).map((site) => print(round.sites[site]));
  }
}
