import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Executor } from '../../dist/execution/executor.js';
import { loadMission } from '../../dist/formats/mission/load.js';
import { planTask } from '../../dist/planner/planner.js';
import { progressMarkers, sceneMarkers } from '../../dist/ros/messages/markers.js';
import { ROOT } from '../support/cli.js';
import { bentMission, roadmapFiles } from '../support/floors.js';
import { load } from '../support/mission-files.js';
import { samplesOf } from '../support/pixel-paths.js';
import { floor, office, planned } from './missions.js';

function markersOf(mission) {
  const { model, plan } = planned(mission);
  return [...sceneMarkers(model), ...progressMarkers(model, plan, new Executor(model, plan))];
}

const named = (markers, name) => markers.filter(({ ns }) => ns === name);
const flat = ({ points }) => points.map(({ x, y }) => [x, y]);

describe('markers for RViz', () => {
  it('show the regions, the route ahead and the current action of a graph', () => {
    const markers = markersOf(office());
    assert.deepEqual(
      named(markers, 'names').map(({ text }) => text),
      ['pickup', 'dropoff'],
    );
    assert.deepEqual(named(markers, 'regions').map(flat), [[[0, 0]], [[10, 0]]]);
    assert.deepEqual(flat(named(markers, 'route')[0]), [
      [0, 0],
      [5, 2],
      [10, 0],
      [0, 0],
    ]);
    const [caption, arrow] = named(markers, 'action');
    assert.equal(caption.text, 'out');
    assert.deepEqual(flat(arrow), [
      [0, 0],
      [5, 2],
    ]);
  });

  it("follow a roadmap's routes, and cover its regions", () => {
    const { model, task } = loadMission(bentMission());
    const plan = planTask(model, task);
    const markers = [...sceneMarkers(model), ...progressMarkers(model, plan, new Executor(model, plan))];
    const line = samplesOf(named(markers, 'route')[0].points, 0.1);
    assert.ok(line.some(([x]) => x > 8.9) && line.every(([x, y]) => Math.abs(x - 5) > 1 || y > 4.29));
    const [from, to] = named(markers, 'action')[1].points;
    assert.ok(to.y > from.y + 1);
    const tiles = flat(named(markers, 'regions')[0]);
    assert.ok(tiles.length === 100 && tiles.every(([x, y]) => x > 7 && x < 8 && y < 1));
  });

  it('first delete all older markers, and then use each id once', () => {
    const markers = markersOf(office());
    assert.equal(markers[0].action, 3);
    assert.equal(new Set(markers.map(({ ns, id }) => `${ns} ${id}`)).size, markers.length);
  });

  it('give only the action of a model without poses', () => {
    assert.deepEqual(
      markersOf(office({ poses: false })).map(({ text }) => text),
      ['', 'out'],
    );
  });

  it('stay small on a large map, and still cover each region and the whole route', () => {
    const labels = {
      pickup: { box: [0, 0, 1, 1] },
      dropoff: { box: [299, 199, 300, 200] },
      hall: { box: [0, 50, 300, 150] },
    };
    const markers = markersOf(floor(300, 200, () => false, { labels }));
    assert.ok(markers.flatMap(({ points }) => points).length < 1000);
    const { points, scale } = named(markers, 'regions')[2];
    const covers = (x, y) => points.some((tile) => Math.max(Math.abs(tile.x - x), Math.abs(tile.y - y)) <= scale.x / 2);
    assert.deepEqual([covers(0.5, 50.5), covers(299.5, 149.5), covers(150, 10)], [true, true, false]);
    assert.ok(named(markers, 'route')[0].points.some(({ x, y }) => x > 290 && y > 190));
  });

  it('have an RViz configuration that listens to their latched topic', () => {
    const { Displays } = parse(readFileSync(join(ROOT, 'config/rondo.rviz'), 'utf8'))['Visualization Manager'];
    const { Topic } = Displays.find(({ Class }) => Class === 'rviz_default_plugins/MarkerArray');
    assert.deepEqual([Topic.Value, Topic['Durability Policy']], ['mission/markers', 'Transient Local']);
  });

  it('draw the same floor whether or not the mission has variables', () => {
    const labels = { a: { box: [0, 0, 2, 2] }, b: { box: [8, 4, 10, 6] } };
    const markersOf = (model) => sceneMarkers(load(roadmapFiles({}, { labels, ...model })).model);
    const extras = { variables: { call: { initial: false, rises: 9 } }, battery: { lasts: 50, levels: 10 } };
    for (const kind of [{}, { roadmap: false, cell_size: 1 }]) {
      assert.deepEqual(markersOf({ ...kind, ...extras }), markersOf(kind));
    }
  });
});
