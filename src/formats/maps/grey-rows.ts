// Reads the rows of an opaque grey picture with one byte a pixel, where the libraries would take four, and more time.
import type { GreyImage } from './image.js';

/** The uncompressed pixels of a file. */
export interface StoredRows {
  readonly width: number;
  readonly height: number;
  /** The bytes of a row, counted from the top. */
  readonly rowAt: (row: number) => Uint8Array;
}

/** Per entry of a palette, each of which starts with its three colours: its grey, or -1 if it has a colour. */
export function greysOfPalette(palette: Uint8Array, entryBytes: number): Int16Array {
  return Int16Array.from({ length: 256 }, (_, entry) => {
    const [first, second, third] = palette.subarray(entry * entryBytes, (entry + 1) * entryBytes);
    return third !== undefined && first === second && first === third ? first : -1;
  });
}

/** Each row function returns whether all its pixels were grey. */
function fromRows(rows: StoredRows, read: (from: Uint8Array, to: Uint8Array) => boolean): GreyImage | undefined {
  const { width, height, rowAt } = rows;
  const grey = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    if (!read(rowAt(row), grey.subarray(row * width, (row + 1) * width))) return undefined;
  }
  return { width, height, grey };
}

/** From indices of up to 8 bits into `greys`. Undefined if some pixel is not grey. */
export function fromIndices(rows: StoredRows, depth: number, greys: Int16Array): GreyImage | undefined {
  const mask = (1 << depth) - 1;
  return fromRows(rows, (from, to) => {
    let signs = 0;
    for (let x = 0, bit = 0; x < to.length; x++, bit += depth) {
      signs |= to[x] = greys[depth === 8 ? from[x] : (from[bit >>> 3] >> (8 - depth - (bit & 7))) & mask];
    }
    return signs >= 0;
  });
}

/** From three bytes a pixel. Undefined if some pixel is not grey. */
export function fromTriples(rows: StoredRows): GreyImage | undefined {
  return fromRows(rows, (from, to) => {
    let differences = 0;
    for (let x = 0, at = 0; x < to.length; x++, at += 3) {
      to[x] = from[at];
      differences |= (from[at] ^ from[at + 1]) | (from[at] ^ from[at + 2]);
    }
    return differences === 0;
  });
}
