// Tells the edge when work turns out to be large, so that small work need not pay for having its memory watched.

const LARGE_BYTES = 8 * 2 ** 20;

let total = 0;
let listener: (() => void) | undefined;

/** `onLarge` is called once, when the work has taken a few megabytes. */
export function whenWorkIsLarge(onLarge: () => void): void {
  listener = onLarge;
}

/** Says that about this much memory is about to be taken. */
export function noteFootprint(bytes: number): void {
  if (!listener || (total += bytes) < LARGE_BYTES) return;
  const onLarge = listener;
  listener = undefined;
  onLarge();
}
