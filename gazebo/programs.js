import { spawn, spawnSync } from 'node:child_process';
import { InputError } from '../dist/util/errors.js';

const OUTPUT_KEPT = 4000;

/** What a command prints, or undefined if it is absent or fails. */
export function outputOf(command, ...args) {
  const { status, stdout } = spawnSync(command, args, { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/**
 * Starts a simulator's program, which ends with the node and ends the node if it ends first. It gets a process group
 * of its own, because the simulators' commands are scripts that start the real servers.
 */
export function startProgram(node, name, [command, args], env) {
  const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
  const child = spawn(command, args, { env: { ...process.env, ...env }, stdio, detached: true });
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr]) {
    stream.on('data', (text) => (output = (output + text).slice(-OUTPUT_KEPT)));
  }
  const ended = new Promise((resolve) => {
    child.on('error', node.stop).on('close', (status, signal) => {
      running = false;
      node.stop(status === 0 ? undefined : new InputError(`${output}\n${name} ended with ${signal ?? status}.`));
      resolve();
    });
  });
  node.onStop(() => {
    if (running) process.kill(-child.pid, 'SIGKILL');
    return ended;
  });
  return child;
}
