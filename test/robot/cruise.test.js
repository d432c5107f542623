import assert from 'node:assert/strict';
import { readMission } from '../../dist/formats/mission/mission.js';
import { actionMessage } from '../../dist/ros/messages/action-message.js';
import { Cruise } from '../../dist/robot/navigation/cruise.js';
import { Pilot } from '../../dist/robot/pilot.js';
import { bearing, distance } from '../../dist/util/geometry.js';
import { Rig } from '../supervisor/rig.js';
import { floorFiles } from '../support/floors.js';
import { localiserFor } from '../support/places.js';
import { isInStore, missionFile, storeMission } from '../support/store.js';

const PERIOD = 0.05;
const SPEED = 0.5;
const ALL_MEANS = [['path', 'poses', 'pose'], ['poses', 'pose'], ['pose']];

/** A planner, a pilot and a navigator that cuts corners as a controller does, and stops `short` of its goal. */
class Site {
  short = 0.25;
  stops = 0;
  goals = [];
  reports = [];
  warnings = [];
  path = [];
  #mail = [];

  constructor(mission, means, [x, y]) {
    const { model, task } = readMission(mission);
    const send = (order, details) => {
      const way = details.way();
      this.#mail.push(() => {
        this.pilot.hearRoute(way);
        this.pilot.hearOrder(actionMessage({}, order, details));
      });
    };
    this.rig = new Rig({ send });
    this.rig.supervisor.setStartingMission(model, task, 'digest');
    this.pose = { x, y, yaw: 0 };
    this.means = means;
    const shared = { warn: (text) => this.warnings.push(text), wallTime: () => this.rig.time };
    this.cruise = new Cruise({ ...shared, means: () => this.means, send: (...goal) => this.take(...goal) });
    this.pilot = new Pilot(
      { planner_timeout: 3, move_timeout: 300, job_duration: 0, retry_delay: 0 },
      {
        ...shared,
        followsEdges: false,
        expectsLedger: () => false,
        move: (move, done) => this.cruise.start(move, done),
        halt: () => this.cruise.halt(),
        isAccountedFor: () => this.cruise.isAhead,
        robotTime: shared.wallTime,
        report: (state, step) => {
          this.reports.push({ state, step, ...this.pose });
          this.#mail.push(() => this.rig.report(state, step));
        },
      },
    );
    this.pilot.setLocaliser(localiserFor(mission));
  }

  take(means, poses, done) {
    const goal = (this.goal = { means, way: [...poses], done });
    this.goals.push(goal);
    return { stop: () => (goal.isCancelled = true), isWaiting: () => this.isAbsent };
  }

  drive() {
    const { goal, pose } = this;
    const end = (outcome) => {
      this.goal = undefined;
      this.stops++;
      this.#mail.push(() => goal.done(outcome, 'blocked'));
    };
    if (!goal) return;
    if (goal.isCancelled) return end('stopped');
    if (this.isAbsent) return;
    if (this.isBlocked && goal.means === 'path') return end('failed');
    if (distance(pose, goal.way.at(-1)) <= this.short) {
      this.pose = { ...pose, yaw: goal.way.at(-1).yaw };
      return end('succeeded');
    }
    while (goal.way.length > 1 && distance(pose, goal.way[0]) < 0.3) goal.way.shift();
    const yaw = bearing(pose, goal.way[0]);
    this.pose = { x: pose.x + SPEED * PERIOD * Math.cos(yaw), y: pose.y + SPEED * PERIOD * Math.sin(yaw), yaw };
    this.path.push(this.pose);
  }

  run(seconds, isDone = () => false) {
    for (let time = 0; time < seconds && !isDone(); time += PERIOD) {
      this.drive();
      this.pilot.hearPose(this.pose);
      this.cruise.hearPose(this.pose);
      for (let round = 0; round < 6; round++) {
        for (const deliver of this.#mail.splice(0)) deliver();
        this.pilot.hearStatus(this.rig.plan().status);
        this.cruise.settle();
      }
      this.rig.wait(PERIOD);
    }
    return this;
  }

  get loads() {
    return this.reports.filter(({ state }) => state.endsWith('/load'));
  }

  /** The share of the time since its start in which the robot has driven. */
  get driving() {
    return (this.path.length * PERIOD) / (this.rig.time - 1);
  }
}

