import type { Results } from '../execution/results/results.js';
import type { SampleFigures } from '../execution/results/sample.js';

type Figure = number | null;
type Levels = Record<'least' | 'mean' | 'most', Figure>;

/** `results` in what `rondo plan` and `rondo simulate` print. docs/reference/commands.md describes each key. */
export interface ResultsJson {
  battery: { least: Figure; charging_share: Figure; charges_every: Figure; from: Levels; to: Levels } | null;
  stranded: { possible: boolean; rate: Figure } | null;
  calls: { name: string; count: number; mean: Figure; p95: Figure; longest: Figure }[];
  deadlines: {
    reach: string;
    within: number;
    possible: boolean;
    count: number;
    late_share: Figure;
    mean_delay: Figure;
    longest: Figure;
  }[];
}

export function finite(value: number): Figure {
  return Number.isFinite(value) ? value : null;
}

function levels({ least, mean, most }: SampleFigures): Levels {
  return { least: finite(least), mean: finite(mean), most: finite(most) };
}

export function resultsJson(results: Results | undefined): ResultsJson | null {
  if (!results) return null;
  const { battery, stranded, calls, deadlines } = results;
  return {
    battery: battery
      ? {
          least: finite(battery.least),
          charging_share: finite(battery.chargingShare),
          charges_every: finite(battery.every),
          from: levels(battery.from),
          to: levels(battery.to),
        }
      : null,
    stranded: stranded ? { possible: stranded.isPossible ?? stranded.count! > 0, rate: finite(stranded.rate) } : null,
    calls: calls.map(({ name, waits: { count, mean, p95, most } }) => {
      return { name, count, mean: finite(mean), p95: finite(p95), longest: finite(most) };
    }),
    deadlines: deadlines.map(({ deadline, gaps, delays, canBeLate = false }) => ({
      reach: deadline.reach.text.trim(),
      within: deadline.within,
      possible: canBeLate || delays.count > 0,
      count: gaps.count,
      late_share: finite(delays.count / gaps.count),
      mean_delay: finite(delays.mean),
      longest: finite(gaps.most),
    })),
  };
}
