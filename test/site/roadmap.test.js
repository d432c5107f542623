import assert from 'node:assert/strict';
import { durationOf, intendedState, labelsAt } from '../../dist/model/model.js';
import { crossesUnexplored, polylineOf } from '../../dist/model/polyline.js';
import { wayToPlace } from '../../dist/site/roadmap/rejoin.js';
import { seededRandom } from '../../dist/util/random.js';
import { planOf, roadmapFiles } from '../support/floors.js';
import { actionsOf, labelled, load, namesOf, poseOf, refusal } from '../support/mission-files.js';
import { distanceToShape, isClear, samplesOf } from '../support/pixel-paths.js';

const box = (...corners) => ({ box: corners });

function assertCost(files, expected, share = 0.01) {
  const { acpc } = planOf(files);
  assert.ok(Math.abs(acpc / expected - 1) <= share, `${acpc}, not ${expected}`);
}

function choicesOf({ mdp: { choiceStart } }, state) {
  return Array.from(
    { length: choiceStart[state + 1] - choiceStart[state] },
    (_, offset) => choiceStart[state] + offset,
  );
}

/** There and back between two points that lie `away` from the centre of a circle, on opposite sides. */
const roundCircle = (away, radius) => 4 * (Math.sqrt(away ** 2 - radius ** 2) + radius * Math.asin(radius / away));

