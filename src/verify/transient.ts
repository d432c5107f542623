import type { Mdp } from '../model/mdp.js';
import { GrowingArray } from '../util/arrays.js';
import { firstOutcome } from './chain.js';

/** A sparse matrix: row i is start[i] up to start[i + 1]. */
export interface Rows {
  readonly start: Uint32Array;
  readonly column: Uint32Array;
  readonly value: Float64Array;
}

export class RowsBuilder {
  readonly start: Uint32Array;
  readonly column = new GrowingArray<Uint32Array>(Uint32Array);
  readonly value = new GrowingArray<Float64Array>(Float64Array);

  constructor(rows: number) {
    this.start = new Uint32Array(rows + 1);
  }

  add(column: number, value: number): void {
    this.column.push(column);
    this.value.push(value);
  }

  endRow(row: number): void {
    this.start[row + 1] = this.column.length;
  }

  finish(): Rows {
    return { start: this.start, column: this.column.finish(), value: this.value.finish() };
  }
}

/**
 * Nodes of a chain that it surely leaves. Staying in a node is not stored: it is whatever the rest leaves over, so that
 * a chance of 1e-9 to leave is never lost in a subtraction from 1.
 */
export interface TransientPart {
  /** Per row: the chain's node. */
  readonly nodes: Uint32Array;
  /** The probabilities of moving to another row. */
  readonly moves: Rows;
  /** Per row: the probability of leaving the part. */
  readonly exit: Float64Array;
}

/** From each of the nodes a path must lead outside. */
export function transientPart(chain: Mdp, nodes: Uint32Array): TransientPart {
  const rowOf = new Int32Array(chain.stateCount).fill(-1);
  nodes.forEach((node, row) => (rowOf[node] = row));
  const moves = new RowsBuilder(nodes.length);
  const exit = new Float64Array(nodes.length);
  nodes.forEach((node, row) => {
    for (let at = firstOutcome(chain, node); at < firstOutcome(chain, node + 1); at++) {
      const column = rowOf[chain.outcomeState[at]];
      if (column < 0) exit[row] += chain.outcomeProbability[at];
      else if (column !== row) moves.add(column, chain.outcomeProbability[at]);
    }
    moves.endRow(row);
  });
  return { nodes, moves: moves.finish(), exit };
}
