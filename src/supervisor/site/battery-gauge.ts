/** The share of a full battery when the robot's last step ended, and the robot's time then. */
export interface GaugeRecord {
  readonly share: number;
  readonly at: number;
}

/** A step as the model has it. Shares are of a full battery. */
export interface GaugeStep {
  readonly drained: number;
  readonly recharged?: number;
  /** Whether it was over much sooner than in the model, as in a simulation. */
  readonly wasRushed: boolean;
}

/** After this many of the robot's seconds without a reading, the battery counts as silent. */
export const SILENT_SECONDS = 10;

const SHARES = {
  /** A reading that is off by this much says that the model is wrong. */
  noise: 0.02,
  /** How far a reading must be above the estimate to raise it. */
  rise: 0.1,
  widestRise: 0.4,
  float32: 1e-6,
};

/**
 * Estimates the battery from readings and from the model. It takes the lower of the two, and only a clear rise lifts
 * it. So a reading that jitters cannot turn the robot back from its way to a charger.
 */
export class BatteryGauge {
  private start: GaugeRecord;
  /** The newest reading, and whether it came during this step. */
  private reading?: { readonly share: number; readonly at: number; readonly isNew: boolean };
  private readingBefore?: number;
  /** Whether the estimate rests on no reading, so that the next one replaces it. */
  private isGuess = true;
  private rise = SHARES.rise;
  private lowered = 0;

  constructor(record: GaugeRecord | undefined) {
    this.start = record ?? { share: 1, at: 0 };
  }

  get record(): GaugeRecord {
    return this.start;
  }

  get lastReading(): number {
    return this.reading?.share ?? 1;
  }

  /** Whether the battery has been found lower than the model thought since it was charged. */
  get isBelowModel(): boolean {
    return this.lowered > SHARES.float32 || (this.reading?.isNew === true && this.reading.share < this.start.share);
  }

  isSilent(now: number): boolean {
    return !this.reading || now - this.reading.at > SILENT_SECONDS;
  }

  hear(share: number, now: number): void {
    if (this.isGuess || share > this.start.share + this.rise) {
      // Each rise that undoes a fall widens the band, so a reading that swings cannot do so for long.
      if (!this.isGuess && this.lowered > SHARES.rise / 2) this.rise = Math.min(2 * this.rise, SHARES.widestRise);
      if (share > this.start.share) this.start = { ...this.start, share };
      if (!this.isGuess) this.lowered = 0;
    }
    this.isGuess = false;
    this.reading = { share, at: now, isNew: true };
  }

  /** `rate` is the share that a second drains. */
  share(now: number, rate: number): number {
    const unheard = this.unheardFor(now);
    return Math.max(0, this.lowest() - (unheard > SILENT_SECONDS ? unheard * rate : 0));
  }

  /** Whether a reading is lower than a step that drains this much can explain. */
  hasDropped(below: number, drained: number): boolean {
    return this.lowest() < below - drained - SHARES.noise;
  }

  endStep(step: GaugeStep, now: number, rate: number): void {
    const share = step.recharged === undefined ? this.drainedBy(step, now, rate) : this.rechargedBy(step);
    this.isGuess ||= this.isSilent(now);
    this.start = { share: Math.min(1, Math.max(0, share)), at: now };
    this.reading &&= { ...this.reading, isNew: false };
    this.readingBefore = this.reading?.share;
  }

  private drainedBy({ drained }: GaugeStep, now: number, rate: number): number {
    const { start, reading } = this;
    const foreseen = start.share - drained;
    let share = Math.min(foreseen, this.lowest() - (this.isSilent(now) ? this.unheardFor(now) * rate : 0));
    // A reading from early in the step does not show that step's drain, unless it is already that low.
    const isEarly = reading?.isNew && reading.at - start.at < now - reading.at;
    if (isEarly && reading.share > foreseen + SHARES.float32) share = Math.min(share, reading.share - drained);
    this.lowered += foreseen - share;
    return share;
  }

  private rechargedBy({ recharged = 0, wasRushed }: GaugeStep): number {
    const { reading, start } = this;
    this.rise = SHARES.rise;
    this.lowered = 0;
    // Readings tell what a charger has really given, if they had the time to show it.
    this.isGuess =
      !reading?.isNew || (wasRushed && Math.abs(reading.share - (this.readingBefore ?? 0)) < recharged / 2);
    return this.isGuess ? Math.min(start.share, this.lowest()) + recharged : reading!.share;
  }

  private lowest(): number {
    return Math.min(this.start.share, this.reading?.isNew ? this.reading.share : 1);
  }

  /** A simulator's clock reads 0 until its first message. */
  private unheardFor(now: number): number {
    const since = Math.max(this.start.at, this.reading?.at ?? 0);
    return since > 0 ? Math.max(0, now - since) : 0;
  }
}
