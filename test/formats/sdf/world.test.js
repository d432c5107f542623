import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, rondo } from '../../support/cli.js';
import { bentMission } from '../../support/floors.js';
import { aisles, mapMission, room } from '../../support/places.js';

/** Python's XML parser shares nothing with the writer. */
const READ_MODELS = `
import json, sys, xml.etree.ElementTree as tree
numbers = lambda element, path: [float(word) for word in element.findtext(path, "").split()]
shape = lambda part: {"pose": numbers(part, "pose"), "size": numbers(part, "geometry/box/size"),
                      "colour": numbers(part, "material/diffuse")}
print(json.dumps({model.get("name"): {
    "pose": numbers(model, "pose"),
    "collisions": [shape(part) for part in model.iter("collision")],
    "visuals": [shape(part) for part in model.iter("visual")],
    "plugins": {plugin.get("name"): {key.tag: key.text for key in plugin} for plugin in model.iter("plugin")},
} for model in tree.parse(sys.stdin.buffer).iter("model")}))`;

function worldOf(mission, ...options) {
  const { status, stdout, stderr } = rondo(['world', mission, ...options]);
  assert.equal(status, 0, stderr);
  return JSON.parse(execFileSync('python3', ['-c', READ_MODELS], { input: stdout }));
}

function covers({ pose: [x, y, , , , yaw], size: [width, depth] }, [px, py]) {
  const [dx, dy] = [px - x, py - y];
  const [along, across] = [dx * Math.cos(yaw) + dy * Math.sin(yaw), dy * Math.cos(yaw) - dx * Math.sin(yaw)];
  return Math.abs(along) < width / 2 && Math.abs(across) < depth / 2;
}

describe('rondo world', () => {
  it("has a roadmap's walls, regions and routes", () => {
    const { walls, routes, label_0_wet: wet } = worldOf(bentMission());
    const shows = (boxes, ...points) => points.map((point) => boxes.some((box) => covers(box, point)));
    assert.deepEqual(shows(walls.collisions, [5, 3.95], [5, 4.05]), [true, false]);
    assert.deepEqual(shows(routes.visuals, [5, 4.31], [5, 3]), [true, false]);
    assert.deepEqual(shows(wet.visuals, [7.05, 0.95], [6.95, 0.95]), [true, false]);
  });

  it('puts walls exactly where a turned map has them, in few boxes', () => {
    const picture = ['######', '#....#', '#.##.#', '#....#', '######'];
    const inWorld = (u, v) => [2 + u * Math.cos(1) - v * Math.sin(1), 3 + u * Math.sin(1) + v * Math.cos(1)];
    const { walls, robot } = worldOf(
      mapMission(picture, { initial: inWorld(1.5, 1.5), jobs: {} }, { origin: [2, 3, 1] }),
    );
    const isWall = (u, v) => walls.collisions.some((box) => covers(box, inWorld(u + 0.5, v + 0.5)));
    const drawn = picture.map((row, top) => [...row].map((_, u) => (isWall(u, 4 - top) ? '#' : '.')).join(''));
    assert.deepEqual([drawn, walls.collisions.length], [picture, 5]);
    assert.deepEqual(
      robot.pose.slice(0, 2),
      inWorld(1.5, 1.5).map((value) => Number(value.toFixed(6))),
    );
  });

  it('leaves a robot that fits its room, though a wall blocks the whole cell beside it', () => {
    const settings = { initial: [0.1, 0.1], cell_size: 0.2, robot_radius: 0.25, jobs: {} };
    const { walls } = worldOf(mapMission(Array(4).fill('....##.#'), settings, { resolution: 0.1 }));
    assert.ok(walls.collisions.some((box) => covers(box, [0.45, 0.1])));
    assert.ok(!walls.collisions.some((box) => covers(box, [0.34, 0.1])));
  });

  it('paints each label of a place in its own colour, as something that the robot does not feel', () => {
    const regions = Object.entries(worldOf(room())).filter(([name]) => name.startsWith('label_'));
    assert.deepEqual(
      regions.map(([name]) => name),
      ['label_0_shelf', 'label_1_bay'],
    );
    const [shelf, bay] = regions.map(([, region]) => region);
    assert.ok(covers(shelf.visuals[0], [0.5, 0.5]) && covers(bay.visuals[0], [3.5, 0.5]));
    assert.notDeepEqual(shelf.visuals[0].colour, bay.visuals[0].colour);
    assert.deepEqual([...shelf.collisions, ...bay.collisions], []);
  });

  it('draws each edge of a graph once, and has no plugin unless asked', () => {
    const { routes, robot, walls } = worldOf(aisles());
    assert.deepEqual([routes.visuals.length, robot.plugins, walls], [5, {}, undefined]);
  });

  it("gives Harmonic's odometry the model's frame, and keeps users' names as text", () => {
    const name = '</a> & "b"::c';
    const settings = { initial: [0.5, 0.5], frame: name, jobs: {}, labels: { [name]: { box: [0, 0, 1, 1] } } };
    const world = worldOf(mapMission(['..'], settings), '--harmonic');
    assert.equal(world.robot.plugins['gz::sim::systems::OdometryPublisher'].odom_frame, name);
    assert.ok('label_0___a_____b___c' in world);
  });

  it('warns when the robot may not fit the plan', () => {
    const { stderr } = rondo(['world', mapMission(['..'], { initial: [0.05, 0.05], jobs: {} }, { resolution: 0.1 })]);
    assert.match(stderr, /Set robot_radius to at least 0.25/);
  });

  it('refuses a model without poses', () => {
    const mission = 'task: { formula: G F p }\nmodel: { initial: a, states: { a: { labels: [p] } } }';
    const { status, stdout, stderr } = rondo(['world', join(folderWith({ 'm.yaml': mission }), 'm.yaml')]);
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /needs poses/);
  });
});
