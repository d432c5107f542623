import assert from 'node:assert/strict';
import { NOWHERE } from '../../dist/robot/localiser.js';
import { Pilot } from '../../dist/robot/pilot.js';
import { aisles, localiserFor, room } from '../support/places.js';

const SETTINGS = { planner_timeout: 3, move_timeout: 60, job_duration: 2, retry_delay: 1 };

/** A pilot whose goals end only when the test says so. A move stops at once when asked; a job does not. */
class Bench {
  time = 1;
  reports = [];
  warnings = [];
  handles = [];

  constructor(mission, [x, y], { followsEdges = true, jobs = true } = {}) {
    const start = (what, done) => {
      const handle = { ...what, done, stopped: false };
      this.handles.push(handle);
      const stop = () => {
        handle.stopped = true;
        if (what.to) done('stopped');
      };
      return { stop };
    };
    this.pilot = new Pilot(SETTINGS, {
      followsEdges,
      expectsLedger: () => false,
      move: start,
      job: jobs ? ({ action }, done) => start({ job: action }, done) : undefined,
      report: (state, step) => this.reports.push(`${step} ${state}`),
      warn: (text) => this.warnings.push(text),
      robotTime: () => this.time,
      wallTime: () => this.time,
    });
    this.pilot.setLocaliser(localiserFor(mission));
    this.put(x, y);
  }

  get handle() {
    return this.handles.at(-1);
  }

  put(x, y, yaw = 0) {
    this.pilot.hearPose({ x, y, yaw });
  }

  order(step, state, action, intended) {
    this.pilot.hearOrder({ step, state, action, intended, is_job: intended.includes('/') });
    this.status(step, action);
  }

  status(step, action) {
    this.heartbeat = { step, action };
    this.pilot.hearStatus(this.heartbeat);
  }

  wait(seconds) {
    for (let waited = 0; waited < seconds; waited++) {
      this.time++;
      if (this.heartbeat) this.pilot.hearStatus(this.heartbeat);
      this.pilot.settle();
    }
  }
}

function onTheWayToB(options) {
  const bench = new Bench(aisles(), [0, 0], options);
  bench.order(1, 'a', 'goto_b', 'b');
  bench.put(6, 0);
  return bench;
}

function pickingUp(options) {
  const bench = new Bench(aisles(), [10, 0], options);
  bench.order(1, 'b', 'pickup', 'b/pickup');
  return bench;
}

