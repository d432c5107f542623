// Where the readers of missions get their files: from the disk, or for a while from somewhere else.
import { closeSync, existsSync, fstatSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { InputError, LimitError } from '../util/errors.js';
import { noteFootprint } from '../util/footprint.js';
import { unwrapped } from './wrappers.js';

const MEGABYTE = 2 ** 20;
export const MAX_FILE_BYTES = 256 * MEGABYTE;
/** A text can take this many times its size once it is parsed. */
const PARSED_GROWTH = 16;

export interface FileStore {
  /** What `~` stands for. */
  home: () => string;
  has: (file: string) => boolean;
  isPipe: (file: string) => boolean;
  /** The names in a folder. */
  list: (folder: string) => string[];
  /** Throws InputError. */
  read: (file: string) => Buffer;
  /** The cure for a path that leads nowhere, if it is not to correct the path. */
  readonly missingCure?: string;
}

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  ENOTDIR: 'there is no such file. Check the path.',
  EISDIR: 'this is a folder. Name a file in it.',
  EACCES: 'you may not read this file. Check its permissions.',
};

/** Reads to the end. A pipe does not know its size, so the limit is checked on the way too. */
function readAll(descriptor: number, file: string): Buffer {
  const chunks: Buffer[] = [];
  const { size } = fstatSync(descriptor);
  for (let total = 0; Math.max(size, total) <= MAX_FILE_BYTES;) {
    const chunk = Buffer.allocUnsafe(Math.max(size - total, 65536));
    const length = readSync(descriptor, chunk);
    if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  throw new LimitError(
    `${file}: the file is larger than the limit of ${MAX_FILE_BYTES / MEGABYTE} MB. Use a smaller one.`,
  );
}

function isPipeOnDisk(file: string): boolean {
  try {
    const status = statSync(file);
    return status.isFIFO() || status.isSocket() || status.isCharacterDevice();
  } catch {
    return false;
  }
}

/** A pipe gives its contents only once, and to tell a file's format can take several readings. */
const pipes = new Map<string, Buffer>();

function readFromDisk(file: string): Buffer {
  if (!isPipeOnDisk(file)) return readFile(file);
  if (!pipes.has(file)) pipes.set(file, readFile(file));
  return pipes.get(file)!;
}

function readFile(file: string): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    return readAll(descriptor, file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`${file}: ${REASONS[code] ?? `the file cannot be read (${code}). Check the path.`}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export const DISK: FileStore = {
  home: homedir,
  has: existsSync,
  isPipe: isPipeOnDisk,
  list: readdirSync,
  read: readFromDisk,
};

let current = DISK;

export function fileStore(): FileStore {
  return current;
}

/** Runs synchronous work, during which every reader sees `store` and nothing else. */
export function withFileStore<T>(store: FileStore, work: () => T): T {
  const before = current;
  current = store;
  try {
    return work();
  } finally {
    current = before;
  }
}

/** A gzipped file comes unpacked. */
export function readBytes(file: string): Buffer {
  const bytes = unwrapped(current.read(file), file, MAX_FILE_BYTES);
  noteFootprint(PARSED_GROWTH * bytes.length);
  return bytes;
}

export function isPipe(file: string): boolean {
  return current.isPipe(file);
}
