import { createHash } from 'node:crypto';
import { existsSync, realpathSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, dirname } from 'node:path';

/**
 * Calls `taken` if another process on this machine has claimed the file, and otherwise holds it until this one ends.
 * The claim is an abstract socket, so unlike a lock file it cannot outlive a kill or a power cut. It goes by the
 * folder's identity, since containers on one network may have different folders under one path.
 */
export function claimFile(file: string, taken: () => void): void {
  const path = existsSync(file) ? realpathSync(file) : file;
  if (!existsSync(dirname(path))) return;
  const { dev, ino } = statSync(dirname(path), { bigint: true });
  const key = createHash('sha256').update(`${dev} ${ino} ${basename(path)}`);
  createServer((connection) => connection.destroy())
    .on('error', ({ code }: NodeJS.ErrnoException) => code === 'EADDRINUSE' && taken())
    .listen(`\0rondo-file-${key.digest('hex')}`)
    .unref();
}
