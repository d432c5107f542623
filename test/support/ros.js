import { spawn } from 'node:child_process';
import { privateDomain } from '../../dist/ros/setup/domain.js';
import { rosEnvironment } from '../../dist/ros/setup/enter.js';
import { RONDO } from './cli.js';

let environment;

/**
 * The variables of a ROS on loopback, with a domain that no other test run or demo on this machine has.
 * The domain is this process's own, so tests that share it must end their programs. The first call may build ROS.
 */
export function rosEnv() {
  environment ??= rosEnvironment().then(async (env) => ({ ...env, ...(await privateDomain(env)) }));
  return environment;
}

const running = new Set();
process.on('exit', () => running.forEach((program) => program.child.kill('SIGKILL')));

/** A program in the background. `stdout` and `stderr` hold what it has printed so far. */
export class Program {
  stdout = '';
  stderr = '';

  constructor(command, args, options) {
    this.child = spawn(command, args, options);
    this.child.stdout.setEncoding('utf8').on('data', (text) => (this.stdout += text));
    this.child.stderr.setEncoding('utf8').on('data', (text) => (this.stderr += text));
    running.add(this);
    /** Resolves to `{ status, signal, stdout, stderr }`. */
    this.ended = new Promise((resolve, reject) => {
      this.child.on('error', reject).on('close', (status, signal) => {
        running.delete(this);
        resolve({ status, signal, stdout: this.stdout, stderr: this.stderr });
      });
    });
  }

  /** Waits until either stream matches, and returns the match. Fails if the program ends first. */
  async printed(pattern, seconds = 120) {
    const match = () => pattern.exec(this.stdout) ?? pattern.exec(this.stderr);
    await until(() => match() || !running.has(this), seconds).catch(() => {});
    if (!match()) throw new Error(`Expected ${pattern}, but the program printed:\n${this.stdout}\n${this.stderr}`);
    return match();
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.ended;
  }
}

/** Waits until the condition returns something truthy, and returns that. */
export async function until(condition, seconds = 120) {
  const deadline = Date.now() + 1000 * seconds;
  for (;;) {
    const result = condition();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Still false after ${seconds} s: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

/** Starts a command inside the ROS environment. `options` are those of spawn; its `env` adds variables. */
export async function startInRos(command, args, options = {}) {
  return new Program(command, args, { ...options, env: { ...(await rosEnv()), ...options.env } });
}

export function startRondo(args, options) {
  return startInRos(process.execPath, [RONDO, ...args], options);
}

/** Starts a Python script that has rclpy and Rondo's messages. */
export function startPython(args, options) {
  return startInRos('python3', ['-u', '-B', ...args], options);
}

/** Kills every program that still runs. For `afterEach`. */
export function stopAll() {
  return Promise.all([...running].map((program) => program.stop('SIGKILL')));
}
