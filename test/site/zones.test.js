import assert from 'node:assert/strict';
import { choiceNamed } from '../../dist/model/choices.js';
import { durationOf } from '../../dist/model/model.js';
import { stateFinder } from '../../dist/model/names.js';
import { planOf, roadmapFiles } from '../support/floors.js';
import { mapYaml, pgm } from '../support/images.js';
import { load, missionText, refusal } from '../support/mission-files.js';

const BAND = [4, 0, 6, 6];
const point = (id, name, coordinates) => ({ properties: { id, name }, geometry: { type: 'Point', coordinates } });
const line = (startid, endid) => ({ properties: { startid, endid }, geometry: { type: 'LineString' } });
const GRAPH = JSON.stringify({ features: [point(0, 'a', [1, 3]), point(1, 'b', [9, 3]), line(0, 1), line(1, 0)] });

/** The same 8 m from a to b, as each kind of model. */
const KINDS = {
  roadmap: (model) => roadmapFiles({}, model),
  cells: (model) =>
    roadmapFiles({ size: [10, 1], resolution: 0.5, yaml: { origin: '[0.25, 2.75, 0]' } }, { ...model, roadmap: false }),
  graph: (model) => ({
    ...roadmapFiles({}, { ...model, file: 'graph.json', roadmap: undefined }),
    'graph.json': GRAPH,
  }),
};

function assertNear(found, expected, share = 1e-4) {
  assert.ok(Math.abs(found / expected - 1) <= share, `${found}, not ${expected}`);
}

/** The cost and the duration of an action. */
function paid(model, state, action) {
  const choice = choiceNamed(model, stateFinder(model.states)(state), action);
  return [model.mdp.choiceCost[choice], durationOf(model, choice)].map((figure) => Number(figure.toFixed(4)));
}

