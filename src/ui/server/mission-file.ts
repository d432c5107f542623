import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename } from 'node:path';
import { DISK } from '../../formats/files.js';
import { regularFileExists } from '../../formats/stored/durable-file.js';
import { decodeText } from '../../formats/text.js';
import { InputError } from '../../util/errors.js';
import type { MissionOnDisk } from '../protocol.js';
import { encodedLike } from './encoding.js';
import { NamedFiles } from './named-files.js';

/** The file is no longer the one that the page began from. */
export class ConflictError extends InputError {}

const versionOf = (bytes: Buffer | undefined): string =>
  bytes ? createHash('sha256').update(bytes).digest('hex') : '';

/** The one file that the editor writes. */
export class EditedFile {
  private readonly named = new NamedFiles();

  /** `proposal` is the text to begin with while there is no such file. */
  constructor(
    readonly path: string,
    private readonly proposal = '',
  ) {
    this.read();
  }

  /** Throws InputError. */
  read(): MissionOnDisk {
    const bytes = this.bytes();
    const text = bytes ? decodeText(bytes, this.path) : this.proposal;
    this.named.learn(text);
    return { name: basename(this.path), text, version: versionOf(bytes) };
  }

  /** Throws InputError if a text from the page is not YAML, or names a file that it may not. */
  admit(text: string): void {
    this.named.check(text, this.path);
  }

  /** Replaces the file whole, if it still has the given version. Throws InputError, of which ConflictError is one. */
  save(text: string, version: string): MissionOnDisk {
    this.admit(text);
    const before = this.unchanged(version);
    // A link stays one, since the file behind it is replaced.
    const target = before ? fs.realpathSync(this.path) : this.path;
    const draft = `${target}.${randomUUID()}.tmp`;
    try {
      if (before) fs.accessSync(target, fs.constants.W_OK);
      fs.writeFileSync(draft, encodedLike(before ?? Buffer.alloc(0), text), { flag: 'wx', flush: true });
      if (before) {
        const { mode, uid, gid } = fs.statSync(target);
        fs.chmodSync(draft, mode);
        if (process.getuid?.() === 0) fs.chownSync(draft, uid, gid);
      }
      // Flushing takes long enough for another program to have saved meanwhile.
      this.unchanged(version);
      fs.renameSync(draft, target);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      const { code } = error as NodeJS.ErrnoException;
      if (code === undefined) throw error;
      throw new InputError(`${this.path} cannot be written (${code}). Check its folder, permissions and disk.`);
    }
    return this.read();
  }

  private bytes(): Buffer | undefined {
    return regularFileExists(this.path) ? DISK.read(this.path) : undefined;
  }

  private unchanged(version: string): Buffer | undefined {
    const bytes = this.bytes();
    if (versionOf(bytes) === version) return bytes;
    throw new ConflictError(`${basename(this.path)} was changed elsewhere, so nothing was saved.`);
  }
}
