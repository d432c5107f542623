import { fileURLToPath } from 'node:url';
import { startPython, startRondo, until } from '../../support/ros.js';

let sites = 0;

/** One robot's programs, in a namespace of their own, so that nothing lingers from an earlier test. */
export class Site {
  namespace = `/site${++sites}`;
  rosArgs = ['--ros-args', '-r', `__ns:=${this.namespace}`];
  #programs = [];

  /** `env` adds variables for every program. */
  constructor(mission, env = {}) {
    this.mission = mission;
    this.options = { env };
  }

  async rondo(args, parameters = {}) {
    const settings = Object.entries(parameters).flatMap(([name, value]) => ['-p', `${name}:=${value}`]);
    const program = await startRondo([...args, ...this.rosArgs, ...settings], this.options);
    this.#programs.push(program);
    return program;
  }

  planner(parameters = {}) {
    return this.rondo(['node'], { mission_file: this.mission, ...parameters });
  }

  /** Starts a script of this folder. It gains `send(value)`, `events(kind)` and `next(kind, condition)`. */
  async script(name, ...args) {
    const path = fileURLToPath(new URL(name, import.meta.url));
    const program = await startPython([path, ...args, ...this.rosArgs], this.options);
    const seen = {};
    this.#programs.push(program);
    program.send = (value) => program.child.stdin.write(`${JSON.stringify(value)}\n`);
    program.events = (kind) =>
      program.stdout
        .split('\n')
        .slice(0, -1)
        .filter((line) => line.startsWith(`{"event": "${kind}"`))
        .map((line) => JSON.parse(line));
    // The first such event after the one that the last call gave.
    program.next = async (kind, condition = () => true) => {
      const find = () =>
        program.events(kind).findIndex((event, index) => index >= (seen[kind] ?? 0) && condition(event));
      seen[kind] = await until(() => find() + 1).catch(() => {
        throw new Error(`No ${kind} with ${condition}:\n${this.#transcript()}`);
      });
      return program.events(kind)[seen[kind] - 1];
    };
    return program;
  }

  #transcript() {
    const notable = (text) => text.replace(/.*"(status|wheels)".*\n/g, '').slice(-1500);
    return this.#programs.map(({ stdout, stderr }) => notable(stdout) + notable(stderr)).join('\n');
  }

  base(settings = {}) {
    return this.script('base.py', JSON.stringify(settings));
  }
}

/** The state that answers a step. */
export async function outcomeOf(base, step) {
  return (await base.next('report', (report) => report.step === step)).state;
}
