import { addScaled, dot } from '../../util/vectors.js';

/**
 * BiCGSTAB (van der Vorst 1992). It stops when the residual is `reduction` times that of 0, or after `steps`, and
 * returns the x with the least residual so far. `multiply` writes A x into its second argument.
 */
export function bicgstab(
  multiply: (x: Float64Array, image: Float64Array) => void,
  b: Float64Array,
  reduction: number,
  steps: number,
): Float64Array {
  const [x, best, image, second] = [0, 1, 2, 3].map(() => new Float64Array(b.length));
  const [residual, direction] = [b.slice(), b.slice()];
  let rho = dot(b, b);
  let least = rho;
  const goal = reduction ** 2 * rho;
  for (let step = 0; step < steps && least > goal; step++) {
    multiply(direction, image);
    const alpha = rho / dot(b, image);
    addScaled(residual, -alpha, image);
    multiply(residual, second);
    const omega = dot(second, residual) / dot(second, second) || 0;
    let [size, next] = [0, 0];
    for (let i = 0; i < x.length; i++) {
      x[i] += alpha * direction[i] + omega * residual[i];
      residual[i] -= omega * second[i];
      size += residual[i] * residual[i];
      next += residual[i] * b[i];
    }
    if (size < least) {
      best.set(x);
      least = size;
    }
    const beta = (next / rho) * (alpha / omega);
    if (!Number.isFinite(beta)) break;
    for (let i = 0; i < x.length; i++) direction[i] = residual[i] + beta * (direction[i] - omega * image[i]);
    rho = next;
  }
  return best;
}
