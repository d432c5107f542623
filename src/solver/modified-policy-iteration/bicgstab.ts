import type { Workspace } from '../../kernels/host/workspace.js';

/**
 * BiCGSTAB (van der Vorst 1992). It stops when the residual is `reduction` times that of 0, or after `steps`, and
 * returns the x with the least residual so far. `multiply` writes A x into its second argument.
 */
export function bicgstab(
  space: Workspace,
  multiply: (x: Float64Array, image: Float64Array) => void,
  b: Float64Array,
  reduction: number,
  steps: number,
): Float64Array {
  const size = b.length;
  const [x, best, image, second, residual, direction] = [0, 1, 2, 3, 4, 5].map(() =>
    space.take<Float64Array>(Float64Array, size),
  );
  const dot = (one: Float64Array, other: Float64Array): number => space.kernels.dotProduct(one, other, size);
  const add = (sum: Float64Array, factor: number, term: Float64Array): void =>
    space.kernels.combine(sum, 1, sum, factor, term, size);
  for (const vector of [x, best]) vector.fill(0);
  for (const vector of [residual, direction]) vector.set(b);
  let rho = dot(b, b);
  let least = rho;
  const goal = reduction ** 2 * rho;
  for (let step = 0; step < steps && least > goal; step++) {
    multiply(direction, image);
    const alpha = rho / dot(b, image);
    add(residual, -alpha, image);
    multiply(residual, second);
    const omega = dot(second, residual) / dot(second, second) || 0;
    add(x, alpha, direction);
    add(x, omega, residual);
    add(residual, -omega, second);
    const [left, next] = [dot(residual, residual), dot(residual, b)];
    if (left < least) {
      best.set(x);
      least = left;
    }
    const beta = (next / rho) * (alpha / omega);
    if (!Number.isFinite(beta)) break;
    add(direction, -omega, image);
    space.kernels.combine(direction, 1, residual, beta, direction, size);
    rho = next;
  }
  return best;
}
