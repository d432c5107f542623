import type { Mdp } from '../model/mdp.js';
import { LimitError } from '../util/errors.js';
import { dot } from '../util/vectors.js';
import { factorise, substitute, type TriangularFactors } from './elimination.js';
import type { TransientPart } from './transient.js';

/** Estimated errors, relative to the largest total: where iteration stops, and the most that an answer may have. */
const AIM = 1e-11;
const ACCEPTABLE = 1e-8;
const RESTARTS = 12;
const STEPS_PER_RESTART = 150;

function largest(vector: Float64Array): number {
  let most = 0;
  for (let row = 0; row < vector.length; row++) most = Math.max(most, Math.abs(vector[row]));
  return most;
}

/** into += factor * vector */
function addMultiple(into: Float64Array, factor: number, vector: Float64Array): void {
  for (let row = 0; row < into.length; row++) into[row] += factor * vector[row];
}

/** into = (I - P) vector */
function multiply({ moves, exit }: TransientPart, vector: Float64Array, into: Float64Array): void {
  for (let row = 0; row < vector.length; row++) {
    let sum = exit[row] * vector[row];
    for (let at = moves.start[row]; at < moves.start[row + 1]; at++) {
      sum += moves.value[at] * (vector[row] - vector[moves.column[at]]);
    }
    into[row] = sum;
  }
}

/** Van der Vorst's BiCGSTAB on the system as the factors precondition it. It changes `solution` and `residual`. */
function improve(factors: TriangularFactors, solution: Float64Array, residual: Float64Array): void {
  const apply = (vector: Float64Array, into: Float64Array): void => {
    multiply(factors.part, vector, into);
    substitute(factors, into);
  };
  const [shadow, direction] = [residual.slice(), residual.slice()];
  const [image, smoothed] = [new Float64Array(residual.length), new Float64Array(residual.length)];
  let rho = dot(shadow, residual);
  for (let step = 0; step < STEPS_PER_RESTART && largest(residual) > 0.1 * AIM * largest(solution); step++) {
    apply(direction, image);
    const alpha = rho / dot(shadow, image);
    if (!Number.isFinite(alpha)) return;
    addMultiple(solution, alpha, direction);
    addMultiple(residual, -alpha, image);
    apply(residual, smoothed);
    const omega = dot(smoothed, residual) / dot(smoothed, smoothed);
    if (!omega) return;
    addMultiple(solution, omega, residual);
    addMultiple(residual, -omega, smoothed);
    const previous = rho;
    rho = dot(shadow, residual);
    const beta = (rho / previous) * (alpha / omega);
    for (let row = 0; row < direction.length; row++) {
      direction[row] = residual[row] + beta * (direction[row] - omega * image[row]);
    }
  }
}

function solve(factors: TriangularFactors, reward: Float64Array): Float64Array {
  const solution = reward.slice();
  substitute(factors, solution);
  let error = 0;
  for (let restart = 0; !factors.exact && restart <= RESTARTS; restart++) {
    const residual = new Float64Array(reward.length);
    multiply(factors.part, solution, residual);
    for (let row = 0; row < reward.length; row++) residual[row] = reward[row] - residual[row];
    substitute(factors, residual);
    const before = error;
    error = largest(residual) / (largest(solution) || 1);
    const stalled = restart > 0 && error <= ACCEPTABLE && error > before / 10;
    if (error <= AIM || stalled || restart === RESTARTS) break;
    improve(factors, solution, residual);
  }
  if (error <= ACCEPTABLE && Number.isFinite(largest(solution))) return solution;
  throw new LimitError(
    "The policy's Markov chain is too stiff to evaluate: it lingers for so long in some states that rounding hides " +
      'the answer. `rondo simulate` can still run the mission.',
  );
}

/**
 * For each reward, per node: its expected total until the chain first leaves `inside`; 0 for the nodes outside.
 * From every node inside, a path must lead outside.
 */
export function expectedTotals(chain: Mdp, inside: Uint8Array, rewards: readonly Float64Array[]): Float64Array[] {
  const factors = factorise(chain, inside);
  const { nodes } = factors.part;
  return rewards.map((reward) => {
    const byRow = new Float64Array(nodes.length);
    nodes.forEach((node, row) => (byRow[row] = reward[node]));
    const byNode = new Float64Array(chain.stateCount);
    solve(factors, byRow).forEach((total, row) => (byNode[nodes[row]] = total));
    return byNode;
  });
}
