import { InputError, isOutOfMemory, LimitError } from '../../util/errors.js';
import { withCommas } from '../../util/text.js';

export const MAX_PIXELS = 100_000_000;

/** A picture as Nav2's map_server sees it. Pixels run row by row from the top. */
export interface GreyImage {
  readonly width: number;
  readonly height: number;
  readonly grey: Uint8Array;
  /** Per pixel: 1 if it is at all transparent. */
  readonly transparent?: Uint8Array;
  /** Red, green, blue and alpha of each pixel, if the file has more than greys. */
  readonly rgba?: Uint8Array;
}

/** Is told the size in an image's header, before any pixel is decoded. It throws to refuse the image. */
export type SizeCheck = (width: number, height: number) => void;

export function checkImageSize(width: number, height: number, file: string): void {
  if (!(width > 0 && height > 0)) throw damaged(file, `its size is ${width} by ${height} pixels`);
  if (width * height > MAX_PIXELS) {
    const limit = `the limit of ${withCommas(MAX_PIXELS)}`;
    throw new LimitError(`${file}: ${width} by ${height} pixels are more than ${limit}. Crop or shrink the map.`);
  }
}

export function damaged(file: string, cause: string): InputError {
  return new InputError(`${file}: the image is damaged or cut short: ${cause}. Copy or save it again.`);
}

/** What to throw for a decoder's error. A lack of memory is not the image's fault. */
export function decodingFailure(file: string, error: unknown): unknown {
  return isOutOfMemory(error) ? error : damaged(file, (error as Error).message);
}

/** Rec. 601 luma, which is how GraphicsMagick turns colour to grey for map_server. */
function luma(red: number, green: number, blue: number): number {
  return Math.round(0.299 * red + 0.587 * green + 0.114 * blue);
}

export function fromRgba(width: number, height: number, rgba: Uint8Array, hasAlpha: boolean): GreyImage {
  const grey = new Uint8Array(width * height);
  const transparent = hasAlpha ? new Uint8Array(grey.length) : undefined;
  let isPlain = !hasAlpha;
  for (let pixel = 0; pixel < grey.length; pixel++) {
    const red = rgba[4 * pixel];
    const isGrey = red === rgba[4 * pixel + 1] && red === rgba[4 * pixel + 2];
    isPlain &&= isGrey;
    grey[pixel] = isGrey ? red : luma(red, rgba[4 * pixel + 1], rgba[4 * pixel + 2]);
    if (transparent && rgba[4 * pixel + 3] < 255) transparent[pixel] = 1;
  }
  return { width, height, grey, transparent, rgba: isPlain ? undefined : rgba };
}
