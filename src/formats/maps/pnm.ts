// Netpbm images: PGM, and the bitmaps (PBM) and colour pictures (PPM) that editors save under the same ending.
import { fromIndices, fromTriples } from './grey-rows.js';
import { damaged, fromRgba, type GreyImage, type SizeCheck } from './image.js';

const [LINE_FEED, RETURN, SPACE, HASH, ZERO] = Buffer.from('\n\r #0');

/** Reads the decimal numbers of a header or a plain raster, past blanks and comments. */
class Numbers {
  at = 2;

  constructor(
    private readonly bytes: Buffer,
    private readonly file: string,
  ) {}

  next(what: string, mostDigits = 10): number {
    const { bytes } = this;
    for (let inComment = false; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === HASH) inComment = true;
      else if (byte === LINE_FEED || byte === RETURN) inComment = false;
      else if (byte > SPACE && !inComment) break;
    }
    const start = this.at;
    let value = 0;
    while (this.at - start < mostDigits && bytes[this.at] >= ZERO && bytes[this.at] <= ZERO + 9) {
      value = 10 * value + bytes[this.at++] - ZERO;
    }
    if (this.at === start) throw damaged(this.place(), `${what} is missing here`);
    return value;
  }

  place(): string {
    return `${this.file}:${this.bytes.subarray(0, this.at).reduce((line, byte) => line + +(byte === LINE_FEED), 1)}`;
  }
}

/** The `length` bytes that follow the one blank at the end of the header. */
function rasterOf(bytes: Buffer, headerEnd: number, length: number, file: string): Buffer {
  const windowsEnding = bytes[headerEnd] === RETURN && bytes[headerEnd + 1] === LINE_FEED;
  const start = headerEnd + (windowsEnding && bytes.length > headerEnd + 1 + length ? 2 : 1);
  const found = Math.max(0, bytes.length - start);
  if (found < length) throw damaged(file, `it has ${found} bytes of pixels, but its size needs ${length}`);
  return bytes.subarray(start, start + length);
}

export function isPnm(bytes: Buffer): boolean {
  return /^P[1-6][\s#]/.test(bytes.toString('latin1', 0, 3));
}

export function decodePnm(bytes: Buffer, file: string, checkSize: SizeCheck): GreyImage {
  const kind = bytes[1] - ZERO;
  const [isPlain, isBitmap, channels] = [kind <= 3, kind % 3 === 1, kind % 3 === 0 ? 3 : 1];
  const numbers = new Numbers(bytes, file);
  const width = numbers.next('the width');
  const height = numbers.next('the height');
  const white = isBitmap ? 1 : numbers.next('the value of white');
  checkSize(width, height);
  if (white < 1 || white > 65535) throw damaged(numbers.place(), `the value of white is ${white}, not 1 to 65535`);

  const rowBytes = isBitmap ? Math.ceil(width / 8) : width * channels * (white > 255 ? 2 : 1);
  const raster = isPlain ? bytes : rasterOf(bytes, numbers.at, rowBytes * height, file);
  if (kind === 5 && white === 255) return { width, height, grey: raster };
  const rows = { width, height, rowAt: (row: number) => raster.subarray(row * rowBytes) };
  if (kind === 4) return fromIndices(rows, 1, Int16Array.of(255, 0))!;
  const allGrey = kind === 6 && white === 255 && fromTriples(rows);
  if (allGrey) return allGrey;

  const stored = (index: number): number => {
    if (isPlain) return numbers.next('a pixel', isBitmap ? 1 : 10);
    return white > 255 ? raster.readUInt16BE(2 * index) : raster[index];
  };
  const sample = (index: number): number => {
    const value = stored(index);
    if (value > white) throw damaged(isPlain ? numbers.place() : file, `a pixel is ${value}, but white is ${white}`);
    return Math.round((255 * (isBitmap ? 1 - value : value)) / white);
  };
  if (channels > 1) {
    const rgba = new Uint8Array(4 * width * height);
    for (let index = 0; index < 3 * width * height; index++) rgba[index + Math.floor(index / 3)] = sample(index);
    return fromRgba(width, height, rgba, false);
  }
  const grey = new Uint8Array(width * height);
  for (let pixel = 0; pixel < grey.length; pixel++) grey[pixel] = sample(pixel);
  return { width, height, grey };
}
