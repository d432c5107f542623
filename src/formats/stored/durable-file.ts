import { closeSync, fsyncSync, lstatSync, openSync, readlinkSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError } from '../../util/errors.js';

const CAUSES: Record<string, string> = {
  ENOSPC: 'the disk is full. Free some space.',
  EDQUOT: 'the disk quota is used up. Free some space.',
  EFBIG: 'the file would be larger than this process may write. Raise that limit.',
  EROFS: 'the disk is read-only. Name a file on another.',
  EACCES: 'its folder may not be written. Check the permissions.',
  ENOENT: 'its folder does not exist. Create it.',
  ENOTDIR: 'its folder does not exist. Create it.',
};
const MAX_LINKS = 40;

function explained<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new InputError(`${file}: ${CAUSES[code] ?? message}`);
  }
}

/** Follows links, so that a rename replaces the file and not the link. A device or a folder must never be replaced. */
function target(file: string): { path: string; exists: boolean } {
  let path = resolve(file);
  let stats = lstatSync(path, { throwIfNoEntry: false });
  for (let links = 0; stats?.isSymbolicLink() && links < MAX_LINKS; links++) {
    path = resolve(dirname(path), readlinkSync(path));
    stats = lstatSync(path, { throwIfNoEntry: false });
  }
  if (stats && !stats.isFile()) throw new InputError(`${file}: this is not a regular file. Name one.`);
  return { path, exists: stats !== undefined };
}

function flushed(path: string, flags: string, text?: string | Uint8Array): void {
  const descriptor = openSync(path, flags);
  try {
    if (text !== undefined) writeFileSync(descriptor, text);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Throws if something else than a regular file has this name. */
export function regularFileExists(file: string): boolean {
  return explained(file, () => target(file).exists);
}

/** After a crash or a power cut at any moment, the file holds the old text or the new. On return, the new. */
export function writeDurably(file: string, text: string | Uint8Array): void {
  explained(file, () => {
    const { path } = target(file);
    const draft = `${path}.tmp`;
    try {
      flushed(draft, 'w', text);
      renameSync(draft, path);
    } catch (error) {
      if (lstatSync(draft, { throwIfNoEntry: false })?.isFile()) rmSync(draft);
      throw error;
    }
    // The rename is an entry of the folder, and is durable only with it.
    flushed(dirname(path), 'r');
  });
}

/** Renames the file to the first free `<file>.kept-N`, which it returns. */
export function setAside(file: string): string {
  return explained(file, () => {
    const { path, exists } = target(file);
    let number = 1;
    while (lstatSync(`${path}.kept-${number}`, { throwIfNoEntry: false })) number++;
    if (exists) renameSync(path, `${path}.kept-${number}`);
    return `${path}.kept-${number}`;
  });
}
