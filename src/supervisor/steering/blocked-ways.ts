// Finds the actions that fail far more often than the model allows, and says when to try them again.
import { isSameGround, type Closure } from '../../site/closures/closure.js';

export type Way = Extract<Closure, { action: string }>;

/** A way that was found blocked, and has not been got through since. */
export interface Blockage {
  readonly way: Way;
  /** For how many of the robot's seconds it was last closed, and from when. */
  readonly seconds: number;
  readonly since: number;
  /** False while it is being tried again. */
  readonly isClosed: boolean;
}

/** One try at an action. */
export interface Attempt {
  readonly way: Way;
  readonly hasFailed: boolean;
  /** The model's chance that it fails. */
  readonly chance: number;
}

/** A run of failures is no bad luck once it is this unlikely: at first, and for a way that was blocked before. */
const UNLIKELY = { atFirst: 1e-9, again: 0.05 };
const LEAST_FAILURES = { atFirst: 3, again: 1 };
const LONGEST_SECONDS = 900;
/** A robot that gets nothing done tries again after this many times the time. */
const PATIENCE = 10;
/** The oldest runs of failures are forgotten beyond this. */
const MOST_STREAKS = 10_000;

const keyOf = ({ at, action }: Way): string => JSON.stringify([at, action]);

export class BlockedWays {
  private readonly blockages: Map<string, Blockage>;
  private readonly streaks = new Map<string, { failures: number; readonly needed: number }>();
  /** The ways that were closed since the robot last got something done. */
  private readonly fresh = new Set<string>();

  constructor(record: readonly Blockage[] = []) {
    this.blockages = new Map(record.map((blockage) => [keyOf(blockage.way), blockage]));
  }

  record(): Blockage[] {
    return [...this.blockages.values()];
  }

  closed(): Blockage[] {
    return this.record().filter(({ isClosed }) => isClosed);
  }

  /** Each time that a way is found blocked again, it is closed for twice as long. */
  note({ way, hasFailed, chance }: Attempt, now: number, firstSeconds: number): void {
    const key = keyOf(way);
    const before = this.blockages.get(key);
    if (!hasFailed) return this.forget(key);
    if (!(firstSeconds > 0) || before?.isClosed) return;
    const round = before ? 'again' : 'atFirst';
    const needed = Math.max(LEAST_FAILURES[round], Math.log(UNLIKELY[round]) / Math.log(Math.min(chance, 1 - 1e-12)));
    const streak = this.streaks.get(key) ?? { failures: 0, needed };
    this.streaks.set(key, streak);
    if (this.streaks.size > MOST_STREAKS) this.streaks.delete(this.streaks.keys().next().value!);
    if (++streak.failures < streak.needed) return;
    const seconds = before ? Math.min(2 * before.seconds, Math.max(LONGEST_SECONDS, firstSeconds)) : firstSeconds;
    this.streaks.delete(key);
    this.fresh.add(key);
    this.blockages.set(key, { way, seconds, since: now, isClosed: true });
  }

  /** The robot has ended a cycle or done a job. */
  noteAchievement(): void {
    this.fresh.clear();
  }

  /**
   * Opens the ways whose time is up. A robot that is on its way round would turn back, and never get anywhere. So
   * unless it `isIdle`, it must have got something done first.
   */
  reopen(now: number, isIdle: boolean): void {
    for (const blockage of this.closed()) {
      const { way, since, seconds } = blockage;
      const key = keyOf(way);
      const wait = isIdle || !this.fresh.has(key) ? seconds : PATIENCE * seconds;
      // A simulator's clock reads 0 until its first message, and goes back when the simulator is reset.
      if (now > 0 && now < since) this.blockages.set(key, { ...blockage, since: now });
      else if (now >= since + wait) this.blockages.set(key, { ...blockage, isClosed: false });
    }
  }

  /** Forgets the ways that a command opens, or all of them. Returns how many were closed. */
  open(closure: Closure | undefined): number {
    const opened = this.record().filter(({ way }) => !closure || isSameGround(way, closure));
    for (const { way } of opened) this.forget(keyOf(way));
    return opened.filter(({ isClosed }) => isClosed).length;
  }

  private forget(key: string): void {
    for (const known of [this.blockages, this.streaks, this.fresh]) known.delete(key);
  }
}
