import { createRequire } from 'node:module';
import { fromIndices, fromTriples, greysOfPalette } from './grey-rows.js';
import { damaged, decodingFailure, fromRgba, MAX_PIXELS, type GreyImage, type SizeCheck } from './image.js';

const require = createRequire(import.meta.url);

/** Offsets of the header's fields. */
const FIELD = { pixels: 10, headerSize: 14, width: 18, height: 22, depth: 28, compression: 30, colours: 46, masks: 54 };
const BASIC_HEADER_SIZE = 40;
const USUAL_MASKS: Record<number, number[]> = { 16: [0x7c00, 0x3e0, 0x1f], 32: [0xff0000, 0xff00, 0xff] };

export function isBmp(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 2) === 'BM';
}

/** The colour masks of a long header count only if the compression says so, but bmp-ts always applies them. */
function mendMasks(bytes: Buffer): void {
  if (bytes.readUInt32LE(FIELD.headerSize) <= BASIC_HEADER_SIZE || bytes.readUInt32LE(FIELD.compression) !== 0) return;
  USUAL_MASKS[bytes.readUInt16LE(FIELD.depth)]?.forEach((mask, index) =>
    bytes.writeUInt32LE(mask, FIELD.masks + 4 * index),
  );
}

/** An uncompressed grey picture. Undefined for any other. */
function fromUsualKind(bytes: Buffer): GreyImage | undefined {
  const [width, signedHeight] = [bytes.readInt32LE(FIELD.width), bytes.readInt32LE(FIELD.height)];
  const [height, depth] = [Math.abs(signedHeight), bytes.readUInt16LE(FIELD.depth)];
  const [start, rowBytes] = [bytes.readUInt32LE(FIELD.pixels), 4 * Math.ceil((width * depth) / 32)];
  const paletteStart = FIELD.headerSize + bytes.readUInt32LE(FIELD.headerSize);
  if (bytes.readUInt32LE(FIELD.compression) !== 0) return undefined;
  if (start < paletteStart || start + height * rowBytes > bytes.length) return undefined;
  const rowAt = (row: number): Buffer => bytes.subarray(start + rowBytes * (signedHeight < 0 ? row : height - 1 - row));
  if (depth === 24) return fromTriples({ width, height, rowAt });
  if (![1, 4, 8].includes(depth)) return undefined;
  return fromIndices({ width, height, rowAt }, depth, greysOfPalette(bytes.subarray(paletteStart, start), 4));
}

export function decodeBmp(bytes: Buffer, file: string, checkSize: SizeCheck): GreyImage {
  if (bytes.length < FIELD.masks || bytes.readUInt32LE(FIELD.headerSize) < BASIC_HEADER_SIZE) {
    throw damaged(file, 'its header is not that of a Windows bitmap');
  }
  checkSize(bytes.readInt32LE(FIELD.width), Math.abs(bytes.readInt32LE(FIELD.height)));
  if (4 * bytes.readUInt32LE(FIELD.colours) > bytes.length) throw damaged(file, 'its palette is longer than the file');
  if (bytes.readUInt32LE(2) > bytes.length + 4) throw damaged(file, 'it is shorter than its header says');
  const usual = fromUsualKind(bytes);
  if (usual) return usual;
  const { decode } = require('bmp-ts') as typeof import('bmp-ts');
  try {
    mendMasks(bytes);
    const { width, height, data, bitPP } = decode(bytes, { toRGBA: true, maxResolutionInMP: MAX_PIXELS / 1e6 });
    // Many programs leave the fourth byte of every pixel 0, and mean no transparency by it.
    const hasAlpha = bitPP === 32 && data.some((value, index) => index % 4 === 3 && value > 0);
    return fromRgba(width, height, data, hasAlpha);
  } catch (error) {
    throw decodingFailure(file, error);
  }
}
