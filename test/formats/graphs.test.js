import assert from 'node:assert/strict';
import { intendedState } from '../../dist/model/model.js';
import { LimitError } from '../../dist/util/errors.js';
import { GEOJSON, geoJson, KTH, KTH_TASK, RMF, TMAP2 } from '../support/format-samples.js';
import { actionsOf, labelled, load, missionText, namesOf, poseOf, refusal } from '../support/mission-files.js';

// The file has no ending, since its format must show in its content.
const filesOf = (graph, ...lines) => ({ 'mission.yaml': missionText('file: graph', ...lines), graph });
const modelOf = (...parts) => load(filesOf(...parts)).model;
const refused = (...parts) => refusal(filesOf(...parts));
const PAIR = [
  [{ id: 0 }, [0, 0]],
  [{ id: 1 }, [2, 0]],
];

describe('a Nav2 route graph', () => {
  it('names states by name, else by id, and lets a mission use either', () => {
    const model = modelOf(GEOJSON, 'initial: 1', 'labels: { a: [2, hall] }');
    assert.deepEqual([namesOf(model), model.initial, labelled(model, 'a')], [['0', 'hall', 'bay'], 1, ['hall', 'bay']]);
    assert.deepEqual(poseOf(model, 'hall'), [3, 4, NaN]);
  });

  it('costs an edge its length in x and y, unless the file gives a cost', () => {
    const model = modelOf(GEOJSON, 'initial: 0', 'success: 0.25');
    assert.deepEqual(actionsOf(model, '0'), { goto_hall: [5, { hall: 0.25, 0: 0.75 }] });
    assert.deepEqual(actionsOf(model, 'hall').goto_0[0], 7.5);
    assert.equal(intendedState(model, 0, 0), 1);
  });

  it("takes the overridable cost of 0 that Nav2's saver writes for no cost", () => {
    const graph = geoJson(PAIR, [
      [0, 1, { cost: 0, overridable: true }],
      [1, 0, { cost: 0 }],
      [1, 1, { cost: 3, overridable: false }],
    ]);
    assert.deepEqual([...modelOf(graph, 'initial: 0').mdp.choiceCost], [2, 2, 3]);
    const fixed = geoJson(PAIR, [[0, 1, { cost: 0, overridable: false }]]);
    assert.deepEqual([...modelOf(fixed, 'initial: 0').mdp.choiceCost], [0]);
  });

  it("costs time from a speed and the file's limits", () => {
    const model = modelOf(GEOJSON, 'initial: 0', 'cost: time', 'speed: 2');
    assert.deepEqual([...model.mdp.choiceCost], [2.5, 7.5, 16, 3]);
    assert.match(refused(GEOJSON, 'initial: 0', 'cost: time'), /"speed" is missing/);
    const timed = geoJson(PAIR, [[0, 1, { metadata: { abs_time_taken: 11 } }]]);
    assert.deepEqual([...modelOf(timed, 'initial: 0', 'speed: 1').mdp.choiceCost], [11]);
  });

  it('takes the success and cost of single edges from the mission', () => {
    const model = modelOf(
      GEOJSON,
      'initial: 0',
      'edges:',
      '- { from: 0, to: hall, both_ways: true, success: 0.5 }',
      '- { from: 1, to: 0, cost: 1 }',
    );
    assert.deepEqual(actionsOf(model, 'hall'), { goto_0: [1, { 0: 0.5, hall: 0.5 }], goto_bay: [4, { bay: 1 }] });
    assert.match(
      refused(GEOJSON, 'initial: 0', 'edges: [{ from: 0, to: bay, cost: 1 }]'),
      /:5: edge: the graph has no edge from "0" to "bay"/,
    );
  });

  it('keeps the cheapest of repeated edges, and both of two that differ in success', () => {
    const graph = geoJson(PAIR, [
      [0, 1],
      [0, 1, { cost: 1.5 }],
      [0, 1],
      [0, 1, { cost: 1, metadata: { success: 0.5 } }],
      [1, 1],
    ]);
    const model = modelOf(graph, 'initial: 0');
    assert.deepEqual(actionsOf(model, '0'), { goto_1: [1.5, { 1: 1 }], 'goto_1#2': [1, { 1: 0.5, 0: 0.5 }] });
    assert.deepEqual(actionsOf(modelOf(graph, 'initial: 0', 'success: 0.9'), '1'), { goto_1: [0, { 1: 1 }] });
  });

  it('takes positions and shapes too', () => {
    const model = modelOf(GEOJSON, 'initial: [2.5, 0.5]', 'labels: { east: { box: [1, -1, 9, 9] } }');
    assert.deepEqual([model.initial, labelled(model, 'east')], [2, ['hall', 'bay']]);
  });

  it('tells nodes of one name apart by their ids, and says so', () => {
    const { model, warnings } = load(filesOf(GEOJSON.replace('"bay"', '"hall"'), 'initial: 0'));
    assert.deepEqual(namesOf(model), ['0', 'hall#1', 'hall#2']);
    assert.match(warnings[0], /^graph:3: node "1": its name "hall" is not unique/);
  });

  it('is refused for a repeated id, an edge to nowhere and a negative cost, all at once', () => {
    const lines = refused(
      geoJson(
        [...PAIR, [{ id: 1 }, [5, 5]]],
        [
          [0, 9],
          [1, 0, { cost: -1 }],
        ],
      ),
      'initial: 0',
    ).split('\n');
    assert.match(lines[0], /^graph:4: node "1": it is defined twice, first on line 3/);
    assert.match(lines[1], /^graph:5: endid of edge "50": there is no node "9"/);
    assert.match(lines[2], /^graph:6: cost of edge "50": it is -1/);
  });

  it('is refused for nodes in two frames', () => {
    const graph = geoJson(
      [
        [{ id: 0, frame: 'map' }, [0, 0]],
        [{ id: 1, frame: 'odom' }, [1, 0]],
      ],
      [[0, 1]],
    );
    assert.match(refused(graph, 'initial: 0'), /its frame "odom" differs from "map"/);
  });
});

