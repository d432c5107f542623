import { addScaled, dot } from '../../util/vectors.js';

const MEMORY = 8;

/**
 * Anderson's acceleration (1965) of a fixed-point iteration that someone else runs on `x`: each step replaces `x` by
 * the combination of recent iterates whose changes cancel best. It removes the few slow modes of a well-mixed chain.
 */
export class Anderson {
  private before?: Float64Array;
  private last?: { image: Float64Array; change: Float64Array; size: number };
  /** Differences between successive changes, orthonormal, each with the matching difference between iterates. */
  private history: { change: Float64Array; image: Float64Array }[] = [];

  constructor(private readonly x: Float64Array) {}

  step(): void {
    const { x, before, last } = this;
    if (before) {
      const change = x.slice();
      addScaled(change, -1, before);
      const size = dot(change, change);
      this.last = { image: x.slice(), change, size };
      // A growing change means that the policy has moved, and what was learnt no longer holds.
      if (last && size > 2 * last.size) this.history = [];
      else if (last) this.learn(last.change, last.image, change);
      for (const known of this.history) addScaled(x, -dot(change, known.change), known.image);
    }
    this.before = x.slice();
  }

  /** Overwrites the earlier change and image with their differences from the present ones. */
  private learn(change: Float64Array, image: Float64Array, present: Float64Array): void {
    addScaled(change, -1, present);
    addScaled(image, -1, this.x);
    if (this.history.length === MEMORY) this.history.shift();
    const whole = dot(change, change);
    for (const known of this.history) {
      const overlap = dot(change, known.change);
      addScaled(change, -overlap, known.change);
      addScaled(image, -overlap, known.image);
    }
    const rest = dot(change, change);
    if (!(rest > 1e-16 * whole)) return;
    addScaled(change, rest ** -0.5 - 1, change);
    addScaled(image, rest ** -0.5 - 1, image);
    this.history.push({ change, image });
  }
}
