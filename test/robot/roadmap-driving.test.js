import assert from 'node:assert/strict';
import { join } from 'node:path';
import { labelsAt } from '../../dist/model/model.js';
import { stateFinder } from '../../dist/model/names.js';
import { NOWHERE } from '../../dist/robot/localiser.js';
import { Pilot } from '../../dist/robot/pilot.js';
import { STANDSTILL, WheelSteering } from '../../dist/robot/steering.js';
import { distance } from '../../dist/util/geometry.js';
import { seededRandom } from '../../dist/util/random.js';
import { folderWith } from '../support/cli.js';
import { roadmapFiles } from '../support/floors.js';
import { actionsOf } from '../support/mission-files.js';
import { distanceToShape } from '../support/pixel-paths.js';
import { localiserFor, rolled } from '../support/places.js';

const PILOT = { planner_timeout: 3, move_timeout: 300, job_duration: 0, retry_delay: 0 };
const STEERING = { max_speed: 0.5, max_turn_rate: 1, goal_tolerance: 0.1, node_radius: 0.5, stall_timeout: 5 };
const PERIOD = 0.05;
const RADIUS = 0.3;
const WALL = { box: [4, 0, 6, 4] };

/** A pilot and its steering on a base whose commands take effect one period late. The test plays the planner. */
class Robot {
  time = 1;
  step = 0;
  reports = [];
  path = [];
  velocity = STANDSTILL;
  steering = new WheelSteering(STEERING);

  constructor(floor, model, [x, y], settings = {}) {
    const files = roadmapFiles(floor, { robot_radius: RADIUS, ...model });
    this.localiser = localiserFor(join(folderWith(files), 'mission.yaml'));
    this.pilot = new Pilot(
      { ...PILOT, ...settings },
      {
        followsEdges: true,
        expectsLedger: () => false,
        move: (move, done) => this.steering.start(move, done),
        report: (state) => this.reports.push(state),
        warn: assert.fail,
        robotTime: () => this.time,
        wallTime: () => 0,
      },
    );
    this.pilot.setLocaliser(this.localiser);
    this.put(x, y);
  }

  get state() {
    return this.reports.at(-1);
  }

  put(x, y) {
    this.pose = { x, y, yaw: 0 };
    this.pilot.hearPose(this.pose);
  }

  order(intended) {
    const order = { step: ++this.step, state: this.state, action: `goto_${intended}`, intended, is_job: false };
    this.pilot.hearOrder(order);
    this.pilot.hearStatus(order);
    return this;
  }

  /** Drives until the move ends or `until` holds, and returns the poses on the way. */
  drive(until = () => false) {
    const path = [];
    for (; this.steering.busy && !until(this.pose); this.time += PERIOD) {
      const command = this.steering.steer(this.pose, this.time) ?? STANDSTILL;
      this.pose = rolled(this.pose, this.velocity, PERIOD);
      path.push({ ...this.pose, speed: this.velocity.linear });
      this.velocity = command;
      this.pilot.hearPose(this.pose);
    }
    this.velocity = STANDSTILL;
    return path;
  }
}

const clearance = (path, shape) => Math.min(...path.map(({ x, y }) => distanceToShape(shape, x, y)));
const passes = (path, x, y) => path.some((pose) => distance(pose, { x, y }) < 0.1);

