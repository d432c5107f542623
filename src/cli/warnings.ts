import { printable } from '../util/text.js';

/** Warnings go to standard error, so that standard output can be piped. */
export function printWarnings(...lists: (readonly string[])[]): void {
  for (const warning of lists.flat()) process.stderr.write(`Warning: ${printable(warning)}\n`);
}
