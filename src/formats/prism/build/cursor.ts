import { unpack, type ValuationLayout } from '../../../model/valuations.js';

/** The state at hand. Most states need only their packed words, so the values are unpacked on demand. */
export class StateCursor {
  readonly row: Int32Array;
  private readonly unpacked: Int32Array;
  private isUnpacked = false;

  constructor(readonly layout: ValuationLayout) {
    this.row = new Int32Array(layout.width);
    this.unpacked = new Int32Array(layout.variables.length);
  }

  moveTo(rows: Int32Array, state: number): void {
    const { row } = this;
    for (let word = 0; word < row.length; word++) row[word] = rows[state * row.length + word];
    this.isUnpacked = false;
  }

  values(): Int32Array {
    const { unpacked, row } = this;
    if (this.isUnpacked) return unpacked;
    const { variables } = this.layout;
    for (let slot = 0; slot < unpacked.length; slot++) unpacked[slot] = unpack(row, 0, variables[slot]);
    this.isUnpacked = true;
    return unpacked;
  }
}
