import { spawn } from 'node:child_process';
import { join } from 'node:path';
import type { RosNode } from '../rcl/node.js';
import { PACKAGE_ROOT } from '../setup/prefixes.js';

/** How long a node has to end by itself. `ros2 launch` gives as long. */
const GRACE_MILLISECONDS = 5000;

/**
 * Runs a rondo command as a process of its own, which ends with `parent`, and ends `parent` if it ends first.
 * The message channel carries nothing: when it breaks, the child knows that its parent was killed.
 */
export function startChildNode(parent: RosNode, args: string[]): void {
  const main = join(PACKAGE_ROOT, 'dist/cli/main.js');
  const child = spawn(process.execPath, [main, ...args], { stdio: ['ignore', 2, 2, 'ipc'] });
  const ended = new Promise<void>((resolve) => {
    child.on('error', parent.stop).on('close', (status, signal) => {
      const failed = status !== 0 && signal !== 'SIGINT';
      parent.stop(failed ? new Error(`"rondo ${args[0]}" ended with ${signal ?? `status ${status}`}`) : undefined);
      resolve();
    });
  });
  parent.onStop(async () => {
    child.kill('SIGTERM');
    const timer = setTimeout(() => child.kill('SIGKILL'), GRACE_MILLISECONDS);
    await ended;
    clearTimeout(timer);
  });
}
