// The envelope of the files that the node keeps for itself: JSON with a format name, a version and a checksum.
import { createHash } from 'node:crypto';
import { InputError } from '../../util/errors.js';
import { readText } from '../text.js';
import { regularFileExists, writeDurably } from './durable-file.js';

export interface SealedFormat<T> {
  readonly name: string;
  readonly version: number;
  encode: (value: T) => unknown;
  /** May throw anything if the content has the wrong shape. */
  decode: (content: unknown) => T;
}

function checksum(content: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify(content ?? null))
    .digest('hex');
}

export function writeSealed<T>(file: string, format: SealedFormat<T>, value: T): void {
  const content = format.encode(value);
  const envelope = { format: format.name, version: format.version, sha256: checksum(content), content };
  writeDurably(file, `${JSON.stringify(envelope)}\n`);
}

/** Undefined if there is no such file. */
export function readSealed<T>(file: string, format: SealedFormat<T>): T | undefined {
  if (!regularFileExists(file)) return undefined;
  const corrupt = (cause: string): InputError => new InputError(`${file}: the file is corrupt: ${cause}.`);
  const text = readText(file);
  let envelope: Record<string, unknown> | null;
  try {
    envelope = JSON.parse(text) as typeof envelope;
  } catch {
    throw corrupt('it is not complete JSON');
  }
  if (envelope?.format !== format.name) throw corrupt(`its "format" is not "${format.name}"`);
  const { version, sha256, content } = envelope;
  if (typeof version === 'number' && version > format.version) {
    throw new InputError(`${file}: version ${version} of this format is from a newer Rondo. Upgrade Rondo to use it.`);
  }
  if (version !== format.version || sha256 !== checksum(content)) throw corrupt('it does not match its checksum');
  try {
    return format.decode(content);
  } catch {
    throw corrupt('a field is missing or of the wrong kind');
  }
}

function expected<T>(holds: (value: unknown) => boolean): (value: unknown) => T {
  return (value) => {
    if (!holds(value)) throw new TypeError('Wrong kind of value');
    return value as T;
  };
}

/** For decoders: each returns its argument as the named kind, or throws. */
export const asText = expected<string>((value) => typeof value === 'string');
export const asFlag = expected<boolean>((value) => typeof value === 'boolean');
export const asAmount = expected<number>((value) => typeof value === 'number' && value >= 0);
export const asCount = expected<number>((value) => Number.isSafeInteger(value) && (value as number) >= 0);
export const asList = expected<unknown[]>(Array.isArray);
export const asFields = expected<Record<string, unknown>>((value) => typeof value === 'object' && value !== null);
