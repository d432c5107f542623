import type { GaugeRecord } from './battery-gauge.js';

export interface KnownValue {
  readonly name: string;
  readonly value: number;
  /** What it was when the newest order was given, if it has been reported otherwise since. */
  readonly before?: number;
  /** The last message that reported it before a job or a command changed it. A latched publisher sends that again. */
  readonly overruled?: string;
}

/** The time since a deadline was met: by the model's durations, and the robot's time when that was. */
export interface Clock {
  readonly name: string;
  readonly planned: number;
  readonly metAt: number;
}

/** What a checkpoint keeps of the variables. They are facts of the world, so they outlast any task. */
export interface SiteRecord {
  readonly variables: readonly KnownValue[];
  readonly clocks: readonly Clock[];
  readonly battery?: GaugeRecord;
}
