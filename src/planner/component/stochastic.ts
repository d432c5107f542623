// Small dense Markov chains.

/** A stochastic matrix, by rows. */
export type Matrix = number[][];

export function dot(a: number[], b: number[]): number {
  return a.reduce((sum, entry, index) => sum + entry * b[index], 0);
}

/** Rows are scaled back to sum 1, or their rounding errors would double with each squaring. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  return a.map((row) => {
    const product = row.map(() => 0);
    for (let via = 0; via < row.length; via++) {
      if (row[via] > 0) for (let to = 0; to < row.length; to++) product[to] += row[via] * b[via][to];
    }
    const total = product.reduce((sum, entry) => sum + entry, 0);
    return product.map((entry) => entry / total);
  });
}

export function power(matrix: Matrix, exponent: number): Matrix {
  let result: Matrix = matrix.map((row, from) => row.map((_, to) => (from === to ? 1 : 0)));
  for (let [square, rest] = [matrix, exponent]; rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2 === 1) result = multiply(result, square);
    square = multiply(square, square);
  }
  return result;
}

/** Per start: the share of the long run spent in each state. Staying put half the time removes any period. */
export function longRun(matrix: Matrix): Matrix {
  return power(
    matrix.map((row, from) => row.map((entry, to) => (entry + (from === to ? 1 : 0)) / 2)),
    2 ** 100,
  );
}
