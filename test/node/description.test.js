import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith } from '../support/cli.js';
import { roadmapFiles } from '../support/floors.js';
import { startRondo } from '../support/ros.js';
import { brief, usePlanners } from './suite.js';

/** Per cycle the quick way is cheaper, and per unit of time the slow one. */
const twoWays = (task) => `
  task: { formula: G F p, ${task} }
  model: { initial: a, states: {
    a: { labels: [p], actions: { quick: { cost: 2, time: 1, to: b }, slow: { cost: 3, time: 9, to: b } } },
    b: { actions: { back: { cost: 2, time: 1, to: a } } } } }`;

describe('the planner node with a whole mission', () => {
  const newPlanner = usePlanners();
  const inNamespace = (planner, ...args) => startRondo([...args, '--ros-args', '-r', `__ns:=${planner.namespace}`]);

  it('plans and observes the cost per time, also after a crash, and sees that "per" was taken away', async () => {
    const parameters = { checkpoint_file: join(folderWith(), 'checkpoint.json') };
    const planner = await newPlanner().start(parameters);
    await planner.send('description', { text: twoWays('per: time') }).phase('ready');
    assert.equal(brief(await planner.reach('a', 0)), '1 a slow');
    await planner.reach('b');
    await planner.program.stop('SIGKILL');
    await (await planner.start(parameters)).phase('ready', /Resumed/);
    await planner.reach('a');
    await planner.until(() => planner.status.step === 3);
    assert.deepEqual([planner.status.acpc.toFixed(5), planner.status.observed_acpc], ['0.50000', 0.5]);
    await planner.send('description', { text: twoWays('') }).until(() => planner.action.step === 4);
    assert.equal(planner.action.action, 'quick');
  });

  it('rejects a faulty mission whole, opens no file of its own machine, and runs on', async () => {
    const planner = await newPlanner().start();
    await planner.send('description', { text: twoWays('') }).reach('a', 0);
    const text = twoWays('optimize: typo').replace('cost: 2,', 'cost: 20,');
    await planner.send('description', { text }).phase('rejected', /mission was rejected: mission.yaml:2.*typo/);
    const name = join(folderWith(roadmapFiles()), 'mission.yaml');
    planner.send('description', { name, text: roadmapFiles()['mission.yaml'] });
    await planner.until(() => /no file "map.yaml". Send it/.test(planner.status.rejection));
    await planner.reach('b');
    assert.equal(brief(await planner.reach('a')), '3 a quick');
  });

  it('keeps a published roadmap whose files are gone, and hands it to a robot that starts after a crash', async () => {
    const parameters = { checkpoint_file: join(folderWith(), 'checkpoint.json') };
    const planner = await newPlanner().start(parameters);
    const folder = folderWith(roadmapFiles({ walls: [{ box: [4, 0, 6, 4] }] }, {}, 'tour(a, b)'));
    assert.equal((await (await inNamespace(planner, 'publish', join(folder, 'mission.yaml'))).ended).status, 0);
    rmSync(folder, { recursive: true });
    await planner.reach('a', 0);
    await planner.program.stop('SIGKILL');
    await (await planner.start(parameters)).phase('ready', /Resumed/);
    const robot = await inNamespace(planner, 'robot');
    await robot.printed(/from b to a/);
    await robot.stop();
    const { markers } = await planner.ask('watch_markers', {}, 'markers');
    assert.ok(markers.find(({ ns }) => ns === 'route').points.some(({ y }) => y > 4));
  });
});
