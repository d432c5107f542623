import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { RONDO } from '../support/cli.js';
import { startInRos, startPython } from '../support/ros.js';
import { DELIVERY, storeroom } from '../support/storeroom.js';

const PATIENCE_SECONDS = 120;
let namespaces = 0;

/** An rclpy process through which tests talk to planner nodes. */
export async function startBridge() {
  const bridge = await startPython([fileURLToPath(new URL('bridge.py', import.meta.url))]);
  bridge.planners = new Map();
  createInterface(bridge.child.stdout).on('line', (line) => {
    const { namespace, topic, message } = JSON.parse(line);
    bridge.planners.get(namespace)?.hear(topic, message);
  });
  return bridge;
}

/** A real planner node in a namespace of its own, and what has been heard from it. It emits each topic's messages. */
export class Planner extends EventEmitter {
  namespace = `/robot${++namespaces}`;
  heard = {
    action: [],
    status: [],
    diagnostics: [],
    markers: [],
    parameter: [],
    answer: [],
    overview: [],
    connected: [],
  };

  constructor(bridge) {
    super();
    this.bridge = bridge;
    bridge.planners.set(this.namespace, this);
    this.send('open');
  }

  /** `prefix` is a command that runs the node, and `env` adds variables. */
  async launch(parameters = {}, { args = [], prefix = [], env } = {}) {
    const settings = Object.entries(parameters).flatMap(([name, value]) => ['-p', `${name}:=${value}`]);
    const node = [process.execPath, RONDO, 'node', '--ros-args', '-r', `__ns:=${this.namespace}`, ...settings, ...args];
    const [command, ...rest] = [...prefix, ...node];
    this.heard.status = [];
    this.program = await startInRos(command, rest, { env });
    return this;
  }

  /** Launches the node, and waits until messages pass both ways. */
  async start(parameters, options) {
    await this.launch(parameters, options);
    await this.until(() => this.status);
    while (!(await this.ask('connected'))) await sleep(20);
    return this;
  }

  hear(topic, message) {
    if (topic === 'diagnostics') {
      const own = message.status.find(({ name }) => name.startsWith(`${this.namespace.slice(1)}/`));
      const { sec, nanosec } = message.header.stamp;
      if (own) this.heard.diagnostics.push({ ...own, time: sec + nanosec / 1e9 });
    } else {
      this.heard[topic].push(message);
    }
    this.emit(topic, message);
    this.emit('heard');
  }

  get status() {
    return this.heard.status.at(-1);
  }

  get action() {
    return this.heard.action.at(-1);
  }

  send(request, fields = {}) {
    this.bridge.child.stdin.write(`${JSON.stringify({ request, namespace: this.namespace, ...fields })}\n`);
    return this;
  }

  async ask(request, fields, topic = request) {
    const count = this.heard[topic].length;
    await this.send(request, fields).until(() => this.heard[topic].length > count);
    return this.heard[topic].at(-1);
  }

  async until(condition, seconds = PATIENCE_SECONDS) {
    const signal = AbortSignal.timeout(1000 * seconds);
    for (;;) {
      const result = condition();
      if (result) return result;
      await once(this, 'heard', { signal }).catch(() => {
        const seen = `${JSON.stringify(this.status)}\n${this.program?.stderr.slice(-2000)}\n${this.bridge.stderr}`;
        throw new Error(`Still false: ${condition}\n${seen}`);
      });
    }
  }

  /** The first status from now on with this phase, whose message matches. The present one counts. */
  phase(phase, pattern = /^/) {
    const from = Math.max(0, this.heard.status.length - 1);
    return this.until(() => this.heard.status.slice(from).find((s) => s.phase === phase && pattern.test(s.message)));
  }

  mission(model = storeroom(), task = DELIVERY) {
    return this.send('model', { model }).send('task', { task });
  }

  /** Reports, as a driver does, until an action comes for that state with a later step. */
  async reach(state, step = this.action.step) {
    const count = this.heard.action.length;
    const timer = setInterval(() => this.send('report', { state, step }), 500);
    const answer = () => this.heard.action.slice(count).find((action) => action.state === state && action.step > step);
    try {
      return await this.send('report', { state, step }).until(answer);
    } finally {
      clearInterval(timer);
    }
  }

  /** Runs the delivery until the robot has just picked up, and holds step 3, "short". */
  async load() {
    await this.mission().reach('dock', 0);
    await this.reach('shelf');
    await this.reach('picked');
    await this.phase('executing');
    return this;
  }
}
