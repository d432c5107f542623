import { closeSync, openSync, writeFileSync } from 'node:fs';
import { InputError } from '../util/errors.js';

/** Lets `produce` write a file that the user asked for. `what` names it in the error, as in "the policy". */
export function withOutput<T>(file: string, what: string, produce: (write: (piece: string) => void) => T): T {
  let descriptor: number | undefined;
  try {
    const opened = (descriptor = openSync(file, 'w'));
    return produce((piece) => writeFileSync(opened, piece));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(`${file}: ${what} cannot be written (${code}). Check that the folder exists and has room.`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export function writeOutput(file: string, what: string, pieces: Iterable<string>): void {
  withOutput(file, what, (write) => {
    for (const piece of pieces) write(piece);
  });
}
