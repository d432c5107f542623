// What an image may mean otherwise than its owner thinks.
import { counted } from '../../util/words.js';
import type { Value } from '../yaml/value.js';
import type { GreyImage } from './image.js';
import { FREE, meaningOf, OCCUPIED, publishedValue, type PixelReading } from './thresholds.js';

/**
 * How many pixels have the meaning in one release of map_server and not in another. Humble's takes the mean of the
 * channels, in `trinary` mode with alpha among them. Later ones take the luma.
 */
function countDisputed({ grey, transparent, rgba }: GreyImage, reading: PixelReading, meaning: number): number {
  if (!rgba) return 0;
  const channels = transparent && reading.mode === 'trinary' ? 4 : 3;
  const shadeOf = (sum: number): number => (reading.mode === 'raw' ? Math.round(sum / channels) : sum / channels);
  const bySum = Uint8Array.from(
    { length: 255 * channels + 1 },
    (_, sum) => +(meaningOf(shadeOf(sum), reading) === meaning),
  );
  let count = 0;
  for (let pixel = 0; pixel < grey.length; pixel++) {
    if (transparent?.[pixel] && reading.mode !== 'raw') continue;
    let sum = 0;
    for (let channel = 0; channel < channels; channel++) sum += rgba[4 * pixel + channel];
    count += bySum[sum] ^ bySum[grey[pixel] * channels];
  }
  return count;
}

function warnOfTransparency(image: Value, { transparent }: GreyImage, reading: PixelReading): void {
  if (!transparent?.includes(1) || reading.mode === 'raw') return;
  const count = transparent.reduce((sum, flag) => sum + flag, 0);
  const fault = `it has ${counted(count, 'transparent pixel')}, which map_server and Rondo read as unknown space.`;
  image.problems.hint(image.message(`${fault} If those are not meant so, save the image without transparency.`));
}

function warnOfPartialMask(image: Value, { grey }: GreyImage, reading: PixelReading): void {
  const isPartial = Uint8Array.from({ length: 256 }, (_, shade) => +(publishedValue(shade, reading) % 100 > 0));
  if (!isPartial.includes(1) || !grey.some((shade) => isPartial[shade])) return;
  const cure = 'To make the robot prefer to avoid them, add a zone with a "price".';
  image.warn(`only pixels of occupancy 100 count in a mask, and its lighter ones are ignored. ${cure}`);
}

/** `image` is where the map's YAML names the picture. */
export function warnOfDoubts(image: Value, picture: GreyImage, reading: PixelReading, isMask: boolean): void {
  if (isMask) warnOfPartialMask(image, picture, reading);
  else warnOfTransparency(image, picture, reading);
  const disputed = countDisputed(picture, reading, isMask ? OCCUPIED : FREE);
  if (disputed === 0) return;
  image.warn(
    `Humble's map_server averages the colour channels, and so reads ${counted(disputed, 'pixel')} differently from ` +
      'Rondo and later releases, which take the luma. Save the image in plain grey, without an alpha channel.',
  );
}
