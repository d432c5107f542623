// The file in which the node keeps a model that came by topic: one line of JSON, and then the message in V8's
// serialisation, which later versions of Node.js promise to read.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import * as v from 'valibot';
import { InputError } from '../../util/errors.js';
import { regularFileExists, writeDurably } from './durable-file.js';

const FORMAT = 'rondo-model';
/** Version 1 holds an Mdp message, and version 2 a Mission. Each is written where it will do. */
const VERSION = 2;
const HEADER = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ format: v.literal(FORMAT), version: v.number(), sha256: v.string(), mission: v.optional(v.string()) }),
);

export interface KeptModel<Message> {
  readonly message: Message;
  /** The digest of the mission file that the node ran with. */
  readonly mission?: string;
}

export function sha256Of(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

export function writeKeptModel<Message extends object>(file: string, { message, mission }: KeptModel<Message>): void {
  const body = serialize(message);
  const version = 'text' in message ? VERSION : 1;
  const header = JSON.stringify({ format: FORMAT, version, sha256: sha256Of(body), mission });
  writeDurably(file, Buffer.concat([Buffer.from(`${header}\n`), body]));
}

/** Undefined if there is no such file. The message is not checked. */
export function readKeptModel<Message>(file: string): KeptModel<Message> | undefined {
  if (!regularFileExists(file)) return undefined;
  const bytes = readFileSync(file);
  const start = bytes.subarray(0, 1000).indexOf('\n') + 1;
  const body = bytes.subarray(start);
  const header = v.safeParse(HEADER, bytes.toString('utf8', 0, start));
  if (header.success && header.output.version > VERSION) {
    throw new InputError(`${file}: this file is from a newer Rondo. Upgrade Rondo to use it.`);
  }
  if (!header.success || header.output.sha256 !== sha256Of(body)) {
    throw new InputError(`${file}: the file is corrupt: it does not match its checksum.`);
  }
  return { message: deserialize(body) as Message, mission: header.output.mission };
}
