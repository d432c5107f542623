import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { basename, dirname } from 'node:path';
import { InputError } from '../../util/errors.js';

function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/**
 * A file that one process alone writes. A disk may be mounted at any time, so what a path leads to can change: this
 * notices when it leads to a file that the process has neither read nor written.
 */
export class OwnedFile {
  private seen?: { readonly stamp: string; readonly bytes?: Buffer };
  private held?: { readonly key: string; readonly server: Server };

  constructor(readonly name: string) {}

  /**
   * Throws if another process on this machine has claimed the file, and otherwise holds it until this one ends. The
   * claim is an abstract socket, so unlike a lock file it cannot outlive a kill or a power cut. It goes by the folder's
   * identity, since containers on one network may have different folders under one path.
   */
  claim(): void {
    const path = existsSync(this.name) ? realpathSync(this.name) : this.name;
    const folder = orNothing(() => statSync(dirname(path), { bigint: true }));
    const key = folder && `${folder.dev} ${folder.ino} ${basename(path)}`;
    if (!key || key === this.held?.key) return;
    const address = `\0rondo-file-${createHash('sha256').update(key).digest('hex')}`;
    const server = createServer((connection) => connection.destroy()).on('error', () => undefined);
    if (!server.listen(address).unref().listening) {
      throw new InputError(
        `${this.name}: another planner node is using this file. Stop it, or give each robot its own file.`,
      );
    }
    this.held?.server.close();
    this.held = { key, server };
  }

  /** Does the reading or writing of `work`. Whatever is in the file after that counts as seen. */
  use<T>(work: () => T): T {
    this.claim();
    try {
      return work();
    } finally {
      const stamp = this.stamp();
      this.seen = stamp === undefined ? undefined : { stamp, bytes: orNothing(() => readFileSync(this.name)) };
    }
  }

  replaced(): boolean {
    const stamp = this.stamp();
    if (stamp === undefined || stamp === this.seen?.stamp) return false;
    const bytes = orNothing(() => readFileSync(this.name));
    if (!bytes || !this.seen?.bytes?.equals(bytes)) return true;
    this.seen = { stamp, bytes };
    return false;
  }

  private stamp(): string | undefined {
    const stats = orNothing(() => statSync(this.name, { bigint: true }));
    return stats?.isFile() ? `${stats.dev} ${stats.ino} ${stats.size} ${stats.mtimeNs}` : undefined;
  }
}
