import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setUpClassic } from '../../gazebo/classic-setup.js';
import { rondo } from '../support/cli.js';
import { GRAPH, itClosesTheLoop, WORKSHOP } from './scenarios.js';

describe('In Gazebo 11', function () {
  this.timeout(1_800_000);

  it('the worlds of a map and of a graph are valid SDF, and a broken one is not', async () => {
    const { gazebo } = await setUpClassic();
    const { here, there } = gazebo.scratch();
    const check = (world) => {
      writeFileSync(join(here, 'world.sdf'), world);
      const { stdout, stderr } = spawnSync(...gazebo.shell('HOME="$1" gz sdf --check "$1/world.sdf"', there));
      return `${stderr}${stdout}`.trim();
    };
    const worlds = [WORKSHOP, GRAPH].map((mission) => rondo(['world', mission]).stdout);
    assert.deepEqual(worlds.map(check), Array(2).fill('Check complete'));
    assert.match(check(worlds[0].replace(' type="revolute"', '')), /Error/);
    rmSync(here, { recursive: true });
  });

  itClosesTheLoop('classic');
});
