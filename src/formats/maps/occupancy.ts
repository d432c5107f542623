// Occupancy maps, after nav2_map_server/src/map_io.cpp.
import { win32 } from 'node:path';
import { InputError } from '../../util/errors.js';
import { noteFootprint } from '../../util/footprint.js';
import { nearest } from '../../util/suggest.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, POSITIVE } from '../numbers.js';
import { existingFile, pathFrom } from '../paths.js';
import { fileStore, readBytes } from '../files.js';
import { decodeText } from '../text.js';
import type { Value } from '../yaml/value.js';
import { decodeBmp, isBmp } from './bmp.js';
import { warnOfDoubts } from './doubts.js';
import { checkImageSize, type GreyImage, type SizeCheck } from './image.js';
import { decodeJpeg, isJpeg } from './jpeg.js';
import { decodePng, isPng } from './png.js';
import { decodePnm, isPnm } from './pnm.js';
import { FREE, meaningOf, OCCUPIED, publishedValue, UNSURE, type PixelReading } from './thresholds.js';

export { FREE, OCCUPIED };

export interface OccupancyMap {
  readonly width: number;
  readonly height: number;
  readonly resolution: number;
  /** x, y and yaw of the outer corner of pixel 0,0. */
  readonly origin: readonly [number, number, number];
  /** FREE, UNSURE or OCCUPIED, row by row from the origin up. */
  readonly pixels: Uint8Array;
  /** Per pixel: 1 if it is FREE although it has the grey of unexplored space. Absent if there is none. */
  readonly unexplored?: Uint8Array;
}

/** What a mission says about how to read its maps. */
export interface MapOptions {
  readonly blocksUnexplored?: boolean;
  readonly ignoresYaw?: boolean;
  /** Whether its occupied pixels are what counts, not its free ones. */
  readonly isMask?: boolean;
  /** May refuse the map by its image's header, before any pixel is decoded. */
  readonly checkExtent?: (extent: MapExtent) => void;
}

export type MapExtent = Pick<OccupancyMap, 'width' | 'height' | 'resolution'>;

interface MapImage {
  readonly picture: GreyImage;
  readonly reading: PixelReading;
  readonly layout: Pick<OccupancyMap, 'width' | 'height' | 'resolution' | 'origin'>;
}

/** What map_saver writes for unexplored space. Its own free_thresh of 0.25 then reads it back as free. */
const UNEXPLORED_GREY = 205;

const MAP_FILE_KEYS = ['image', 'resolution', 'origin', 'free_thresh', 'occupied_thresh', 'negate', 'mode'];

export function isImage(bytes: Buffer): boolean {
  return isPnm(bytes) || isPng(bytes) || isBmp(bytes) || isJpeg(bytes);
}

function readImage(file: string, checkSize: SizeCheck): GreyImage {
  let bytes = readBytes(file);
  // A plain PGM is text, so an editor may have saved it with a byte-order mark or in UTF-16.
  const start = bytes.toString('latin1', 0, 8).replace(/^\xef\xbb\xbf|^\xff\xfe|^\xfe\xff|\0/g, '');
  if (!isPnm(bytes) && /^P[1-3]/.test(start)) bytes = Buffer.from(decodeText(bytes, file));
  if (isPnm(bytes)) return decodePnm(bytes, file, checkSize);
  if (isPng(bytes)) return decodePng(bytes, file, checkSize);
  if (isBmp(bytes)) return decodeBmp(bytes, file, checkSize);
  if (isJpeg(bytes)) return decodeJpeg(bytes, file, checkSize);
  throw new InputError(`${file}: this is not a PGM, PNG, BMP or JPEG image. Save the map in one of those formats.`);
}

/** map_saver writes the path that it was given, which is often absolute and so wrong on the next machine. */
function imageFile(value: Value): string | undefined {
  const path = value.scalar ?? '';
  const beside = pathFrom(value.file, win32.basename(path));
  if (!win32.isAbsolute(path) || fileStore().has(path) || !fileStore().has(beside)) return existingFile(value);
  value.warn(`there is no ${quote(path)}, so Rondo uses the file of that name beside this one, ${beside}.`);
  return beside;
}