describe('a tmap2 topological map', () => {
  it('gives names, poses with yaw, tags as labels, and its frame', () => {
    const model = modelOf(TMAP2, 'initial: gate');
    assert.deepEqual(actionsOf(model, 'gate'), { goto_row: [10, { row: 1 }] });
    assert.deepEqual(
      [poseOf(model, 'gate'), poseOf(model, 'row')],
      [
        [0, 0, 1.5707963268],
        [6, 8, NaN],
      ],
    );
    assert.deepEqual([labelled(model, 'entry'), model.frame], [['gate'], 'field']);
  });

  it('keeps to the top speed of an edge', () => {
    assert.deepEqual([...modelOf(TMAP2, 'initial: gate', 'speed: 2').mdp.choiceCost], [20, 5]);
  });

  it('loads with an alias in each of 10,000 edges', () => {
    const node = (index) =>
      `- node:\n    name: n${index}\n    pose: *pose\n` +
      `    edges:\n    - node: n${(index + 1) % 10_000}\n      goal: *goal\n`;
    const shared =
      'goal: &goal { target_pose: { header: { frame_id: map } } }\npose: &pose { position: { x: 0, y: 0 } }\n';
    const model = modelOf(
      `${shared}nodes:\n${Array.from({ length: 10_000 }, (_, index) => node(index)).join('')}`,
      'initial: n0',
    );
    assert.equal(model.mdp.choiceCost.length, 10_000);
  });

  it('is refused for an edge to nowhere, and for a node defined twice', () => {
    assert.match(
      refused(TMAP2.replace('      node: row', '      node: rov'), 'initial: gate'),
      /^graph:12: .*Did you mean "row"/,
    );
    assert.match(
      refused(TMAP2.replace('name: row', 'name: gate'), 'initial: gate'),
      /^graph:18: node "gate": it is defined twice/,
    );
  });
});

