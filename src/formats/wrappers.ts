// Files that only wrap what the user means, or stand in for it.
import { createRequire } from 'node:module';
import { InputError, LimitError } from '../util/errors.js';

const require = createRequire(import.meta.url);

const MEGABYTE = 2 ** 20;
const UMB =
  'this is a model in the binary UMB format, which Rondo does not read. Name its PRISM program, or export it as DRN.';

const packedWith = (tool: string): string => `this file is packed with ${tool}. Unpack it, or pack it with gzip.`;

/** How a file starts, and why it cannot be read. */
const REFUSALS: readonly (readonly [start: RegExp, cause: string])[] = [
  [
    /^(\xef\xbb\xbf)?version https:\/\/(git-lfs|hawser)\.github\.com\/spec\//,
    'this is a Git LFS pointer, not the file itself. Run "git lfs pull" in its repository.',
  ],
  [/^\s*<(!doctype html|html)\b/i, 'this is a web page, not the file that it shows. Download the raw file.'],
  [/^\xfd7zXZ\0/, packedWith('xz')],
  [/^BZh\d1AY&SY/, packedWith('bzip2')],
  [/^\(\xb5\/\xfd/, packedWith('zstd')],
  [/^PK\p{Cc}{2}/u, packedWith('zip')],
  [/^[^]{257}ustar(\0| {2}\0)/, 'this is a tar archive. Unpack it, and name a file in it.'],
];

function gunzipped(bytes: Buffer, file: string, most: number): Buffer {
  const { gunzipSync } = require('node:zlib') as typeof import('node:zlib');
  try {
    return gunzipSync(bytes, { maxOutputLength: most });
  } catch (error) {
    if (error instanceof RangeError) {
      throw new LimitError(
        `${file}: unpacked, it is larger than the limit of ${most / MEGABYTE} MB. Use a smaller one.`,
      );
    }
    throw new InputError(`${file}: this gzip file is damaged or cut short. Copy or pack it again.`);
  }
}

/** A file's contents, unpacked to at most `most` bytes if they are gzipped. */
export function unwrapped(bytes: Buffer, file: string, most: number): Buffer {
  const contents = bytes[0] === 0x1f && bytes[1] === 0x8b ? gunzipped(bytes, file, most) : bytes;
  const start = contents.toString('latin1', 0, 300);
  const [, cause] = REFUSALS.find(([pattern]) => pattern.test(start)) ?? [];
  if (!cause) return contents;
  // UMB is a tar archive that starts with its index, and may be packed.
  const isUmb = start.startsWith('index.json\0') || (/\.umb(\.\w+)?$/i.test(file) && !/LFS|web page/.test(cause));
  throw new InputError(`${file}: ${isUmb ? UMB : cause}`);
}

/** `robot.tra` for `robot.tra.gz`. */
export function unpackedName(file: string): string {
  return file.replace(/\.gz$/i, '');
}
