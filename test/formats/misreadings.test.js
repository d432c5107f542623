// The kinds of fault that test/missions/reported has one example of.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import jpeg from 'jpeg-js';
import { loadMission } from '../../dist/formats/mission/load.js';
import { networkScene } from '../../dist/report/page/scenes/network.js';
import { LimitError } from '../../dist/util/errors.js';
import { folderWith, rondo } from '../support/cli.js';
import { geoJson, PROGRAM, RMF, SAMPLES } from '../support/format-samples.js';
import { mapYaml, pgm, png } from '../support/images.js';
import {
  actionsOf,
  described,
  labelled,
  load,
  missionText,
  namesOf,
  poseOf,
  refusal,
} from '../support/mission-files.js';

function assertWarns(files, ...patterns) {
  const { warnings } = load(files);
  assert.equal(warnings.length, patterns.length, warnings.join('\n'));
  patterns.forEach((pattern, index) => assert.match(warnings[index], pattern));
}

const tower = (lines, graph = RMF) => ({
  'mission.yaml': missionText(
    'file: g.yaml',
    'speed: 1',
    ...(/initial/.test(lines) ? [] : ['initial: dock']),
    ...lines,
  ),
  'g.yaml': graph,
});
const withLift = (...lines) => tower(['lift_cost: 20', ...lines]);
const onMap = (image, ...lines) => ({
  'mission.yaml': missionText('file: map.yaml', 'initial: [0.5, 0.5]', ...lines),
  'map.yaml': mapYaml('map.img'),
  'map.img': image,
});

