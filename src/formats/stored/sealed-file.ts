// The envelope of the files that the node keeps for itself: JSON with a format name, a version and a checksum.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { InputError } from '../../util/errors.js';
import { quote } from '../../util/text.js';
import { readText } from '../text.js';
import { regularFileExists, writeDurably } from './durable-file.js';

export const COUNT_SCHEMA = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const AMOUNT_SCHEMA = v.pipe(v.number(), v.minValue(0));

export interface SealedFormat<T> {
  readonly name: string;
  readonly version: number;
  encode: (value: T) => unknown;
  /** Checks the stored content, and turns it into the value. */
  readonly schema: v.GenericSchema<unknown, T>;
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
  const result = v.safeParse(format.schema, content, { abortEarly: true });
  if (result.success) return result.output;
  throw corrupt(`${quote(v.getDotPath(result.issues[0]) ?? 'content')} is missing or of the wrong kind`);
}
