import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';
import { seededRandom } from '../../dist/util/random.js';
import { closeAisle, DELIVERY, doublePickups, outcomeOf, storeroom } from '../support/storeroom.js';
import { MemoryStore, modelOf, Rig } from './rig.js';

const WORLD = storeroom();
const VARIANTS = [
  WORLD,
  storeroom(closeAisle),
  storeroom((states) => (states.aisle.actions.on.cost = 9)),
  storeroom((states) => (states.shelf.actions = { long: states.shelf.actions.long })),
].map((description) => ({ description, model: modelOf(description) }));

/** A node, a robot and the network between them. Each method is one thing that can happen next. */
class Scene {
  checkpoints = new MemoryStore();
  variant = VARIANTS[0];
  inbox = [];
  replaced = new Set();
  visited = ['dock'];
  reports = [{ state: 'dock', step: 0 }];

  constructor(seed) {
    this.random = seededRandom(seed);
    this.kill();
  }

  pick(values) {
    return values[Math.floor(this.random() * values.length)];
  }

  kill() {
    const send = (order) => {
      assert.ok(order.action in this.variant.description.states[order.state].actions, 'a forbidden action was sent');
      const closed = this.checkpoints.load().closures?.byOperator ?? [];
      assert.ok(order.action !== 'short' || !closed.some(({ place }) => place === 'aisle'), 'a closed action was sent');
      this.inbox.push(order);
      for (const { step } of this.checkpoints.load().orders.unanswered.slice(0, -1)) this.replaced.add(step);
    };
    this.rig = new Rig({ checkpoints: this.checkpoints, send });
    this.rig.supervisor.setTask({ ...TASK_DEFAULTS, ...DELIVERY });
    this.rig.supervisor.setModel(this.variant.model);
  }

  /** The robot carries out an order that is new and is for the state that it is in. Its report is not sent yet. */
  act() {
    const order = this.inbox.shift();
    const last = this.reports.at(-1);
    if (!order || order.step <= last.step || order.state !== last.state) return;
    const state = outcomeOf(WORLD, order.state, order.action, this.random);
    this.visited.push(state);
    this.reports.push({ state, step: order.step });
  }

  report() {
    this.rig.supervisor.report(this.reports.at(-1));
  }

  reportLate() {
    if (this.reports.length > 1) this.rig.supervisor.report(this.pick(this.reports.slice(1).slice(-6)));
  }

  dropOrder() {
    this.inbox.shift();
  }

  changeModel() {
    this.variant = this.pick(VARIANTS);
    this.rig.supervisor.setModel(this.variant.model);
  }

  finishPlan() {
    const { job, search } = this.rig;
    if (job) this.rig.finishPlan();
    else if (search) this.rig.plan();
  }

  steer() {
    const commands = ['close aisle', 'close corridor bay', 'open all', 'goto shelf', 'goto bay wait', 'goto pit'];
    this.rig.command(this.pick(commands));
  }

  command() {
    this.rig.command(this.pick(['pause', 'resume', 'resume', 'resume']));
  }

  fillDisk() {
    this.checkpoints.full = this.random() < 0.3;
  }
}

const WEIGHTS = { act: 12, report: 10, finishPlan: 6, reportLate: 3, changeModel: 2 };
const EVENTS = ['kill', 'dropOrder', 'command', 'steer', 'fillDisk', ...Object.keys(WEIGHTS)].map((event) => ({
  arbitrary: fc.constant(event),
  weight: WEIGHTS[event] ?? 1,
}));

describe('a supervisor under random faults', () => {
  it('never breaks the delivery rule, sends no forbidden action, counts each step once, and always recovers', () => {
    const events = fc.array(fc.oneof(...EVENTS), { minLength: 100, maxLength: 300 });
    const property = fc.property(fc.nat(), events, (seed, script) => {
      const scene = new Scene(seed);
      for (const event of script) scene[event]();
      scene.checkpoints.full = false;
      scene.variant = VARIANTS[0];
      scene.rig.supervisor.setModel(scene.variant.model);
      scene.rig.command('open all');
      const before = scene.visited.length;
      for (let round = 0; round < 20; round++) {
        scene.report();
        scene.rig.plan().command('resume');
        while (scene.inbox.length > 0) scene.act();
      }
      scene.report();
      assert.equal(doublePickups(scene.visited), 0);
      assert.ok(scene.visited.length >= before + 19, 'the mission stalled');
      // A replaced order that left the robot in place leaves no trace if its report is lost. Every other step counts.
      const traceless = scene.reports.filter(({ state, step }, index, all) => {
        return scene.replaced.has(step) && state === all[index - 1].state;
      });
      const missed = scene.visited.length - 1 - Number(scene.rig.status.steps);
      assert.ok(missed >= 0 && missed <= traceless.length, `${missed} steps were missed`);
    });
    fc.assert(property, { seed: 8, numRuns: 300 });
  });
});
