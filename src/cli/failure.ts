import { printable } from '../util/text.js';

/** What a command that failed prints on each stream. */
export function failureTexts(message: string): { stdout: string; stderr: string } {
  const stdout = process.argv.includes('--json') ? `${JSON.stringify({ error: message })}\n` : '';
  return { stdout, stderr: `${printable(message)}\n` };
}

export function outOfMemoryText(cause: string, more = 'use a machine with more memory'): string {
  const cure = `Use a coarser model (for a map, a larger cell_size or "roadmap: true") or a simpler task, or ${more}.`;
  return `Rondo ran out of memory: ${cause}. ${cure}`;
}
