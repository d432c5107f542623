import { createRequire } from 'node:module';
import { fromIndices, fromTriples, greysOfPalette } from './grey-rows.js';
import { damaged, decodingFailure, fromRgba, type GreyImage, type SizeCheck } from './image.js';
import { unfiltered } from './png-filters.js';

const require = createRequire(import.meta.url);
const zlib = (): typeof import('node:zlib') => require('node:zlib') as typeof import('node:zlib');

const SIGNATURE = '\x89PNG\r\n\x1a\n';
const COLOUR_TYPE = { grey: 0, rgb: 2, palette: 3, rgba: 6 };
const CHANNELS_OF_COLOUR_TYPE = [1, 0, 3, 1, 2, 0, 4];
/** A chunk with a capital first letter cannot be skipped, and tRNS makes pixels transparent. */
const PLAIN_CHUNK = /^(IHDR|PLTE|IDAT|IEND|(?!tRNS)[a-z]...)$/;

interface PngChunk {
  readonly type: string;
  readonly data: Buffer;
  /** Its offsets in the file. */
  readonly start: number;
  readonly end: number;
}

interface PngHeader {
  readonly width: number;
  readonly height: number;
  readonly depth: number;
  readonly colourType: number;
  readonly rowBytes: number;
  /** Whether it is not interlaced, and has the only methods of compression and filtering that there are. */
  readonly isSequential: boolean;
}

export function isPng(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, SIGNATURE.length) === SIGNATURE;
}

/** The chunks up to the one that ends the image. */
function chunksOf(bytes: Buffer, file: string): PngChunk[] {
  const chunks: PngChunk[] = [];
  for (let start = SIGNATURE.length; start + 12 <= bytes.length; start = chunks.at(-1)!.end) {
    const type = bytes.toString('latin1', start + 4, start + 8);
    const data = bytes.subarray(start + 8, start + 8 + bytes.readUInt32BE(start));
    chunks.push({ type, data, start, end: start + 12 + data.length });
    if (type === 'IEND') return chunks;
  }
  throw damaged(file, 'its end is missing');
}

function dataOf(chunks: readonly PngChunk[], wanted: string): Buffer[] {
  return chunks.filter(({ type }) => type === wanted).map(({ data }) => data);
}

function headerOf(chunks: readonly PngChunk[], file: string): PngHeader {
  const [header, second] = dataOf(chunks, 'IHDR');
  if (second || header?.length !== 13) throw damaged(file, 'its header is not valid');
  const [width, height, depth, colourType] = [header.readUInt32BE(0), header.readUInt32BE(4), header[8], header[9]];
  const rowBytes = Math.ceil((width * depth * CHANNELS_OF_COLOUR_TYPE[colourType]) / 8);
  return { width, height, depth, colourType, rowBytes, isSequential: header.readUIntBE(10, 3) === 0 };
}

/** pngjs neither bounds what an interlaced image inflates to nor notices when a plain one falls short. */
function inflated(chunks: readonly PngChunk[], { height, rowBytes }: PngHeader): Buffer {
  const size = height * (1 + rowBytes);
  // Interlacing adds a few bytes per row, for its passes' own filter bytes and padding.
  const most = size + 4 * height + 64;
  const rows = zlib().inflateSync(Buffer.concat(dataOf(chunks, 'IDAT')), { maxOutputLength: most, chunkSize: most });
  if (rows.length < size) throw new Error('some pixels are missing');
  return rows;
}

function isPlain(bytes: Buffer, { type, start, end }: PngChunk): boolean {
  if (!PLAIN_CHUNK.test(type) || end > bytes.length) return false;
  return zlib().crc32(bytes.subarray(start + 4, end - 4)) === bytes.readUInt32BE(end - 4);
}

/** The kinds of PNG that map savers and editors write. Undefined for any other. It overwrites `stored`. */
function fromUsualKind(stored: Buffer, header: PngHeader, palette: Buffer): GreyImage | undefined {
  const { width, height, depth, colourType, rowBytes, isSequential } = header;
  const channels = CHANNELS_OF_COLOUR_TYPE[colourType];
  const isIndexed = channels === 1 && [1, 2, 4, 8].includes(depth);
  if (!isSequential || !(isIndexed || (channels > 2 && depth === 8))) return undefined;
  const pixels = unfiltered(stored, height, rowBytes, channels);
  const rows = { width, height, rowAt: (row: number) => pixels.subarray(row * rowBytes, (row + 1) * rowBytes) };
  if (colourType === COLOUR_TYPE.rgba) return fromRgba(width, height, pixels, true);
  if (colourType === COLOUR_TYPE.rgb) return fromTriples(rows);
  if (colourType === COLOUR_TYPE.palette) return fromIndices(rows, depth, greysOfPalette(palette, 3));
  if (depth === 8) return { width, height, grey: pixels };
  const greys = Int16Array.from({ length: 2 ** depth }, (_, level) => (255 * level) / (2 ** depth - 1));
  return fromIndices(rows, depth, greys);
}

export function decodePng(bytes: Buffer, file: string, checkSize: SizeCheck): GreyImage {
  const chunks = chunksOf(bytes, file);
  const header = headerOf(chunks, file);
  checkSize(header.width, header.height);
  try {
    const stored = inflated(chunks, header);
    const palette = Buffer.concat(dataOf(chunks, 'PLTE'));
    const usual = chunks.every((chunk) => isPlain(bytes, chunk)) && fromUsualKind(stored, header, palette);
    if (usual) return usual;
    const { PNG } = require('pngjs') as typeof import('pngjs');
    const image = PNG.sync.read(bytes.subarray(0, chunks.at(-1)!.end));
    return fromRgba(header.width, header.height, image.data, image.alpha);
  } catch (error) {
    throw decodingFailure(file, error);
  }
}
