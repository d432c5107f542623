/**
 * The times from a robot's last moment at a site until it is back. All are 0 if it never leaves, and NaN if it was not
 * seen to come back.
 */
export interface AbsenceFigures {
  readonly mean: number;
  /** The least time that 95% of them do not exceed. */
  readonly p95: number;
  readonly shortest: number;
  readonly longest: number;
}

/** A moment of an AbsenceLog. */
export interface LogPosition {
  readonly steps: number;
  readonly clock: number;
}

interface Absence {
  /** The step that last ended at the site before it. */
  readonly since: number;
  readonly time: number;
  /** How many absences it stands for. */
  weight: number;
}

interface SiteAbsences {
  /** The last step that ended at the site, or -1, and the time then. */
  step: number;
  clock: number;
  absences: Absence[];
}

/** Records, step by step, how long a robot stays away from each of some sites. */
export class AbsenceLog {
  private steps = 0;
  private clock = 0;
  private readonly sites: SiteAbsences[];

  constructor(siteCount: number) {
    this.sites = Array.from({ length: siteCount }, () => ({ step: -1, clock: 0, absences: [] }));
  }

  /** One step, and the sites at which it ends. */
  add(duration: number, sites: readonly number[]): void {
    this.steps++;
    this.clock += duration;
    for (let i = 0; i < sites.length; i++) {
      const site = this.sites[sites[i]];
      if (site.step >= 0 && site.step < this.steps - 1) {
        site.absences.push({ since: site.step, time: this.clock - site.clock, weight: 1 });
      }
      site.step = this.steps;
      site.clock = this.clock;
    }
  }

  position(): LogPosition {
    return { steps: this.steps, clock: this.clock };
  }

  /**
   * Counts the steps since a position `copies` more times. The sites that they missed wait that much longer. The clock
   * itself stays, so that a very long wait does not cost the short ones their precision.
   */
  repeatSince({ steps, clock }: LogPosition, copies: number): void {
    for (const site of this.sites) {
      if (site.step <= steps) site.clock -= copies * (this.clock - clock);
      for (let i = site.absences.length - 1; i >= 0 && site.absences[i].since >= steps; i--) {
        site.absences[i].weight += copies;
      }
    }
  }

  /** Drops the absences that have ended. */
  forget(): void {
    for (const site of this.sites) site.absences = [];
  }

  /** Among the first `count` sites. */
  fewestAbsences(count: number): number {
    return this.sites.slice(0, count).reduce((fewest, { absences }) => Math.min(fewest, absences.length), Infinity);
  }

  figures(site: number): AbsenceFigures {
    const { absences, step } = this.sites[site];
    if (absences.length === 0) {
      const time = step === this.steps ? 0 : NaN;
      return { mean: time, p95: time, shortest: time, longest: time };
    }
    const sorted = absences.toSorted((a, b) => a.time - b.time);
    const count = sorted.reduce((sum, { weight }) => sum + weight, 0);
    const mean = sorted.reduce((sum, { time, weight }) => sum + time * weight, 0) / count;
    let below = 0;
    const { time: p95 } = sorted.find(({ weight }) => 100 * (below += weight) >= 95 * count)!;
    return { mean, p95, shortest: sorted[0].time, longest: sorted.at(-1)!.time };
  }
}