describe('what has no effect is said once', () => {
  const line = (edge, ...lines) => ({
    'mission.yaml': missionText('file: g.json', 'initial: 0', ...lines),
    'g.json': geoJson(
      [
        [{ id: 0 }, [0, 0]],
        [{ id: 1 }, [4, 0]],
      ],
      [
        [0, 1, edge],
        [1, 0, edge],
      ],
    ),
  });

  it('on a Nav2 route graph', () => {
    assertWarns(line({}, 'speed: 1'));
    assertWarns(line({ cost: 9, overridable: false }, 'speed: 1'), /the speed has no effect on 2 of the 2 edges/);
    assertWarns(line({ cost: 9 }), /Nav2 prices an overridable edge by its length/);
    assertWarns(line({}, 'speed: 1', 'cost: length'), /no effect with "cost: length"/);
    assertWarns(line({ metadata: { speed_limit: 50 } }), /speed limits or times of 2 edges have no effect/);
    assertWarns(line({ metadata: { speed_limit: 50 } }, 'cost: length'));
    assertWarns(line({ metadata: { speed_limit: 0.85 } }, 'speed: 1'), /0.85% .* write 85\./);
    assertWarns(line({ success: 0.5 }, 'success: 0.9'), /the file gives each edge its own/);
    assertWarns(line({ metadata: { penalty: 3 }, operations: { open: {} } }), /operations and penalties on 2 edges/);
  });

  it('on an Open-RMF nav graph', () => {
    assertWarns(withLift());
    assertWarns(tower([]), /lift costs nothing/);
    assertWarns(tower(['edges: [{ from: 1, to: 2, both_ways: true, cost: 9 }]']));
    assertWarns(tower(['lift_cost: 1'], RMF.replaceAll('west', "''")), /no lift joins two vertices/);
    const doors = RMF.replaceAll('{}', '{ door_name: main }');
    assertWarns(tower(['lift_cost: 1'], doors), /ignores the doors on 2 edges, such as from "2" to "ward"/);
    assertWarns(tower(['lift_cost: 1', 'edges: [{ from: 2, to: ward, both_ways: true, cost: 9 }]'], doors));
  });

  it("of a picture that Humble's map_server reads otherwise", () => {
    const [white, yellow, red] = [
      [254, 254, 254],
      [255, 255, 0],
      [90, 0, 0],
    ];
    assertWarns(onMap(png([[white, yellow]], { type: 2 })), /Humble's map_server .* 1 pixel differently/);
    assertWarns(onMap(Buffer.from('P3 2 1 255 254 254 254 255 255 0\n')), /Humble/);
    assertWarns(
      onMap(
        png(
          [
            [
              [254, 255],
              [205, 255],
            ],
          ],
          { type: 4 },
        ),
      ),
      /Humble/,
    );
    assertWarns(onMap(png([[white, red]], { type: 2 })));
  });

  it("of a mask's lighter pixels", () => {
    const mask = {
      'k.yaml': mapYaml('k.pgm', { mode: 'scale', free_thresh: 0, occupied_thresh: 1 }),
      'k.pgm': pgm([[2, 1]]),
    };
    const files = { ...onMap(pgm([[254, 254]]), 'labels: { keepout: { mask: k.yaml } }'), ...mask };
    assert.deepEqual(labelled(load(files).model, 'keepout'), ['1,0']);
    assertWarns(files, /only pixels of occupancy 100 count/);
  });

  it('of a reward that is minimised to 0', () => {
    const gold = PROGRAM.replace(/rewards[^]*/, 'rewards "gold" [back] true : 1; endrewards').replace(
      'endmodule',
      '[idle] true -> true; endmodule',
    );
    const plan = (task, cost) => {
      const mission = JSON.stringify({ task, model: { file: 'm.prism', constants: { N: 1 }, cost } });
      return JSON.parse(
        rondo(['plan', 'm.yaml', '--json'], { cwd: folderWith({ 'm.prism': gold, 'm.yaml': mission }) }).stdout,
      );
    };
    assert.match(plan({ optimize: 'true' }, 'gold').warnings.join(), /minimises the file's reward .* "per"/);
    const cured = plan({ per: 'gold' }, 'steps');
    assert.deepEqual([cured.acpc.toFixed(4), cured.warnings], ['3.3333', []]);
  });
});

describe('a graph with several floors', () => {
  const labelOf = (region) => labelled(load(withLift(`labels: { a: ${region} }`)).model, 'a');

  it('takes a level for each point and shape', () => {
    assert.deepEqual(labelOf('{ point: [4, 3], level: L1 }'), ['1']);
    assert.deepEqual(labelOf('{ point: [4, 3], level: L2 }'), ['ward']);
    assert.deepEqual(labelOf('{ circle: [4, 0, 1], level: L2 }'), ['2']);
    assert.deepEqual(labelOf('{ circle: [4, 0, 1], level: [L1, L2] }'), ['1', '2']);
    const { model } = load(withLift('initial: { point: [4, 0], level: L2 }'));
    assert.deepEqual(namesOf(model, [model.initial]), ['2']);
  });

  it('asks for one that is missing or unknown', () => {
    for (const line of [
      'labels: { a: { point: [4, 0.2] } }',
      'labels: { a: { box: [0, 0, 5, 5] } }',
      'initial: [4, 0]',
    ]) {
      assert.match(refusal(withLift(line)), /any of the floors "L1", "L2"/);
    }
    assertWarns(withLift('labels: { a: { point: [0, 0] } }'), /several floors, and Rondo takes this to be on "L1"/);
    assert.match(refusal(withLift('labels: { a: { point: [0, 0], level: L3 } }')), /no level "L3"/);
    assert.match(refusal(withLift('zones: [{ box: [0, 0, 5, 5], price: 2 }]')), /several floors. Add a "level"/);
    assertWarns(onMap(pgm([[254]]), 'labels: { a: { point: [0.5, 0.5], level: L1 } }'), /only one floor/);
  });

  it('keeps a zone on its floor', () => {
    const zone = (effect) => load(withLift(`zones: [{ box: [-1, -1, 5, 5], level: L2, ${effect} }]`)).model;
    assert.deepEqual(actionsOf(zone('price: 10'), '1'), { goto_dock: [4, { dock: 1 }], goto_2: [20, { 2: 1 }] });
    assert.equal(actionsOf(zone('price: 10'), '2').goto_ward[0], 30);
    assert.deepEqual(namesOf(zone('if: false')), ['dock', '1', '2']);
  });

  it("joins a lift's vertices at their centre, unless RMF would refuse them", () => {
    const shifted = (x) => tower(['lift_cost: 20'], RMF.replace('[4, 0,', `[${x}, 0,`));
    assert.deepEqual(
      ['1', '2'].map((stop) => poseOf(load(shifted(4.004)).model, stop)[0]),
      [4.002, 4.002],
    );
    assertWarns(shifted(4.5), /over 0.1 m from the first vertex of lift "west"/);
  });

  it('is drawn with its floors apart', async () => {
    const { ground, pointOf } = await networkScene(
      loadMission(join(folderWith(withLift()), 'mission.yaml')).model,
      [],
      1,
    );
    assert.deepEqual(
      ground.headings.map(({ text }) => text),
      ['L1', 'L2'],
    );
    assert.ok(pointOf(2)[0] > pointOf(1)[0] + 4);
  });
});

describe("a tmap2's frames", () => {
  const transformation = { parent: 'map', child: 'topo', translation: { x: 10, y: 0 }, rotation: { z: 1, w: 1 } };
  const farm = (frames, ...lines) => {
    const nodes = frames.map((frame, index) => ({
      node: {
        name: `n${index}`,
        ...frame,
        pose: { position: { x: 1, y: 0 }, orientation: { w: 1 } },
        edges: [{ node: 'n0' }],
      },
    }));
    return {
      'mission.yaml': missionText('file: t.json', 'initial: n0', ...lines),
      't.json': JSON.stringify({ transformation, nodes }),
    };
  };
  const mixed = [{ parent_frame: 'topo' }, { nav_frame: '/map', parent_frame: 'topo' }];

  it("move each node from its own frame into the parent's, or into the one that the mission names", () => {
    const poses = ({ model }) => [model.frame, poseOf(model, 'n0'), poseOf(model, 'n1')];
    assert.deepEqual(poses(load(farm(mixed))), ['map', [10, 1, 1.5707963268], [1, 0, 0]]);
    assert.deepEqual(poses(load(farm(mixed, 'frame: topo'))), ['topo', [1, 0, 0], [0, 9, -1.5707963268]]);
  });

  it('are refused where the file does not relate them', () => {
    assert.match(refusal(farm([...mixed, { nav_frame: 'utm' }])), /node "n2": its frame "utm" differs from "map"/);
    assertWarns(farm([{ parent_frame: 'map' }]), /transformation: it has no effect/);
  });
});

describe('a file in another form', () => {
  it('gives the same model when it is gzipped', () => {
    for (const [format, files] of Object.entries(SAMPLES)) {
      const packed = Object.entries(files).map(([name, content]) => [name, gzipSync(content)]);
      assert.deepEqual(described(load(Object.fromEntries(packed)).model), described(load(files).model), format);
    }
    const { 'mission.yaml': mission, ...parts } = SAMPLES.PRISM;
    const renamed = Object.fromEntries(Object.entries(parts).map(([name, text]) => [`${name}.gz`, gzipSync(text)]));
    const found = load({ 'mission.yaml': mission.replace('.tra', '.tra.gz'), ...renamed });
    assert.deepEqual(described(found.model), described(load(SAMPLES.PRISM).model));
  });

  it('is refused if it unpacks to too much, or is cut short', () => {
    const bomb = Buffer.concat(Array(17).fill(gzipSync(Buffer.alloc(2 ** 24))));
    assert.match(refusal(onMap(bomb), LimitError), /unpacked, it is larger than the limit of 256 MB/);
    assert.match(refusal(onMap(gzipSync(pgm([[254]])).subarray(0, 20))), /gzip file is damaged or cut short/);
  });

  it('is read as JPEG, within the limit on pixels', () => {
    const data = Buffer.from(Array.from({ length: 16 * 8 * 4 }, (_, index) => (index % 64 < 32 ? 255 : 0)));
    const image = jpeg.encode({ data, width: 16, height: 8 }, 95).data;
    assert.equal(load(onMap(image)).model.mdp.stateCount, 64);
    assert.match(refusal(onMap(image.subarray(0, image.length - 30))), /damaged or cut short/);
    image.writeUInt32BE(0xfff0fff0, image.indexOf('ffc0', 0, 'hex') + 5);
    assert.match(refusal(onMap(image), LimitError), /65520 by 65520 pixels/);
  });

  it('names transparency when the start lies in it', () => {
    assert.match(
      refusal(
        onMap(
          png(
            [
              [
                [254, 0],
                [254, 255],
              ],
            ],
            { type: 4 },
          ),
        ),
      ),
      /unknown space.*\n.*1 transparent pixel/,
    );
  });

  it('keeps each reward in its column where Storm leaves a structure unnamed', () => {
    const drn = (names) =>
      `@type: MDP\n@reward_models\n${names}\n@nr_states\n1\n@model\nstate 0 init\naction a [2, 7]\n0 : 1\n`;
    const cost = (names, chosen) =>
      load({ 'mission.yaml': missionText('file: m', `cost: ${chosen}`), m: drn(names) }).model.mdp.choiceCost[0];
    assert.deepEqual([cost(' time ', 'time'), cost(' time ', 'rew0'), cost('time   \t', 'rew1')], [7, 2, 7]);
  });

  it('is refused by its name, as a model and in place of a mission', () => {
    const tar = Buffer.alloc(1024);
    tar.write('index.json');
    tar.write('ustar', 257);
    const kinds = [
      ['m.drn', 'version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n', /Git LFS pointer/],
      ['m.drn', '\n<!DOCTYPE html>\n<html>', /a web page/],
      ['m.bin', gzipSync(tar), /UMB/],
      ['m.umb', Buffer.from('fd377a585a00', 'hex'), /UMB/],
      ['m.drn.xz', Buffer.from('fd377a585a00', 'hex'), /packed with xz/],
      ['m.json', '{"name": "x", "jani-version": 1}', /JANI/],
      ['m.site.ron', '(\n  format_version: "0.1",\n)', /site editor, not a nav graph/],
      ['m.yaml', 'name: x\nlevels: { L1: { drawing: { filename: a.png } } }', /traffic-editor building/],
      ['m.tmap', 'node: \n\tGate\n\twaypoint:\n\t\t0,0,0,0,0,0,1\n', /tmap2/],
    ];
    for (const [name, content, cause] of kinds) {
      assert.match(refusal({ 'mission.yaml': missionText(`file: ${name}`), [name]: content }), cause);
      assert.match(refusal({ 'mission.yaml': content }), name === 'm.umb' ? /xz/ : cause);
    }
  });
});
