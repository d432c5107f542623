import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setUpHarmonic } from '../../gazebo/harmonic-setup.js';
import { privateGazebo } from '../../gazebo/harmonic.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { Program, until } from '../support/ros.js';
import { GRAPH, itClosesTheLoop, WORKSHOP } from './scenarios.js';

/** What `setUpHarmonic` finds in a process that has only these variables. */
function foundWith(env) {
  const script = `console.log((await (await import('./gazebo/harmonic-setup.js')).setUpHarmonic())?.gazebo.gz)`;
  const { stdout, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], { cwd: ROOT, env });
  return `${stderr}${stdout}`.trim();
}

describe('In Gazebo Harmonic', function () {
  this.timeout(1_800_000);
  let gazebo;

  before(async () => {
    gazebo = (await setUpHarmonic())?.gazebo;
    assert.ok(gazebo, 'These tests need Gazebo Harmonic, or micromamba, mamba or conda on the PATH.');
  });

  /** A world in a file, and the options with which to run `gz` on it. */
  function prepared(world) {
    const folder = folderWith({ 'world.sdf': world });
    return [join(folder, 'world.sdf'), { env: { ...process.env, ...gazebo.env, ...privateGazebo(folder) } }];
  }

  it('a Gazebo on the PATH is used, and with neither one nor an installer there is none', () => {
    const { HOME, XDG_CACHE_HOME } = process.env;
    const own = folderWith();
    symlinkSync(gazebo.gz, join(own, 'gz'));
    assert.equal(foundWith({ HOME, XDG_CACHE_HOME, PATH: `${own}:${dirname(gazebo.gz)}` }), join(own, 'gz'));
    assert.equal(foundWith({ XDG_CACHE_HOME: folderWith(), PATH: folderWith() }), 'undefined');
  });

  it('the worlds of a map and of a graph are valid SDF, and a broken one is not', () => {
    const check = (world) => {
      const [file, options] = prepared(world);
      const { status, stdout, stderr } = spawnSync(gazebo.gz, ['sdf', '--check', file], options);
      return status === 0 && !/Error/.test(stderr) ? String(stdout).trim() : `${stderr}`;
    };
    const worlds = [[GRAPH], [WORKSHOP, '--lidar']].map((args) => rondo(['world', ...args]).stdout);
    assert.deepEqual(worlds.map(check), ['Valid.', 'Valid.']);
    assert.match(check(worlds[0].replace(' type="revolute"', '')), /Error/);
  });

  it("the robot of rondo world --harmonic obeys cmd_vel, and has odom and tf in the model's frame", async () => {
    const [file, options] = prepared(rondo(['world', WORKSHOP, '--harmonic']).stdout);
    const server = new Program(...gazebo.sim('-s', '-r', file), options);
    const topic = (...args) => String(spawnSync(gazebo.gz, ['topic', ...args], { ...options, timeout: 60_000 }).stdout);
    const newest = (name) => JSON.parse(topic('-t', name, '-e', '-n', '1', '--json-output').split('\n')[0]);
    await until(() => topic('-l').includes('/odom'));
    assert.ok(Math.abs(newest('/odom').pose.position.x - 1.25) < 0.01, server.stderr);
    await until(() => {
      topic('-t', '/cmd_vel', '-m', 'gz.msgs.Twist', '-p', 'linear: { x: 0.2 }');
      return newest('/odom').pose.position.x > 1.35;
    });
    const [{ header, position }] = newest('/tf').pose;
    assert.deepEqual(
      header.data.map(({ value }) => value[0]),
      ['map', 'base_link'],
    );
    assert.ok(position.x > 1.35 && Math.abs(position.y - 4.25) < 0.2, JSON.stringify(position));
  });

  itClosesTheLoop('harmonic');
});
