// Section IV of Ding, Smith, Belta and Rus (2011): what a stationary policy costs per cycle, in dense matrices.
import { LuDecomposition, Matrix } from 'ml-matrix';
import { stronglyConnected } from '../graph/components.js';
import type { Mdp } from '../model/mdp.js';

/** An accepting maximal end component, the paper's C, as an MDP of its own. */
export interface Amec {
  readonly mdp: Mdp;
  /** Per state: 1 if it is in K. */
  readonly accepting: Uint8Array;
  /** Per state: 1 if it is in S_pi. */
  readonly endsCycle: Uint8Array;
}

/** A stationary policy, the paper's mu. Per state: a choice. */
export type StationaryPolicy = Int32Array;

export interface GainBias {
  /** Per state: J. */
  readonly gain: number[];
  /** Per state: h. */
  readonly bias: number[];
}

/** A policy's Markov chain, with P split by whether a step ends a cycle. */
interface SplitChain {
  /** The paper's P with a left arrow: the steps into S_pi. */
  readonly intoPi: Matrix;
  /** The paper's P with a right arrow: all other steps. */
  readonly elsewhere: Matrix;
  /** g, as a column. */
  readonly cost: Matrix;
}

function splitChain({ mdp, endsCycle }: Amec, policy: StationaryPolicy): SplitChain {
  const [intoPi, elsewhere] = [0, 1].map(() => Matrix.zeros(mdp.stateCount, mdp.stateCount));
  policy.forEach((choice, state) => {
    for (let outcome = mdp.outcomeStart[choice]; outcome < mdp.outcomeStart[choice + 1]; outcome++) {
      const next = mdp.outcomeState[outcome];
      (endsCycle[next] ? intoPi : elsewhere).set(state, next, mdp.outcomeProbability[outcome]);
    }
  });
  return { intoPi, elsewhere, cost: Matrix.columnVector(Array.from(policy, (choice) => mdp.choiceCost[choice])) };
}

/**
 * I - P for a stochastic P. The diagonal is summed from the rest of its row, since 1 - P(i, i) can lose every digit.
 */
function identityMinus(stochastic: Matrix): Matrix {
  const result = Matrix.mul(stochastic, -1);
  for (let row = 0; row < result.rows; row++) result.set(row, row, 0);
  result.sum('row').forEach((sum, row) => result.set(row, row, -sum));
  return result;
}

/** NaN throughout if rounding has made the matrix singular. */
function solve(matrix: Matrix, right: Matrix): Matrix {
  const factors = new LuDecomposition(matrix);
  return factors.isSingular() ? right.clone().fill(NaN) : factors.solve(right);
}

/** The recurrent classes of a policy, each as a list of states. */
export function recurrentClasses(mdp: Mdp, policy: StationaryPolicy): number[][] {
  const chosen = new Uint8Array(mdp.choiceCost.length);
  for (const choice of policy) chosen[choice] = 1;
  const { count, componentOf } = stronglyConnected(mdp, chosen);
  const classes = Array.from({ length: count }, (): number[] => []);
  componentOf.forEach((component, state) => classes[component].push(state));
  const stays = (state: number): boolean =>
    mdp.outcomeState
      .subarray(mdp.outcomeStart[policy[state]], mdp.outcomeStart[policy[state] + 1])
      .every((next) => componentOf[next] === componentOf[state]);
  return classes.filter((states) => states.every(stays));
}

/**
 * The paper's 3n equations in J, h and v, where R is the matrix `elsewhere`:
 *
 *     J = P J        J + h = g + P h + R J        (I - R) h + v = P v
 *
 * They fix v only up to a constant on each recurrent class, and on each class one of the first equations follows from
 * the others. So that equation gives way to v = 0 at the class's `anchor`, and the system is regular.
 */
function solveGainBias({ intoPi, elsewhere, cost }: SplitChain, anchors: number[]): GainBias {
  const n = cost.rows;
  const iMinusP = identityMinus(Matrix.add(intoPi, elsewhere));
  const iMinusR = Matrix.add(iMinusP, intoPi);
  const system = Matrix.zeros(3 * n, 3 * n)
    .setSubMatrix(iMinusP, 0, 0)
    .setSubMatrix(iMinusR, n, 0)
    .setSubMatrix(iMinusP, n, n)
    .setSubMatrix(iMinusR, 2 * n, n)
    .setSubMatrix(iMinusP, 2 * n, 2 * n);
  for (const anchor of anchors) system.setRow(anchor, new Array<number>(3 * n).fill(0)).set(anchor, 2 * n + anchor, 1);
  const solution = solve(system, Matrix.zeros(3 * n, 1).setSubMatrix(cost, n, 0)).getColumn(0);
  return { gain: solution.slice(0, n), bias: solution.slice(n, 2 * n) };
}

/** One state of S_pi from each recurrent class. A proper policy has one in each. */
function anchorsOf({ mdp, endsCycle }: Amec, policy: StationaryPolicy): number[] {
  return recurrentClasses(mdp, policy).map((states) => states.find((state) => endsCycle[state]) as number);
}

/** The ACPC gain-bias pair of a proper policy: step 3 of Algorithm 1. */
export function gainBias(amec: Amec, policy: StationaryPolicy): GainBias {
  return solveGainBias(splitChain(amec, policy), anchorsOf(amec, policy));
}

/**
 * The same pair by the paper's mapping to average cost per stage, where a stage is a whole cycle:
 * P~ = (I - R)^-1 (P - R) and g~ = (I - R)^-1 g. With no steps elsewhere, the 3n equations are the classical ones.
 */
export function gainBiasPerStage(amec: Amec, policy: StationaryPolicy): GainBias {
  const { intoPi, elsewhere, cost } = splitChain(amec, policy);
  const iMinusR = identityMinus(Matrix.add(intoPi, elsewhere)).add(intoPi);
  const mapped = {
    intoPi: solve(iMinusR, intoPi),
    elsewhere: Matrix.zeros(cost.rows, cost.rows),
    cost: solve(iMinusR, cost),
  };
  return solveGainBias(mapped, anchorsOf(amec, policy));
}