/** What `meaningOfGrey` says of each pixel, from the origin up. A transparent pixel gets `ifUnknown`. */
function classify(
  { picture, reading }: MapImage,
  meaningOfGrey: (grey: number) => number,
  ifUnknown: number,
): Uint8Array {
  const { width, height, grey, transparent } = picture;
  const meaning = Uint8Array.from({ length: 256 }, (_, value) => meaningOfGrey(value));
  const unknown = reading.mode === 'raw' ? undefined : transparent;
  const pixels = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const [from, to] = [(height - 1 - row) * width, pixels.subarray(row * width, (row + 1) * width)];
    translateRow(grey.subarray(from), meaning, to);
    for (let x = 0; unknown && x < width; x++) if (unknown[from + x]) to[x] = ifUnknown;
  }
  return pixels;
}

function translateRow(from: Uint8Array, table: Uint8Array, to: Uint8Array): void {
  for (let x = 0; x < to.length; x++) to[x] = table[from[x]];
}

/** ROS 1's map saver can write `nan` for a yaw of 0. */
function readOrigin(value: Value | undefined): number[] | undefined {
  const [x, y, yaw, ...rest] = value?.isList ? value.items() : [];
  if (rest.length > 0 || !/^[-+]?\.?nan$/i.test(yaw?.scalar ?? '')) return value?.numbers('[x, y, yaw]', 3);
  yaw.warn(`its yaw is ${yaw.scalar}, which a map saver writes for no turn. Rondo takes it as 0: write that instead.`);
  return [x.number() ?? 0, y.number() ?? 0, 0];
}

function readMapImage(root: Value, { ignoresYaw, checkExtent }: MapOptions): MapImage {
  const fields = root.fields();
  // Other tools add keys of their own, so only what looks like a slip is an error.
  const absent = MAP_FILE_KEYS.filter((key) => !fields.keys.includes(key));
  fields.allowOnly([...MAP_FILE_KEYS, ...fields.keys.filter((key) => nearest(key, absent) === undefined)]);
  const image = fields.need('image', 'map.pgm');
  const file = image && imageFile(image);
  const resolution = fields.need('resolution', '0.05')?.number(POSITIVE);
  const origin = readOrigin(fields.need('origin', '[0, 0, 0]'));
  const free = fields.need('free_thresh', '0.25')?.number(NOT_NEGATIVE);
  const occupied = fields.need('occupied_thresh', '0.65')?.number(NOT_NEGATIVE);
  const negate = fields.need('negate', '0')?.flag();
  const mode = fields.get('mode')?.word(['trinary', 'scale', 'raw']) ?? 'trinary';
  if (free !== undefined && free >= 1) {
    fields.get('free_thresh')!.error(`at ${free}, even walls are free. Give a share below 1, such as 0.25.`);
  }
  if (!file || !resolution || !origin || free === undefined || occupied === undefined || negate === undefined) {
    return root.problems.abort();
  }
  const picture = readImage(file, (width, height) => {
    checkImageSize(width, height, file);
    checkExtent?.({ width, height, resolution });
    noteFootprint(width * height);
  });
  const { width, height } = picture;
  return {
    picture,
    reading: { mode, negate, free, occupied },
    layout: { width, height, resolution, origin: [origin[0], origin[1], ignoresYaw ? 0 : origin[2]] },
  };
}

/** Reads a map's YAML and its image. */
export function readOccupancyMap(root: Value, options: MapOptions = {}): OccupancyMap {
  const image = readMapImage(root, options);
  const { picture, reading, layout } = image;
  warnOfDoubts(root.peek('image') ?? root, picture, reading, options.isMask === true);
  const isUnexplored = (grey: number): boolean => grey === UNEXPLORED_GREY && meaningOf(grey, reading) === FREE;
  const isBlocked = (grey: number): boolean => options.blocksUnexplored === true && isUnexplored(grey);
  const pixels = classify(image, (grey) => (isBlocked(grey) ? UNSURE : meaningOf(grey, reading)), UNSURE);
  const hasUnexplored =
    !options.blocksUnexplored && isUnexplored(UNEXPLORED_GREY) && picture.grey.includes(UNEXPLORED_GREY);
  return {
    ...layout,
    pixels,
    unexplored: hasUnexplored ? classify(image, (grey) => +isUnexplored(grey), 0) : undefined,
  };
}

/** Reads a mask of one of Nav2's costmap filters. Its pixels are the values that the filter is given, from 0 to 100. */
export function readFilterMask(root: Value, options: MapOptions): OccupancyMap {
  const image = readMapImage(root, options);
  return { ...image.layout, pixels: classify(image, (grey) => publishedValue(grey, image.reading), 0) };
}