describe('A navigator under the pilot', () => {
  for (const means of ALL_MEANS) {
    for (const settings of [{ cell_size: 0.25 }, { cell_size: 0.5 }, { roadmap: true, robot_radius: 0.2 }]) {
      it(`drives on through places by ${means[0]}, and loads inside the store, on ${JSON.stringify(settings)}`, () => {
        const site = new Site(storeMission(settings), means, [1.1, 1.1]);
        site.run(200, () => site.loads.length === 3);
        assert.deepEqual(site.loads.map(isInStore), [true, true, true]);
        assert.deepEqual([site.warnings, site.rig.status.surprises], [[], 0]);
        assert.ok(site.stops <= (means[0] === 'pose' ? 20 : 10), `${site.stops} stops`);
        assert.ok(site.driving > 0.85, `it drove ${site.driving} of the time`);
      });
    }

    it(`visits each site of a patrol by ${means[0]}, whether it turns back there or drives on`, () => {
      const sites = { a: [1, 1], b: [5, 1], c: [9, 1], d: [9, 5], e: [1, 5] };
      const labels = Object.fromEntries(Object.entries(sites).map(([name, point]) => [name, { point }]));
      const model = { file: 'map.yaml', roadmap: true, initial: sites.a, labels };
      for (const names of [
        ['a', 'b', 'c', 'd', 'e'],
        ['a', 'c'],
      ]) {
        const site = new Site(missionFile({ formula: `patrol(${names})` }, model, floorFiles()), means, sites.a).run(
          110,
        );
        const visits = site.reports.filter(({ step }) => step > 0);
        assert.ok(visits.length >= 2 * names.length, `${visits.length} visits`);
        for (const { state, x, y } of visits)
          assert.ok(Math.hypot(x - sites[state][0], y - sites[state][1]) <= 0.5, state);
        assert.deepEqual([site.warnings, site.rig.status.surprises], [[], 0]);
        if (names.length > 2 && means[0] !== 'pose') assert.equal(site.stops, 0);
      }
    });
  }

  it('plans its own way along the route where its controller is blocked', () => {
    const site = Object.assign(new Site(storeMission(), ALL_MEANS[0], [1.1, 1.1]), { isBlocked: true });
    site.run(60, () => site.loads.length > 0);
    assert.deepEqual([site.loads.map(isInStore), site.warnings.length], [[true], 1]);
  });

  it('gets the route as a path, even if it starts after the first order', () => {
    const site = Object.assign(new Site(storeMission(), ['pose'], [1.1, 1.1]), { isAbsent: true }).run(1);
    Object.assign(site, { means: ALL_MEANS[0] }).run(1);
    Object.assign(site, { isAbsent: false }).run(60, () => site.loads.length > 0);
    assert.deepEqual([site.goals[1].means, site.loads.map(isInStore), site.warnings], ['path', [true], []]);
  });

  it('drives on for no more than a second when no order comes', () => {
    const site = new Site(storeMission(), ALL_MEANS[0], [1.1, 1.1]).run(2);
    site.pilot.hearOrder = () => undefined;
    const { pose } = site.run(5);
    const gap = distance(site.reports.at(-1), pose);
    assert.ok(!site.goal && gap <= SPEED * (1 + 2 * PERIOD), `${gap} m`);
  });

  it('does no job that it has stopped 0.75 m short of, and reports no cell that it is far from', () => {
    const site = Object.assign(new Site(storeMission(), ALL_MEANS[0], [1.1, 1.1]), { short: 0.75 }).run(60);
    assert.deepEqual(site.loads, []);
    assert.match(site.warnings.join(), /not in position/);
    for (const { state, x, y } of site.reports)
      assert.ok(distance(site.pilot.localiser.poseOf(state), { x, y }) <= 0.5);
  });

  it('stops at once on a pause, and goes on after it', () => {
    const site = new Site(storeMission(), ALL_MEANS[0], [1.1, 1.1]).run(4);
    site.rig.command('pause');
    const { pose } = site.run(3 * PERIOD);
    assert.equal(site.run(5).pose, pose);
    site.rig.command('resume');
    assert.deepEqual(site.run(60, () => site.loads.length > 0).loads.map(isInStore), [true]);
  });
});
