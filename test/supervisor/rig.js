import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readMission } from '../../dist/formats/mission/mission.js';
import { readTask } from '../../dist/formats/task.js';
import { durationOf, intendedState } from '../../dist/model/model.js';
import { stateName } from '../../dist/model/names.js';
import { findErrandWay } from '../../dist/planner/errand.js';
import { statusBody } from '../../dist/ros/messages/status-message.js';
import { Planning } from '../../dist/ros/nodes/planner/worker/planning.js';
import { Supervisor } from '../../dist/supervisor/supervisor.js';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';
import { folderWith } from '../support/cli.js';
import { DELIVERY, storeroom } from '../support/storeroom.js';

export function modelOf(model) {
  const folder = folderWith({ 'mission.json': JSON.stringify({ task: { formula: 'true' }, model }) });
  return readMission(join(folder, 'mission.json')).model;
}

/** Keeps a checkpoint as text, as a file would. Set `full` to make writes fail. */
export class MemoryStore {
  name = 'memory';
  full = false;
  kept = [];

  load() {
    this.seen = this.text;
    return this.text === undefined ? undefined : JSON.parse(this.text);
  }

  replaced() {
    return this.text !== undefined && this.text !== this.seen;
  }

  save(checkpoint) {
    if (this.full) throw new Error('the disk is full');
    this.seen = this.text = JSON.stringify(checkpoint);
  }

  setAside() {
    this.kept.push(this.text);
    this.text = undefined;
    return 'memory.kept';
  }
}

/** A supervisor with the real planner. The test says when time passes and when a plan is ready. */
export class Rig {
  time = 1;
  timeout = 0;
  sent = [];
  requests = 0;
  planning = new Planning();

  constructor(ports = {}) {
    this.ports = ports;
    this.supervisor = new Supervisor({
      readTask,
      planner: {
        start: (request, listener) => {
          this.job = { request, listener };
          this.requests++;
        },
        stop: () => (this.job = undefined),
      },
      router: {
        start: (request, listener) => (this.search = () => listener.done(findErrandWay(request))),
        stop: () => (this.search = undefined),
      },
      retryAfter: () => 10,
      wallTime: () => this.time,
      robotTime: () => this.time,
      actionTimeout: () => this.timeout,
      send: (order, details) => {
        this.sent.push(order);
        this.details = details;
      },
      ...ports,
    });
  }

  get status() {
    return statusBody(this.supervisor.snapshot);
  }

  get order() {
    return this.sent.at(-1);
  }

  model(model) {
    this.supervisor.setModel(modelOf(model));
    return this;
  }

  task(task) {
    this.supervisor.setTask({ ...TASK_DEFAULTS, ...task });
    return this;
  }

  mission(file) {
    const { model, task } = readMission(file);
    this.supervisor.setStartingMission(model, task, 'digest');
    return this.plan();
  }

  /** Lets the plan in progress end. */
  finishPlan() {
    const { request, listener } = this.job;
    this.job = undefined;
    listener.done(this.planning.plan(request));
    return this;
  }

  /** Lets plans end until none is wanted. */
  plan() {
    for (let plans = 0; this.job || this.search; plans++) {
      if (plans === 5) throw new Error('The supervisor keeps asking for plans.');
      const { job, search } = this;
      if (job) this.finishPlan();
      else {
        this.search = undefined;
        search();
      }
    }
    return this;
  }

  failPlan(reason) {
    const { listener } = this.job;
    this.job = undefined;
    listener.failed(reason);
    return this;
  }

  report(state, step = 0) {
    this.supervisor.report({ state, step });
    return this;
  }

  /** Answers one order after another with these states. */
  walk(...states) {
    for (const state of states) this.report(state, this.order.step);
    return this;
  }

  /** Carries out the standing order as it is meant, and returns its name. `during` comes before the report. */
  obey(during = () => {}) {
    assert.ok(this.supervisor.snapshot.standing, this.status.message);
    const { action, step } = this.order;
    const { model, state, choice } = this.details;
    during(action, durationOf(model, choice));
    this.report(stateName(model.states, intendedState(model, state, choice)), step).plan();
    return action;
  }

  actions(count, during) {
    return Array.from({ length: count }, () => this.obey(during)).join(' ');
  }

  until(action) {
    for (let steps = 0; this.order.action !== action; steps++) {
      assert.ok(steps < 100, `never ${action}`);
      this.obey();
    }
    return this;
  }

  command(text) {
    this.supervisor.command(text);
    return this;
  }

  /** The answer to a command, once all that it calls for has been planned. */
  ask(text) {
    let answer;
    this.supervisor.command(text, (result) => (answer = result));
    this.plan();
    return answer;
  }

  wait(seconds) {
    this.time += seconds;
    this.supervisor.tick();
    return this;
  }
}

export function planned(ports, model = storeroom(), task = DELIVERY) {
  return new Rig(ports).model(model).task(task).plan();
}

/** The robot has just picked up, and holds step 3, "short". */
export function loaded(ports) {
  return planned(ports).report('dock').walk('shelf', 'picked');
}
