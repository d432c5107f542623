import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { poseOf } from '../../dist/model/model.js';
import { folderWith, rondo } from '../support/cli.js';
import { planned } from '../support/tours.js';

/** Three vertices in a row, at half a metre to the pixel. The edge from 1 to 2 is longer than the straight line. */
const GRAPH = '3\n100\n50\n0.5\n-1\n2\n\n0 0 0 1 1 E 10\n1 10 0 2 0 W 10 2 NE 30\n2 20 4 1 1 SW 30\n';

function plan(text, settings = {}, name = 'site.graph') {
  const file = join(folderWith({ [name]: text }), name);
  return planned({ task: { formula: 'tour(0, 1, 2)' }, model: { file, initial: 0, ...settings } });
}

describe('a patrol graph', () => {
  it('gives lengths and positions in metres, and times with a speed', () => {
    const { model, plan: tour } = plan(GRAPH);
    assert.deepEqual([tour.acpc, model.units.cost], [40, 'm']);
    assert.deepEqual(poseOf(model, 2), { x: 9, y: 4, yaw: NaN });
    const timed = plan(GRAPH, { speed: 0.5 });
    assert.deepEqual([timed.plan.acpc, timed.model.units.cost], [80, 's']);
  });

  it('is recognised under any name, with any blanks, and without an origin', () => {
    assert.equal(plan(GRAPH.replace(/\s+/g, '\r\n'), {}, 'site.txt').plan.acpc, 40);
    assert.equal(poseOf(plan(GRAPH.replace('-1\n2\n', '')).model, 2).x, 10);
  });

  it('is refused with the line at fault', () => {
    const faults = [
      ['2 NE', '7 NE', /site.graph:9: there is no vertex 7/],
      ['1 SW 30', '1 SW', /site.graph:10: the file ends before the length of the edge from 2 to 1/],
      ['2 20 4', '1 20 4', /site.graph:10: vertex 1 is defined twice/],
      ['0.5', '0,5', /site.graph:4: the metres per pixel: .*decimal comma/],
      ['0 0 0 1', '0 0 0 2', /site.graph:9: .*needs a direction/],
      ['3\n', '2\n', /site.graph:10: "2" follows the last of 2 vertices/],
    ];
    for (const [right, wrong, message] of faults) assert.throws(() => plan(GRAPH.replace(right, wrong)), message);
  });

  it('gets a starter mission that plans', () => {
    const cwd = folderWith({ 'site.graph': GRAPH });
    writeFileSync(join(cwd, 'mission.yaml'), rondo(['init', 'site.graph'], { cwd }).stdout);
    const { acpc } = JSON.parse(rondo(['plan', 'mission.yaml', '--json'], { cwd }).stdout);
    // The starter lets one move in twenty fail.
    assert.ok(Math.abs(acpc - 40 / 0.95) < 1e-9);
  });
});