describe('a roadmap', () => {
  it('has a place for each point, and straight routes at any angle', () => {
    const { model, warnings } = load(
      roadmapFiles({}, { initial: [1, 1], labels: { b: { point: [5, 4, 1.5] } }, speed: 0.5 }),
    );
    assert.deepEqual([namesOf(model), warnings], [['a', 'b', 'start'], []]);
    assert.deepEqual(actionsOf(model, 'start'), { goto_a: [4, { a: 1 }], goto_b: [10, { b: 1 }] });
    assert.deepEqual(poseOf(model, 'b'), [5, 4, 1.5]);
    assert.deepEqual(model.units, { cost: 's', duration: 's' });
    assert.deepEqual(structuredClone(model).roadmap, model.roadmap);
  });

  it('goes round obstacles and forbidden regions at the radius', () => {
    const circle = { circle: [5, 3, 1.5] };
    assertCost(roadmapFiles({ walls: [circle], resolution: 0.025 }, { robot_radius: 0.5 }), roundCircle(4, 2));
    assertCost(
      roadmapFiles({}, { robot_radius: 0.5, labels: { wet: circle } }, 'patrol(a, b) & avoid(wet)'),
      roundCircle(4, 2),
    );
    assertCost(roadmapFiles({}, { robot_radius: 0.5, labels: { wet: circle } }), 16, 1e-4);
  });

  it('crosses one region while it avoids another, however thin', () => {
    const labels = { hall: box(2, 0, 8, 6), wire: box(5, 1, 5, 6) };
    assertCost(roadmapFiles({}, { labels }, 'patrol(a, b) & avoid(wire)'), 4 * Math.hypot(4, 2));
    assert.equal(planOf(roadmapFiles({}, { labels }, 'patrol(a, b) & avoid(hall)')).status, 'infeasible');
  });

  it('stays inside a region if the task says so', () => {
    const fence = {
      polygon: [
        [0, 0],
        [10, 0],
        [10, 6],
        [8, 6],
        [8, 1],
        [2, 1],
        [2, 6],
        [0, 6],
      ],
    };
    assertCost(roadmapFiles({}, { labels: { fence } }, 'patrol(a, b) & G fence'), 12 + 4 * Math.hypot(1, 2));
  });

  it('visits a region well inside it', () => {
    const { model } = load(roadmapFiles({}, { labels: { b: box(6, 1, 9, 5) } }));
    assert.deepEqual(labelled(model, 'b'), ['b']);
    const [x, y] = poseOf(model, 'b');
    assert.ok(Math.hypot(x - 7.5, y - 3) < 0.05);
  });

  it('does not turn round at the edge of a region that another route passes through', () => {
    const labels = { ward: box(3, 2.5, 7, 6), c: { point: [5, 0.5] } };
    const { model } = load(roadmapFiles({}, { labels }));
    assert.ok(labelled(model, 'ward').length > 1);
    assertCost(roadmapFiles({}, { labels }, 'patrol(a, ward)'), 2 * Math.hypot(4, 1.25));
  });

  it('finds a crooked passage that the robot only just fits, and none through a diagonal wall', () => {
    const walls = [box(4, 0, 4.5, 5), box(4, 5.5, 5.5, 6), box(5, 0.5, 5.5, 6)];
    assert.equal(planOf(roadmapFiles({ walls }, { robot_radius: 0.22 })).status, 'optimal');
    assert.equal(planOf(roadmapFiles({ walls }, { robot_radius: 0.26 })).status, 'infeasible');
    const stairs = Array.from({ length: 6 }, (_, step) => box(2 + step, step, 3 + step, step + 1));
    assert.equal(planOf(roadmapFiles({ walls: stairs, resolution: 1 })).status, 'infeasible');
  });

  it('enters a region that it cannot keep clear of, and warns of a point beside one', () => {
    const floor = { walls: [box(4, 0, 6, 2.5), box(4, 3.5, 6, 6)] };
    const model = { robot_radius: 0.3, labels: { mat: box(4.5, 3.1, 5.5, 3.5) } };
    assertCost(roadmapFiles(floor, model), 16);
    assert.equal(planOf(roadmapFiles(floor, model, 'patrol(a, b) & avoid(mat)')).status, 'infeasible');
    const beside = roadmapFiles({}, { robot_radius: 0.3, labels: { mat: box(9.1, 0, 10, 6) } });
    assert.match(load(beside).warnings.join(), /label "b": it is within robot_radius of "mat"/);
    assertCost(beside, 16.4, 0.02);
  });

  it('gives jobs no route, and carries their time', () => {
    const { model } = load(roadmapFiles({}, { jobs: { pick: { at: 'a', cost: 2, time: 7 } } }));
    const [move, job] = choicesOf(model, 0);
    assert.deepEqual(
      [move, job].map((choice) => [durationOf(model, choice), polylineOf(model, 0, choice).length]),
      [
        [8, 2],
        [7, 1],
      ],
    );
    assert.deepEqual(model.units, { cost: 'm' });
  });

  it('knows which routes cross unexplored grey, as cells do, and can keep out of it', () => {
    const floor = { unexplored: [box(4, 1, 6, 6)] };
    const crossings = (model) => {
      const read = load(roadmapFiles(floor, model)).model;
      return namesOf(read).filter((_, state) =>
        choicesOf(read, state).some((choice) => crossesUnexplored(read, state, choice)),
      );
    };
    assert.deepEqual(crossings({ labels: { c: { point: [1, 5] }, b: { point: [3, 5] } } }), []);
    assert.deepEqual(crossings({}), ['a', 'b']);
    assert.deepEqual(crossings({ unknown: 'blocked' }), []);
    assert.equal(crossings({ roadmap: false, cell_size: 1 }).length, 4 * 5 + 2);
    assertCost(roadmapFiles(floor, { unknown: 'blocked' }), 4 + 4 * Math.hypot(3, 2));
  });

  it("turns with the origin's yaw and says so, unless told what to do", () => {
    const floor = { yaml: { origin: '[0, 0, 1.5707963268]' }, walls: [box(4, 1, 6, 6)] };
    const turned = { initial: [-3, 1], labels: { a: { point: [-3, 1] }, b: { point: [-3, 9] } } };
    assert.match(load(roadmapFiles(floor, turned)).warnings.join(), /map\.yaml:3: .*Nav2 ignores.*origin_yaw: ignore/);
    for (const model of [{ ...turned, origin_yaw: 'turn' }, { origin_yaw: 'ignore' }]) {
      assert.deepEqual(load(roadmapFiles(floor, model)).warnings, []);
      assertCost(roadmapFiles(floor, model), 4 + 4 * Math.hypot(3, 2));
    }
  });

  it('names a point where the robot does not fit, and settings without effect', () => {
    const floor = { walls: [box(8, 0, 10, 6)] };
    assert.match(refusal(roadmapFiles(floor)), /label "b": \[9, 3\] is in a wall.* fits is \[7\.99\d*, [23]\.\d+\]/);
    assert.match(refusal(roadmapFiles({}, { initial: [-1, 3] })), /initial of model: \[-1, 3\] is outside the map/);
    assert.match(refusal(roadmapFiles(floor, { robot_radius: 20 })), /fits nowhere/);
    assert.match(load(roadmapFiles({}, { slip: 0.1 })).warnings.join(), /slip of model: it has no effect on a roadmap/);
    for (const formula of ['G F a & avoid(b)', 'G F a & G !b']) {
      assert.match(
        load(roadmapFiles({}, {}, formula)).warnings.join(),
        /label "b": the task avoids it, but a point has no area/,
      );
    }
    const labels = { many: Array.from({ length: 300 }, (_, index) => ({ point: [0.1 + index / 40, 1] })) };
    assert.match(refusal(roadmapFiles({}, { labels })), /limit of 250/);
  });
});