describe('an Open-RMF nav graph', () => {
  it('counts lanes within their level, and joins levels by their lifts', () => {
    const model = modelOf(RMF, 'initial: dock', 'lift_cost: 20');
    assert.deepEqual(namesOf(model), ['dock', '1', '2', 'ward']);
    assert.deepEqual(actionsOf(model, '2'), { goto_ward: [3, { ward: 1 }], goto_1: [20, { 1: 1 }] });
    assert.deepEqual(actionsOf(modelOf(RMF, 'initial: dock'), '1').goto_2, [0, { 2: 1 }]);
  });

  it('labels chargers, parking spots, lifts and levels', () => {
    const model = modelOf(RMF, 'initial: dock');
    assert.deepEqual(
      ['charger', 'parking_spot', 'lift', 'L2'].map((label) => labelled(model, label)),
      [['dock'], ['ward'], ['1', '2'], ['2', 'ward']],
    );
  });

  it('takes a speed limit of 0 for none', () => {
    const model = modelOf(RMF, 'initial: dock', 'speed: 1');
    assert.deepEqual([actionsOf(model, 'dock').goto_1[0], actionsOf(model, '1').goto_dock[0]], [8, 4]);
  });

  it('is refused for a lane past the last vertex, a repeated name, or being a building file', () => {
    assert.match(refused(RMF.replace('[0, 1, {}]', '[0, 2, {}]'), 'initial: dock'), /^graph:12: .*no vertex 2/);
    assert.match(refused(RMF.replace('ward', 'dock'), 'initial: dock'), /^graph:16: .*"dock" is defined twice/);
    assert.match(refused(RMF.replace('[0, 0, {', '[0, 0, 0, dock, {'), 'initial: dock'), /traffic-editor/);
  });
});

describe('a KTH transition system', () => {
  it('is the product of its dimensions, in which one moves at a time where its guard holds', () => {
    const model = modelOf(KTH);
    assert.deepEqual([namesOf(model), model.initial], [['r1+empty', 'r1+full', 'r2+empty', 'r2+full'], 0]);
    assert.deepEqual(actionsOf(model, 'r1+empty'), { goto_r2: [4, { 'r2+empty': 1 }], pick: [1, { 'r1+full': 1 }] });
    assert.deepEqual(Object.keys(actionsOf(model, 'r2+empty')), ['goto_r1', 'goto_r2']);
    assert.deepEqual(Object.keys(actionsOf(model, 'r2+full')), ['goto_r1', 'drop']);
    assert.deepEqual(
      [labelled(model, 'full'), poseOf(model, 'r1+full')],
      [
        ['r1+full', 'r2+full'],
        [0.5, 1, 1.5],
      ],
    );
  });

  it('takes a word of a guard that names no node for false, and says so', () => {
    const { model, warnings } = load(filesOf(KTH.replace('guard: "r1" ', 'guard: "r9" ')));
    assert.deepEqual(Object.keys(actionsOf(model, 'r1+empty')), ['goto_r2']);
    assert.match(warnings[0], /^graph:21: guard of action "pick": there is no node "r9"/);
  });

  it('brings its task file, whose soft task is left out with a warning or else required', () => {
    const read = (more) =>
      load({
        'mission.yaml': `task: { file: t.yaml${more} }\nmodel: { file: ts.yaml }`,
        't.yaml': KTH_TASK,
        'ts.yaml': KTH,
      });
    const { task, warnings } = read('');
    assert.deepEqual([task.formula, task.syntax], ['([]<> full) && ([]<> empty)', 'ltl2ba']);
    assert.match(warnings[0], /^t\.yaml:2: soft_task: it is left out/);
    assert.equal(read(', soft_task: require').task.formula, '(([]<> full) && ([]<> empty)) && ([]<> (full && r1))');
  });

  it('is refused for an unknown action or node', () => {
    assert.match(
      refused(KTH.replace('full: pick', 'ful: pik')),
      /^graph:15: .*Did you mean "full".*\ngraph:15: .*Did you mean "pick"/,
    );
  });

  it('is refused before it is built if the product is too large', () => {
    const files = filesOf(KTH.replace('[region, load]', `[${Array(40).fill('load')}]`));
    assert.match(refusal(files, LimitError), /1,099,511,627,776 states are more than the limit/);
  });
});
