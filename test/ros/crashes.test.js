import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith } from '../support/cli.js';
import { graphMission } from '../support/places.js';
import { rosEnv, stopAll, until } from '../support/ros.js';
import { Site } from './robot/site.js';

const QUICK = { max_speed: 1.5, max_turn_rate: 4, retry_delay: 0, job_server: 'do_job' };

/** A robot that stands at the shelf, with the bay some metres east. Each program can be started again. */
class Delivery extends Site {
  checkpoint = join(folderWith(), 'checkpoint.json');

  constructor(metres = 1.5) {
    super(graphMission({ a: [0, 0], b: [metres, 0] }, ['ab'], { shelf: ['a'], bay: ['b'] }));
  }

  async start(parameters = {}, ...quirk) {
    this.parameters = { ...QUICK, ...parameters };
    [this.robot] = await Promise.all([
      this.base(),
      this.startServer(...quirk),
      this.startPlanner(),
      this.startDriver(),
    ]);
    assert.equal((await this.server.next('goal')).job, 'pickup');
    return this;
  }

  async startServer(...quirk) {
    this.server = await this.script('action_server.py', 'job', 'do_job', ...quirk);
  }

  async startPlanner() {
    this.node = await this.planner({ checkpoint_file: this.checkpoint });
  }

  async startDriver() {
    this.driver = await this.rondo(['drive', this.mission], this.parameters);
  }

  /** The job that the server is asked for next. */
  async nextJob() {
    return (await this.server.next('goal')).job;
  }

  /** The server loses its memory during the pickup, along with the driver. */
  async loseJob() {
    await Promise.all([this.server.stop('SIGKILL'), this.driver.stop('SIGKILL')]);
    await Promise.all([this.startServer(), this.startDriver()]);
    return this;
  }
}

describe('a driver and a planner that crash', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it('follow a job that was under way when the driver was killed, and one that it could not cancel', async () => {
    const site = await new Delivery().start();
    await site.driver.stop('SIGKILL');
    await site.startDriver();
    await sleep(3000);
    site.server.send('succeed');
    assert.equal(await site.nextJob(), 'dropoff');
    await site.driver.stop();
    await site.server.next('cancel');
    site.server.send('succeed');
    await site.startDriver();
    assert.equal(await site.nextJob(), 'pickup');
  });

  it('find out how a job ended after both have died', async () => {
    const site = await new Delivery().start();
    await site.node.stop('SIGKILL');
    site.server.send('succeed');
    await sleep(300);
    await site.driver.stop('SIGKILL');
    await Promise.all([site.startPlanner(), site.startDriver()]);
    assert.equal(await site.nextJob(), 'dropoff');
  });

  it('count a job that ended while the planner was down, though the robot was moved meanwhile', async () => {
    const site = await new Delivery().start();
    await site.node.stop('SIGKILL');
    site.server.send('succeed');
    await sleep(500);
    site.robot.send({ x: 1.5 });
    await sleep(500);
    await site.startPlanner();
    assert.equal(await site.nextJob(), 'dropoff');
  });

  it('wait for a server that takes 4 s to accept', async () => {
    const site = await new Delivery().start({}, 'slow');
    await sleep(2000);
    site.server.send('succeed');
    assert.equal(await site.nextJob(), 'dropoff');
  });

  it('stand and say so when nobody knows how a job ended, until "job done" or "job failed"', async () => {
    const endings = { 'job done': 'dropoff', 'job failed': 'pickup' };
    const run = async ([command, next]) => {
      const site = await (await new Delivery().start()).loseJob();
      const { phase } = await site.robot.next('status', ({ message }) => /Nobody knows .*"pickup"/.test(message));
      await sleep(1000);
      assert.deepEqual([phase, site.server.events('goal'), site.robot.events('wheels')], ['paused', [], []]);
      site.robot.send({ command });
      assert.equal(await site.nextJob(), next);
    };
    await Promise.all(Object.entries(endings).map(run));
  });

  it('repeat such a job unasked if it was declared repeatable', async () => {
    const site = await (await new Delivery().start({ repeatable_jobs: '[photo, pickup]' })).loseJob();
    assert.equal(await site.nextJob(), 'pickup');
  });

  it('count no visit to the far node when the driver starts again past the middle of an edge', async () => {
    const site = await new Delivery(1000).start();
    site.server.send('succeed');
    await site.robot.next('wheels', ({ linear }) => linear > 0);
    await site.driver.stop('SIGKILL');
    site.robot.send({ x: 900 });
    await site.startDriver();
    await site.robot.next('wheels', ({ x, linear }) => x > 900.5 && linear > 0);
    assert.deepEqual([...new Set(site.robot.events('report').map(({ state }) => state))].sort(), ['a', 'a/pickup']);
  });

  it('go on with a mission from "rondo publish", whose sender has gone', async () => {
    const site = new Delivery();
    const startNode = () => site.rondo(['node'], { checkpoint_file: site.checkpoint });
    const [node, robot] = await Promise.all([startNode(), site.base(), site.startServer()]);
    assert.equal((await (await site.rondo(['publish', site.mission])).ended).status, 0);
    const driver = await site.rondo(['drive'], QUICK);
    assert.equal(await site.nextJob(), 'pickup');
    site.server.send('succeed');
    await until(() => robot.events('wheels').length > 0);
    await Promise.all([node.stop('SIGKILL'), driver.stop('SIGKILL')]);
    await Promise.all([startNode(), site.rondo(['drive'], QUICK)]);
    assert.equal(await site.nextJob(), 'dropoff');
  });
});