describe('random roadmaps', () => {
  const SEEDS = Number(process.env.RONDO_ROADMAP_SEEDS ?? 10);
  /** Regions are rounded outwards to the roadmap's pixels. */
  const BLUR = 0.04;

  function randomMission(random) {
    const shape = (most) => {
      const [x, y, width, height] = [10 * random(), 6 * random(), most * random(), most * random()];
      return random() < 0.5 ? { circle: [x, y, width] } : box(x - width, y - height, x + width, y + height);
    };
    const floor = { walls: Array.from({ length: 8 }, () => shape(0.7)) };
    const radius = [0, 0.13, 0.3][Math.floor(3 * random())];
    const regions = Object.fromEntries(['p', 'q', 'r', 's'].map((label) => [label, shape(1.5)]));
    const point = () => {
      const [x, y] = [10 * random(), 6 * random()];
      return floor.walls.every((wall) => distanceToShape(wall, x, y) > radius + 0.15) ? [x, y] : point();
    };
    const zones =
      random() < 0.5
        ? []
        : [
            { ...shape(2), price: 3 },
            { ...shape(2), one_way: 6 * random() },
          ];
    const labels = { ...regions, a: { point: point() }, b: { point: point() } };
    return { regions, radius, ...load(roadmapFiles(floor, { robot_radius: radius, initial: point(), labels, zones })) };
  }

  /** Whether every way through a move reads a label: at one of its ends, or where the robot has no choice. */
  function isSureToRead(model, label, from, to) {
    const onward = (state) => choicesOf(model, state).map((choice) => intendedState(model, state, choice));
    const backward = (state) =>
      [...Array(model.mdp.stateCount).keys()].filter((other) => onward(other).includes(state));
    const reads = (state, step) =>
      labelsAt(model, state).includes(label) ||
      (state >= model.roadmap.firstPassage && step(state).length === 1 && reads(step(state)[0], step));
    return reads(to, onward) || reads(from, backward);
  }

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`keep their distance, and pass just the labels that the task reads (seed ${seed})`, () => {
      const random = seededRandom(seed);
      const { model, occupancy, regions, radius } = randomMission(random);
      assert.ok(model.mdp.choiceCost.length > 0);
      for (let state = 0; state < model.mdp.stateCount; state++) {
        for (const choice of choicesOf(model, state)) {
          const target = intendedState(model, state, choice);
          const move = namesOf(model, [state, target]).join(' to ');
          const samples = samplesOf(polylineOf(model, state, choice), 0.02);
          assert.ok(
            samples.every(([x, y]) => isClear(occupancy.map, x, y, radius)),
            `${move} meets a wall`,
          );
          // The labels change once, from those of one end to those of the other.
          const fits =
            (end) =>
            ([x, y]) =>
              Object.entries(regions).every(([label, shape]) =>
                labelsAt(model, end).includes(label)
                  ? distanceToShape(shape, x, y) < BLUR
                  : distanceToShape(shape, x, y) > -1e-5,
              );
          const change = samples.findIndex((sample) => !fits(state)(sample));
          assert.ok(
            fits(target)(samples.at(-1)) && (change < 0 || samples.slice(change).every(fits(target))),
            `${move} has other labels`,
          );
          for (const [label, shape] of Object.entries(regions)) {
            const isNear = samples.some(([x, y]) => distanceToShape(shape, x, y) < radius - 1e-5);
            assert.ok(!isNear || isSureToRead(model, label, state, target), `${move} skims ${label}`);
          }
        }
      }

      const [x, y] = [10 * random(), 6 * random()];
      const way = wayToPlace(model, { x, y });
      const samples = samplesOf(way?.polyline ?? [], 0.02);
      const room = isClear(occupancy.map, x, y, radius + BLUR) ? radius : 0;
      assert.ok(samples.every((sample) => isClear(occupancy.map, ...sample, room)));
      for (const shape of Object.values(regions).filter((region) => distanceToShape(region, x, y) > BLUR)) {
        assert.ok(samples.every((sample) => distanceToShape(shape, ...sample) > 0));
      }
    });
  }
});

describe('the way back to a roadmap', () => {
  const floor = { walls: [box(6, 0, 6.5, 4)] };
  const { model } = load(roadmapFiles(floor, { robot_radius: 0.3, labels: { wet: box(7, 3.6, 10, 4) } }));
  const placeFrom = (x, y) => namesOf(model, [wayToPlace(model, { x, y }).place])[0];

  it('leads to the nearest place that needs no new region', () => {
    assert.deepEqual(wayToPlace(model, { x: 2, y: 1 }), {
      place: 0,
      polyline: [
        { x: 2, y: 1 },
        { x: 1, y: 3 },
      ],
    });
    assert.equal(placeFrom(9, 4.5), 'a');
    assert.equal(placeFrom(8.3, 3.8), 'wet');
  });

  it('leaves the margin of a wall, but not the wall or the outside', () => {
    assert.equal(placeFrom(6.6, 1), 'b');
    assert.equal(wayToPlace(model, { x: 6.2, y: 1 }), undefined);
    assert.equal(wayToPlace(model, { x: -1, y: 1 }), undefined);
  });
});
