// What a grey means, after nav2_map_server/src/map_io.cpp.

export const FREE = 0;
/** Unknown, or between the thresholds. */
export const UNSURE = 1;
export const OCCUPIED = 2;

export interface PixelReading {
  readonly mode: 'trinary' | 'scale' | 'raw';
  readonly negate: boolean;
  readonly free: number;
  readonly occupied: number;
}

/** In `scale` mode: the occupancy between the thresholds, which map_server rounds to a whole percentage. */
function scaled(occupancy: number, { free, occupied }: PixelReading): number {
  return Math.round((100 * (occupancy - free)) / (occupied - free));
}

function occupancyOf(grey: number, { negate }: PixelReading): number {
  return (negate ? grey : 255 - grey) / 255;
}

export function meaningOf(grey: number, reading: PixelReading): number {
  const { mode, free, occupied } = reading;
  if (mode === 'raw') return grey === 100 ? OCCUPIED : grey < 100 && grey / 100 <= free ? FREE : UNSURE;
  const occupancy = occupancyOf(grey, reading);
  if (occupancy <= free) return FREE;
  return occupancy >= occupied || (mode === 'scale' && scaled(occupancy, reading) === 100) ? OCCUPIED : UNSURE;
}

/** The value that map_server publishes for a grey, from 0 to 100. Unknown counts as 0. */
export function publishedValue(grey: number, reading: PixelReading): number {
  if (reading.mode === 'raw') return grey <= 100 ? grey : 0;
  const meaning = meaningOf(grey, reading);
  if (meaning !== UNSURE) return meaning === OCCUPIED ? 100 : 0;
  return reading.mode === 'scale' ? scaled(occupancyOf(grey, reading), reading) : 0;
}
