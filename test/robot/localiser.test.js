import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import { NOWHERE } from '../../dist/robot/localiser.js';
import { folderWith } from '../support/cli.js';
import { aisles, graphMission, localiserFor, mapMission, room } from '../support/places.js';

function placesAlong(localiser, points, start) {
  let place = start;
  return points.map(([x, y]) => (place = localiser.locate({ x, y }, place)));
}

describe('The localiser', () => {
  it('names the cell that holds a point, on a map with a turned origin', () => {
    const [x0, y0, yaw] = [3, -2, 0.7];
    const inWorld = (u, v) => [x0 + u * Math.cos(yaw) - v * Math.sin(yaw), y0 + u * Math.sin(yaw) + v * Math.cos(yaw)];
    const settings = { initial: inWorld(0.5, 0.5), jobs: {} };
    const localiser = localiserFor(mapMission(Array(5).fill('.....'), settings, { origin: [x0, y0, yaw] }));
    const [cell, inside] = [fc.nat(4), fc.double({ min: 0.08, max: 0.92, noNaN: true })];
    const property = fc.property(cell, cell, inside, inside, (column, row, u, v) => {
      assert.deepEqual(placesAlong(localiser, [inWorld(column + u, row + v)]), [`${column},${row}`]);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it('does not flicker while the robot trembles on a border', () => {
    const xs = [0.99, 1.04, 0.97, 1.06, 1.01, 0.96, 0.94];
    const places = placesAlong(
      localiserFor(room()),
      xs.map((x) => [x, 0.5]),
    );
    assert.deepEqual(places, ['0,0', '0,0', '0,0', '1,0', '1,0', '1,0', '0,0']);
  });

  it('still changes cell when the cells are smaller than the hysteresis', () => {
    const localiser = localiserFor(mapMission(['...'], { initial: [0.01, 0.01], jobs: {} }, { resolution: 0.02 }));
    assert.deepEqual(
      placesAlong(localiser, [
        [0.03, 0.01],
        [0.05, 0.01],
      ]),
      ['1,0', '2,0'],
    );
  });

  it('gives the nearest free cell inside a wall, and nowhere far off the map', () => {
    assert.deepEqual(
      placesAlong(localiserFor(room()), [
        [1.8, 1.5],
        [30, 0],
        [3.5, 2.5],
      ]),
      ['2,1', NOWHERE, '3,2'],
    );
  });

  it('keeps a robot in the node that it left until it reaches the next, though others are nearer', () => {
    const places = placesAlong(localiserFor(aisles()), [
      [0, 0],
      [5, 0],
      [9, 0],
      [9.6, 0],
    ]);
    assert.deepEqual(places, ['a', 'a', 'a', 'b']);
  });

  it('finds a robot that was carried onto another edge, or off the graph', () => {
    const places = placesAlong(localiserFor(aisles()), [
      [3, 0],
      [7, 1.4],
      [7, 3],
      [7, 9],
      [0.1, 1.5],
    ]);
    assert.deepEqual(places, ['a', 'c', 'c', NOWHERE, 'd']);
  });

  it("never gives a job's state, and knows the place beneath one", () => {
    const localiser = localiserFor(aisles());
    assert.deepEqual(placesAlong(localiser, [[10, 0]]), ['b']);
    assert.deepEqual(
      ['b/pickup', 'b', 'x/pickup'].map((name) => localiser.withoutJob(name)),
      ['b', 'b', 'x/pickup'],
    );
  });

  it('tells apart states with one pose by the last and the expected', () => {
    const nodes = { a: [0, 0], b: [5, 0], c: [5, 0] };
    const localiser = localiserFor(graphMission(nodes, ['ab', 'ac'], { shelf: ['a'], bay: ['b'] }));
    for (const twin of ['b', 'c']) {
      assert.equal(localiser.locate({ x: 5, y: 0 }, 'a', twin), twin);
      assert.equal(localiser.locate({ x: 5.1, y: 0 }, twin), twin);
    }
  });

  it('refuses a model without poses, and says what to add', () => {
    const mission = 'task: { formula: G F p }\nmodel: { initial: a, states: { a: { labels: [p] } } }';
    assert.throws(() => localiserFor(join(folderWith({ 'm.yaml': mission }), 'm.yaml')), /no poses.*"pose"/);
  });
});