describe('The pilot', () => {
  it('says where it is, and answers a move once, however often the order comes', () => {
    const bench = onTheWayToB();
    bench.order(1, 'a', 'goto_b', 'b');
    bench.put(9.95, 0);
    bench.handle.done('succeeded');
    bench.order(1, 'a', 'goto_b', 'b');
    assert.deepEqual(bench.reports, ['0 a', '1 b']);
    assert.deepEqual(
      bench.handles.map(({ to }) => [to.x, to.y]),
      [[10, 0]],
    );
  });

  it('does not move before a status says that the order stands', () => {
    const bench = new Bench(aisles(), [0, 0]);
    bench.pilot.hearOrder({ step: 2, state: 'a', action: 'goto_b', intended: 'b', is_job: false });
    assert.equal(bench.handles.length, 0);
    bench.status(1, 'goto_a');
    assert.equal(bench.handles.length, 1);
  });

  it('stops on a pause without taking a step, and carries on after it', () => {
    const bench = onTheWayToB();
    bench.status(1, '');
    bench.wait(100);
    assert.deepEqual(
      bench.handles.map(({ stopped }) => stopped),
      [true],
    );
    bench.status(1, 'goto_b');
    assert.deepEqual([bench.handles.length, bench.reports], [2, ['0 a']]);
  });

  it('stops when the planner falls silent, and drops its order if a new planner starts afresh', () => {
    const bench = onTheWayToB();
    bench.heartbeat = undefined;
    bench.wait(4);
    assert.ok(bench.handle.stopped);
    assert.match(bench.warnings.join(), /silent for 3 s/);
    bench.status(0, '');
    bench.status(1, 'goto_d');
    assert.equal(bench.handles.length, 1);
  });

  it('turns to an order that replaces the one under way', () => {
    const bench = onTheWayToB();
    bench.order(2, 'a', 'goto_d', 'd');
    assert.deepEqual(
      bench.handles.map(({ to, stopped }) => [to.y, stopped]),
      [
        [0, true],
        [1.5, false],
      ],
    );
    assert.deepEqual(bench.reports, ['0 a']);
  });

  it('reports a failed move as the node that it left, and rests before it tries again', () => {
    const bench = onTheWayToB();
    bench.handle.done('failed', 'blocked');
    bench.order(2, 'a', 'goto_b', 'b');
    assert.deepEqual([bench.reports, bench.handles.length], [['0 a', '1 a'], 1]);
    bench.wait(1);
    assert.equal(bench.handles.length, 2);
  });

  it('gives a move up after the time-out', () => {
    const bench = onTheWayToB();
    bench.wait(61);
    assert.deepEqual([bench.handle.stopped, bench.reports], [true, ['0 a', '1 a']]);
    assert.match(bench.warnings[0], /no arrival in 60 s/);
  });

  it('answers with the place that it was pushed to, unless its legs choose their own way', () => {
    const [driver, navigator] = [onTheWayToB(), onTheWayToB({ followsEdges: false })];
    for (const bench of [driver, navigator]) bench.put(8, 1.5);
    assert.deepEqual([driver.handle.stopped, driver.reports], [true, ['0 a', '1 c']]);
    assert.deepEqual([navigator.handle.stopped, navigator.reports], [false, ['0 a']]);
  });

  it('reports a slip into the cell at its side as the outcome', () => {
    const bench = new Bench(room(), [0.5, 0.5]);
    bench.order(1, '0,0', 'east', '1,0');
    bench.put(0.6, 1.2);
    assert.deepEqual(bench.reports, ['0 0,0', '1 0,1']);
  });

  it('says so when it is carried about while idle', () => {
    const bench = new Bench(aisles(), [0, 0]);
    bench.put(50, 50);
    bench.put(10, 0);
    assert.deepEqual(bench.reports, ['0 a', `0 ${NOWHERE}`, '0 b']);
  });

  it('does not act on an order for another state, nor on one that its own model lacks', () => {
    const bench = new Bench(aisles(), [0, 0]);
    bench.order(1, 'b', 'goto_c', 'c');
    bench.order(2, 'a', 'goto_z', 'z');
    assert.deepEqual([bench.handles, bench.reports], [[], ['0 a', '0 a']]);
    assert.match(bench.warnings[0], /"z", which is unknown/);
  });

  it("reports a job's own state on success and stays in it, but the plain state on failure", () => {
    const [lucky, unlucky] = [pickingUp(), pickingUp()];
    lucky.handle.done('succeeded');
    lucky.put(10.05, 0);
    unlucky.handle.done('failed', 'dropped it');
    assert.deepEqual(
      [lucky.reports, unlucky.reports],
      [
        ['0 b', '1 b/pickup'],
        ['0 b', '1 b'],
      ],
    );
  });

  it('reports a job that got done although it was withdrawn, and does not do it twice', () => {
    const bench = pickingUp();
    bench.order(2, 'b', 'pickup', 'b/pickup');
    assert.ok(bench.handle.stopped);
    bench.handle.done('succeeded');
    assert.deepEqual([bench.reports, bench.handles.length], [['0 b', '1 b/pickup'], 1]);
  });

  it('waits out a job when nobody takes jobs', () => {
    const bench = pickingUp({ jobs: false });
    bench.wait(1);
    assert.deepEqual(bench.reports, ['0 b']);
    bench.wait(1);
    assert.deepEqual(bench.reports, ['0 b', '1 b/pickup']);
  });

  it("goes to a job's pose first if it stands off it or faces away", () => {
    for (const [x, y, yaw] of [
      [8, 1.5, Math.PI / 2],
      [10, 1.5, 0],
    ]) {
      const bench = new Bench(aisles(), [10, 1.5]);
      bench.put(x, y, yaw);
      bench.order(1, 'c', 'dropoff', 'c/dropoff');
      assert.deepEqual(bench.handle.to, { x: 10, y: 1.5, yaw: Math.PI / 2 });
      bench.put(10, 1.5, Math.PI / 2);
      bench.handle.done('succeeded');
      assert.deepEqual([bench.handle.job, bench.reports], ['dropoff', ['0 c']]);
    }
  });

  it("takes Nav2's word for an arrival over an older pose, and starts the job without a second goal", () => {
    const bench = onTheWayToB({ followsEdges: false });
    bench.handle.done('succeeded');
    bench.order(2, 'b', 'pickup', 'b/pickup');
    assert.deepEqual([bench.handles.length, bench.handle.job], [2, 'pickup']);
  });

  it('does not hand a move into a wall to the job server', () => {
    const bench = new Bench(room(), [0.5, 0.5]);
    bench.order(1, '0,0', 'west', '0,0');
    bench.wait(2);
    assert.deepEqual([bench.handles, bench.reports], [[], ['0 0,0', '1 0,0']]);
  });
});
