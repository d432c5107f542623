// PNG stores each byte as its difference from a prediction. See section 9 of the PNG specification.

const FILTER = { none: 0, sub: 1, up: 2, average: 3, paeth: 4 } as const;

/** Of three neighbours, the nearest to `left + up - corner`. */
function paeth(left: number, up: number, corner: number): number {
  const [fromLeft, fromUp] = [Math.abs(up - corner), Math.abs(left - corner)];
  const fromCorner = Math.abs(left + up - 2 * corner);
  return fromLeft <= fromUp && fromLeft <= fromCorner ? left : fromUp <= fromCorner ? up : corner;
}

function unfilterRow(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === FILTER.sub) {
    for (let at = step; at < length; at++) row[at] += row[at - step];
  } else if (filter === FILTER.up) {
    for (let at = 0; at < length; at++) row[at] += above[at];
  } else if (filter === FILTER.average) {
    for (let at = 0; at < length; at++) row[at] += ((at < step ? 0 : row[at - step]) + above[at]) >> 1;
  } else if (filter === FILTER.paeth) {
    for (let at = 0; at < step; at++) row[at] += above[at];
    for (let at = step; at < length; at++) row[at] += paeth(row[at - step], above[at], above[at - step]);
  } else if (filter !== FILTER.none) throw new Error(`a row has the unknown filter ${filter}`);
}

/**
 * Undoes the filters of an image that is not interlaced, in place, and returns its rows without their filter bytes.
 * `step` is the number of bytes in a pixel, and at least 1.
 */
export function unfiltered(stored: Uint8Array, height: number, rowBytes: number, step: number): Uint8Array {
  let above: Uint8Array = new Uint8Array(rowBytes);
  for (let row = 0; row < height; row++) {
    const from = row * (rowBytes + 1);
    const filter = stored[from];
    stored.copyWithin(row * rowBytes, from + 1, from + 1 + rowBytes);
    const current = stored.subarray(row * rowBytes, (row + 1) * rowBytes);
    unfilterRow(filter, current, above, step);
    above = current;
  }
  return stored.subarray(0, height * rowBytes);
}
