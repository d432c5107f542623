import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { PLANNER_PARAMETERS } from '../../dist/ros/nodes/planner/parameters.js';
import { folderWith, ROOT } from '../support/cli.js';
import { startRondo } from '../support/ros.js';
import { DELIVERY, storeroom } from '../support/storeroom.js';
import { brief, usePlanners } from './suite.js';

const SHIPPED = join(ROOT, 'config/planner_params.yaml');

describe("the planner node's parameters", () => {
  const newPlanner = usePlanners();

  it('are all in the shipped file and in the manual, with their defaults', () => {
    const defaults = Object.entries(PLANNER_PARAMETERS).map(([name, spec]) => [name, spec.default]);
    const shipped = parse(readFileSync(SHIPPED, 'utf8'))['/**/mission_planner'].ros__parameters;
    assert.deepEqual(shipped, { ...Object.fromEntries(defaults), use_sim_time: false });
    const manual = readFileSync(join(ROOT, 'docs/reference/node.md'), 'utf8');
    for (const [name, value] of defaults) {
      assert.ok(manual.includes(`| \`${name}\` | ${value === '' ? 'none' : value} |`), name);
    }
  });

  it('come from files under a namespace, and can be changed if they are valid', async () => {
    const planner = newPlanner();
    const folder = folderWith({ 'mission.json': JSON.stringify({ task: DELIVERY, model: storeroom() }) });
    const own = `${planner.namespace}/mission_planner:\n  ros__parameters:\n    mission_file: ${folder}/mission.json\n`;
    const file = join(folderWith({ 'own.yaml': own }), 'own.yaml');
    await planner.start({}, { args: ['--params-file', SHIPPED, '--params-file', file] });
    assert.equal(brief(await planner.reach('dock', 0)), '1 dock leave');
    const set = async (name, value) => (await planner.ask('set_parameter', { name, value }, 'parameter')).successful;
    assert.deepEqual([await set('action_timeout', -0.5), await set('checkpoint_file', 'other')], [false, false]);
    assert.equal(await set('action_timeout', 0.1), true);
    await planner.phase('executing', /timed out/);
  });

  it('are refused with a reason, by the planner and by a driver, whatever is sent', async () => {
    const planner = await newPlanner().start();
    const driver = await startRondo(['drive', '--ros-args', '-r', `__ns:=${planner.namespace}`]);
    const nodes = { mission_planner: 'action_timeout', mission_driver: 'job_duration' };
    for (const [node, name] of Object.entries(nodes)) {
      const set = (name, value) => planner.ask('set_parameter', { node, name, value }, 'parameter');
      for (const value of [[1, 2], [0.5], ['a'], [true], 'soon', true, null]) {
        assert.match((await set(name, value)).reason, /must be a number/);
        assert.match((await set('nothing', value)).reason, /no parameter "nothing"/);
      }
      assert.match((await set('mission_file', 'other')).reason, /read-only/);
      assert.match((await set('use_sim_time', [1])).reason, /true or false/);
      assert.equal((await set(name, 30)).successful, true);
    }
    assert.equal((await driver.stop()).status, 0);
  });

  it('stop the node with status 2 if one is wrong', async () => {
    const { program } = await newPlanner().launch({ action_timeout: -1, learning: 'often' });
    const { status, stderr } = await program.ended;
    assert.equal(status, 2);
    assert.match(stderr, /"action_timeout" must be at least 0[^]*"learning" must be true or false/);
  });

  it("give a warning if one is misspelt, and none for another node's", async () => {
    const { program } = await newPlanner().launch({ checkpoint_fle: 'progress.json', wheel_radius: 0.1 });
    await program.printed(/"checkpoint_fle" is ignored. Did you mean "checkpoint_file"/);
    assert.doesNotMatch(program.stderr, /wheel_radius/);
  });

  it('give rejected for a bad mission file, and the node lives on', async () => {
    const planner = await newPlanner().start({ mission_file: join(folderWith(), 'absent.yaml') });
    await planner.phase('rejected', /absent.yaml: there is no such file/);
    await planner.load();
  });
});