describe('zones', () => {
  for (const [kind, filesOf] of Object.entries(KINDS)) {
    it(`slow and price a move by its share inside, on ${kind}`, () => {
      assertNear(planOf(filesOf({ speed: 2, zones: [{ box: BAND, speed: 0.5 }] })).acpc, 2 * (6 / 2 + 2 / 0.5));
      assertNear(planOf(filesOf({ zones: [{ box: BAND, price: 4 }] })).acpc, 2 * (6 + 2 * 4));
      const overlapping = [
        { box: BAND, price: 2, speed: 0.5 },
        {
          polygon: [
            [5, 0],
            [7, 0],
            [7, 6],
            [5, 6],
          ],
          price: 3,
          speed: 0.25,
        },
      ];
      assertNear(planOf(filesOf({ speed: 1, zones: overlapping })).acpc, 2 * (5 + 2 * 2 + 6 * 4 + 3 * 4));
    });

    it(`forbid motion against a heading, but not across it, on ${kind}`, () => {
      assert.equal(planOf(filesOf({ zones: [{ box: BAND, one_way: 0 }] })).status, 'infeasible');
      assertNear(planOf(filesOf({ zones: [{ box: BAND, one_way: 1.57 }] })).acpc, 16);
    });

    it(`read a speed mask as Nav2's filter does, on ${kind}`, () => {
      // Values of 60, of 100, which is a limit of 0 and so none, and of 20.
      const row = [255, 255, 102, 102, 255, 0, 255, 204, 255, 255];
      const mask = {
        'speed.pgm': pgm(Array(6).fill(row)),
        'speed.yaml': mapYaml('speed.pgm', { mode: 'scale', free_thresh: 0, occupied_thresh: 1 }),
      };
      const cost = (zone) =>
        planOf({ ...filesOf({ speed: 2, zones: [{ speed_mask: 'speed.yaml', ...zone }] }), ...mask }).acpc;
      assertNear(cost({}), 2 * (5 / 2 + 2 / 0.8 + 1 / 1.6));
      assertNear(cost({ type: 2, base: 0, multiplier: 0.01 }), 2 * (4 / 2 + 2 / 0.6 + 1 / 1 + 1 / 0.2));
    });
  }

  it('add a price to the cost alone, also after a job', () => {
    for (const filesOf of [KINDS.graph, KINDS.roadmap]) {
      const { model } = load(
        filesOf({ speed: 2, zones: [{ box: BAND, price: 4 }], jobs: { pick: { at: 'a', cost: 3 } } }),
      );
      assert.deepEqual(
        [paid(model, 'a/pick', 'goto_b'), paid(model, 'a', 'pick')],
        [
          [7, 4],
          [3, 3],
        ],
      );
      assert.deepEqual(model.units, { cost: 'weighted s', duration: 's' });
    }
    assertNear(planOf(KINDS.graph({ zones: [{ circle: [5, 6, 5], price: 2 }] })).acpc, 32);
  });

  it("bend a roadmap's routes: round a dear area, by Snell's law, and back by another lane", () => {
    assertNear(
      planOf(KINDS.roadmap({ zones: [{ box: [4, 1, 6, 6], price: 9 }] })).acpc,
      4 + 4 * Math.hypot(3, 2),
      0.01,
    );
    const slanted = {
      labels: { a: { point: [1, 0.5] }, b: { point: [9, 5.5] } },
      zones: [{ box: [5, 0, 10, 6], price: 3 }],
    };
    const costs = Array.from(
      { length: 501 },
      (_, step) => Math.hypot(4, step / 100) + 3 * Math.hypot(4, 5 - step / 100),
    );
    assertNear(planOf(KINDS.roadmap(slanted)).acpc, 2 * Math.min(...costs), 0.003);
    assertNear(
      planOf(KINDS.roadmap({ zones: [{ box: [4, 1, 6, 6], one_way: 0 }] })).acpc,
      10 + 2 * Math.hypot(3, 2),
      0.01,
    );
  });

  it('are refused or warned of where they cannot work', () => {
    const refused = (zone) => refusal(KINDS.graph({ zones: [zone] }));
    assert.match(refused({ box: BAND }), /zone 1: it does nothing/);
    assert.match(refused({ price: 2 }), /zone 1: it has no area/);
    assert.match(refused({ box: BAND, one_way: 90 }), /one_way of zone 1: .*radians/);
    assert.match(refused({ box: BAND, risk: 2 }), /risk of zone 1: .*between 0 and 1/);
    assert.match(refused({ box: BAND, if: 'open' }), /if of zone 1: Unknown name "open"/);
    assert.match(refused({ point: [1, 1], price: 2 }), /a point has no area/);
    const { warnings } = load(
      KINDS.cells({
        zones: [
          { box: BAND, speed: 1 },
          { box: BAND, speed: 2 },
        ],
      }),
    );
    assert.deepEqual(
      warnings.map((warning) => /has no effect.*Give the model a "speed"/.test(warning)),
      [true],
    );
    for (const filesOf of Object.values(KINDS)) {
      assert.match(
        load(filesOf({ zones: [{ box: [20, 0, 30, 6], price: 2 }] })).warnings.join(),
        /zone 1: it lies outside/,
      );
    }
    const unposed = missionText('initial: s', 'states: { s: {} }', 'zones: [{ box: [0, 0, 1, 1], price: 2 }]');
    assert.match(refusal({ 'mission.yaml': unposed }), /zones of model: the model has no poses/);
  });
});

describe('a job', () => {
  it('may be at a node that has no label', () => {
    const mission = missionText('file: graph.json', 'initial: a', 'jobs: { pick: { at: b, cost: 3, time: 9 } }');
    assert.deepEqual(paid(load({ 'mission.yaml': mission, 'graph.json': GRAPH }).model, 'b', 'pick'), [3, 9]);
  });
});

describe('time', () => {
  it('is the cost, unless an action or an edge gives its own', () => {
    const states = 'states: { s: { actions: { quick: { cost: 5, time: 1, to: s }, plain: { cost: 2, to: s } } } }';
    const { model } = load({ 'mission.yaml': missionText('initial: s', states) });
    assert.deepEqual([paid(model, 's', 'quick'), paid(model, 's', 'plain'), model.units], [[5, 1], [2, 2], undefined]);
    const edges = [{ from: 'a', to: 'b', time: 30 }];
    assert.deepEqual(paid(load(KINDS.graph({ edges })).model, 'a', 'goto_b'), [8, 30]);
    assert.deepEqual(paid(load(KINDS.graph({ edges, speed: 1 })).model, 'a', 'goto_b'), [30, 30]);
    assert.equal(load(KINDS.cells({ speed: 1 })).model.choiceDuration, undefined);
  });

  it('is all that a model without reward structures can be counted by', () => {
    const text = 'task: { per: energy }\nmodel: { initial: s, states: { s: {} } }\n';
    assert.match(refusal({ 'mission.yaml': text }), /per is "energy", but this model has no reward structures/);
  });
});
