import { createRequire } from 'node:module';
import { LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';
import { decodingFailure, fromRgba, type GreyImage, type SizeCheck } from './image.js';

const require = createRequire(import.meta.url);

/** Of the markers from C0 to CF, these three do not start a frame. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];
/** A JPEG takes many times the time and the memory of the other kinds. */
const MAX_JPEG_PIXELS = 25_000_000;
const DECODER_MEGABYTES = 3000;

export function isJpeg(bytes: Buffer): boolean {
  return bytes[0] === 0xff && bytes[1] === 0xd8 && bytes[2] === 0xff;
}

/** Refuses a picture by the size in its frame's header, before anything is allocated. */
function checkFrame(bytes: Buffer, file: string, checkSize: SizeCheck): void {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff;) {
    const marker = bytes[at + 1];
    if (marker >> 4 === 0xc && !NOT_FRAMES.includes(marker)) {
      const [width, height] = [bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)];
      checkSize(width, height);
      if (width * height <= MAX_JPEG_PIXELS) return;
      const limit = `the limit of ${withCommas(MAX_JPEG_PIXELS)} for a JPEG`;
      throw new LimitError(`${file}: ${width} by ${height} pixels are more than ${limit}. Save the map as PNG or PGM.`);
    }
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
}

export function decodeJpeg(bytes: Buffer, file: string, checkSize: SizeCheck): GreyImage {
  checkFrame(bytes, file, checkSize);
  const { decode } = require('jpeg-js') as typeof import('jpeg-js');
  try {
    const limits = { maxResolutionInMP: MAX_JPEG_PIXELS / 1e6, maxMemoryUsageInMB: DECODER_MEGABYTES };
    const { width, height, data } = decode(bytes, { useTArray: true, tolerantDecoding: false, ...limits });
    return fromRgba(width, height, data, false);
  } catch (error) {
    throw decodingFailure(file, error);
  }
}
