// A mission with all the files that it names, so that it can be read on another machine, or after they have changed.
import { basename, dirname, join, normalize } from 'node:path';
import { InputError } from '../../util/errors.js';
import { DISK, withFileStore, type FileStore } from '../files.js';
import { decodeText } from '../text.js';
import { readMission, type Mission } from './mission.js';

export interface PackedMission {
  /** The path of the mission itself, from which those in it lead. */
  readonly name: string;
  readonly text: string;
  readonly files: readonly { readonly path: string; readonly data: Uint8Array }[];
}

export interface SendableMission extends Mission {
  readonly packed: PackedMission;
}

/** Packed paths keep this as it is, since the receiver's home is another. */
const HOME = '~';

/** Runs `read`, which reads the mission `file` from the disk, and packs each file that it opens. */
export function packing<Read>(file: string, read: () => Read): Read & { packed: PackedMission } {
  const opened = new Map<string, Buffer>();
  const onDisk = (path: string): string =>
    path === HOME || path.startsWith(`${HOME}/`) ? join(DISK.home(), path.slice(1)) : path;
  const recorder: FileStore = {
    home: () => HOME,
    has: (path) => DISK.has(onDisk(path)),
    isPipe: (path) => DISK.isPipe(onDisk(path)),
    list: (folder) => DISK.list(onDisk(folder)),
    read(path) {
      const bytes = opened.get(normalize(path)) ?? DISK.read(onDisk(path));
      opened.set(normalize(path), bytes);
      return bytes;
    },
  };
  const result = withFileStore(recorder, read);
  const text = decodeText(recorder.read(file), file);
  opened.delete(normalize(file));
  // The paths in a pipe lead from the working directory.
  const name = DISK.isPipe(file) ? basename(file) : file;
  return { ...result, packed: { name, text, files: [...opened].map(([path, data]) => ({ path, data })) } };
}

export function readAndPack(file: string): SendableMission {
  return packing(file, () => readMission(file));
}

/** Reads a packed mission, which may come from anyone. No path in it reaches the disk. Throws InputError. */
export function unpackMission({ name, text, files }: PackedMission): Mission {
  const contents = new Map<string, Buffer>();
  for (const { path, data } of [{ path: name, data: Buffer.from(text) }, ...files]) {
    if (contents.has(normalize(path))) {
      throw new InputError(`${path}: the message has two files of this path. Send one.`);
    }
    contents.set(normalize(path), Buffer.from(data.buffer, data.byteOffset, data.length));
  }
  const missingCure = 'Send it in the "files" of the message, as "rondo publish" does. No other file is opened.';
  const store: FileStore = {
    home: () => HOME,
    has: (path) => contents.has(normalize(path)),
    isPipe: () => false,
    list: (folder) =>
      [...contents.keys()].filter((path) => dirname(path) === normalize(folder)).map((path) => basename(path)),
    read(path) {
      const bytes = contents.get(normalize(path));
      if (!bytes) throw new InputError(`${path}: there is no such file. ${missingCure}`);
      return bytes;
    },
    missingCure,
  };
  const { model, task, warnings } = withFileStore(store, () => readMission(name));
  return { model, task, warnings };
}
