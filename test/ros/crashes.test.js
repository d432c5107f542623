import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { rosEnv, stopAll, until } from '../support/ros.js';
import { Delivery, QUICK } from './robot/delivery.js';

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
