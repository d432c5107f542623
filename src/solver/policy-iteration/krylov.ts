import { addScaled, dot } from '../../util/vectors.js';

const RESTART = 16;
const MAX_STEPS = 96;

export interface LinearSystem {
  /** A x, in a new array. */
  multiply: (x: Float64Array) => Float64Array;
  /** Roughly the x of A x = b, in a new array. */
  precondition: (b: Float64Array) => Float64Array;
}

/**
 * The generalised conjugate residual method (Eisenstat, Elman and Schultz 1983). Returns an x whose residual is
 * `reduction` times that of 0, or undefined if the preconditioner is too weak for that.
 */
export function conjugateResidual(system: LinearSystem, b: Float64Array, reduction: number): Float64Array | undefined {
  const x = new Float64Array(b.length);
  const residual = b.slice();
  const goal = reduction ** 2 * dot(b, b);
  let directions: { step: Float64Array; image: Float64Array; norm: number }[] = [];
  for (let steps = 0; !(dot(residual, residual) <= goal); steps++) {
    if (steps === MAX_STEPS) return undefined;
    if (directions.length === RESTART) directions = [];
    const step = system.precondition(residual);
    const image = system.multiply(step);
    for (const earlier of directions) {
      const overlap = dot(image, earlier.image) / earlier.norm;
      addScaled(image, -overlap, earlier.image);
      addScaled(step, -overlap, earlier.step);
    }
    const norm = dot(image, image);
    if (!(norm > 0 && norm < Infinity)) return undefined;
    const length = dot(residual, image) / norm;
    addScaled(x, length, step);
    addScaled(residual, -length, image);
    directions.push({ step, image, norm });
  }
  return x;
}
