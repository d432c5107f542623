import { writeSync } from 'node:fs';
import type { ProgressListener } from '../planner/plan.js';

const QUIET_MS = 500;
const REFRESH_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** Does work with one self-replacing line on standard error, if that is a terminal and the work takes a while. */
export function withTerminalProgress<T>(work: (onProgress: ProgressListener) => T): T {
  let due = performance.now() + QUIET_MS;
  let shown = false;
  try {
    return work((activity, fraction) => {
      if (performance.now() < due || !process.stderr.isTTY) return;
      due = performance.now() + REFRESH_MS;
      shown = true;
      // Planning keeps the event loop busy, so the stream's own buffer would never be flushed.
      writeSync(process.stderr.fd, `${CLEAR_LINE}Planning: ${activity}, ${Math.floor(100 * fraction)}%`);
    });
  } finally {
    if (shown) writeSync(process.stderr.fd, CLEAR_LINE);
  }
}