describe('A driver on a roadmap', () => {
  it('follows a route round a wall, and reports no place that it only passes over', () => {
    const robot = new Robot({ walls: [WALL] }, { labels: { c: { point: [5, 4.45] } } }, [1, 3]);
    const path = robot.order('b').drive();
    assert.ok(clearance(path, WALL) > RADIUS - 0.03 && passes(path, 9, 3));
    assert.deepEqual(robot.reports, ['a', 'b']);
  });

  it("follows the planner's route round a closed box, and keeps out of it on its way back to a route", () => {
    const box = [4, 2, 6, 4.5];
    const robot = new Robot({}, {}, [1, 3]);
    const corners = [
      [1, 3],
      [3.6, 1.6],
      [6.4, 1.6],
      [9, 3],
    ];
    robot.pilot.keepOut([box]);
    robot.pilot.hearRoute(corners.map(([x, y]) => ({ x, y, yaw: 0 })));
    const before = robot.order('b').drive(({ x }) => x > 3);
    robot.put(5, 4.95);
    const path = [...before, ...robot.order('b').drive()];
    assert.ok(clearance(path, { box }) > RADIUS - 0.05 && passes(path, 9, 3));
  });

  it('goes on from where it was paused', () => {
    const robot = new Robot({ walls: [WALL] }, {}, [1, 3]);
    robot.order('b').drive(({ x }) => x > 5);
    robot.pilot.hearStatus({ step: 1, action: '' });
    assert.deepEqual(robot.drive(), []);
    robot.pilot.hearStatus({ step: 1, action: 'goto_b' });
    assert.ok(robot.drive().every(({ x }) => x > 5));
    assert.deepEqual(robot.reports, ['a', 'b']);
  });

  it('stands while a newer model is being built', () => {
    const robot = new Robot({}, {}, [1, 3]).order('b');
    robot.pilot.expectModel(true);
    assert.deepEqual(robot.drive(), []);
    robot.pilot.expectModel(false);
    assert.ok(passes(robot.drive(), 9, 3));
  });

  it('gets back onto its route after a push, round what lies between', () => {
    const wet = { box: [2, 2, 6, 2.3] };
    const robot = new Robot({}, { labels: { wet } }, [1, 3]);
    robot.order('b').drive(({ x }) => x > 4);
    robot.put(5, 1.4);
    assert.ok(clearance(robot.drive(), wet) > RADIUS - 0.05);
    assert.deepEqual(robot.reports, ['a', 'b']);
  });

  it('first drives to a place that needs no new region, even if its next route passes by', () => {
    const wet = { box: [6, 3.6, 10, 4] };
    const robot = new Robot({ walls: [WALL] }, { labels: { wet, c: { point: [1, 5.5] } } }, [9, 4.6]);
    assert.deepEqual(robot.reports, ['c']);
    const path = robot.order('a').drive();
    assert.ok(clearance(path, wet) > RADIUS - 0.05 && passes(path, 1, 5.5) && passes(path, 1, 3));
    const onRoute = new Robot({}, {}, [7, 3]);
    assert.deepEqual(onRoute.reports, ['b']);
    assert.ok(passes(onRoute.order('a').drive(), 9, 3));
  });

  it('reports the region that it is put down in, and that it is nowhere in a wall', () => {
    const robot = new Robot({ walls: [WALL] }, { labels: { wet: { box: [0, 0, 3.5, 2] } } }, [1, 3]);
    robot.put(1, 1.8);
    robot.put(5, 1);
    robot.put(9, 3.2);
    assert.deepEqual(robot.reports, ['a', 'wet', NOWHERE, 'b']);
  });

  it('keeps to the speed of a zone, and has more time for a long route', () => {
    const model = { speed: 0.5, zones: [{ box: [4, 0, 6, 6], speed: 0.2 }] };
    const path = new Robot({}, model, [1, 3]).order('b').drive();
    const fastest = (poses) => Math.max(...poses.map(({ speed }) => speed)).toFixed(3);
    assert.deepEqual([fastest(path.filter(({ x }) => x > 4 && x < 6)), fastest(path)], ['0.200', '0.500']);
    const far = { labels: { b: { point: [91, 3] } } };
    const robot = new Robot({ size: [92, 4] }, far, [1, 3], { move_timeout: 70 });
    assert.ok(passes(robot.order('b').drive(), 91, 3));
  });

  for (const seed of [1, 2, 3, 4, 23, 79]) {
    it(`keeps clear of walls and of regions that it does not report, through random pushes (seed ${seed})`, () => {
      const random = seededRandom(seed);
      const point = () => [2 + 6 * random(), 6 * random()];
      const walls = Array.from({ length: 4 }, () => ({ circle: [...point(), 0.2 + 0.3 * random()] }));
      const box = ([x, y]) => ({ box: [x, y, x + 0.3 + random(), y + 0.3 + random()] });
      const regions = { p: box(point()), q: box(point()) };
      const robot = new Robot({ walls }, { labels: regions }, [1, 3]);
      const { model } = robot.localiser;
      const labelsOf = (name) => labelsAt(model, stateFinder(model.states)(name));
      const isRoomy = ([x, y]) => [...walls, ...Object.values(regions)].every((s) => distanceToShape(s, x, y) > 0.5);
      for (let move = 0; move < 40; move++) {
        const spot = point();
        if (move % 3 === 0 && isRoomy(spot) && Math.abs(spot[1] - 3) < 2.5) robot.put(...spot);
        if (robot.state === NOWHERE) robot.put(1, 3);
        const from = robot.state;
        const actions = Object.keys(actionsOf(model, from));
        const to = actions[Math.floor(random() * actions.length)].slice('goto_'.length);
        const start = robot.localiser.poseOf(from);
        const path = robot.order(to).drive();
        // The last move ended up to goal_tolerance short of its place.
        const beyond = path.filter((pose) => distance(pose, start) > STEERING.goal_tolerance);
        if (path.length > 0) assert.equal(robot.state, to);
        for (const wall of walls) assert.ok(clearance(path, wall) > RADIUS - 0.1, `${from} to ${to}`);
        for (const [label, shape] of Object.entries(regions)) {
          const isRead = [from, to].flatMap(labelsOf).includes(label);
          assert.ok(isRead || clearance(beyond, shape) > 0, `${from} to ${to} enters ${label}`);
        }
      }
    });
  }
});
