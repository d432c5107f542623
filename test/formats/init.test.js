import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { readMission } from '../../dist/formats/mission/mission.js';
import { starterMission } from '../../dist/formats/starter/starter.js';
import { readTask } from '../../dist/formats/task.js';
import { planTask } from '../../dist/planner/planner.js';
import { folderWith, rondo, ROOT } from '../support/cli.js';
import { floorFiles } from '../support/floors.js';
import { DRN, GEOJSON, geoJson, KTH, SAMPLES } from '../support/format-samples.js';

function planOf(file) {
  const { model, task } = readMission(file);
  return planTask(model, readTask(task, model));
}

/** The starter for one of the files, once `edit` has had it. It must plan. */
function starterFor(files, name, edit = (text) => text) {
  const folder = folderWith(files);
  const starter = starterMission(join(folder, name), folder);
  writeFileSync(join(folder, 'starter.yaml'), edit(starter.text));
  assert.equal(planOf(join(folder, 'starter.yaml')).probability, 1, starter.text);
  return starter;
}

describe('a starter mission', () => {
  for (const [format, files] of Object.entries(SAMPLES).slice(1)) {
    it(`plans as it stands for ${format}`, () => assert.match(starterFor(files, Object.keys(files)[1]).text, /^# /));
  }

  it('plans too with the delivery that its comments offer', () => {
    const edit = (text) =>
      text.replace(/ {2}formula: patrol.*\n/, '').replace(/# (formula|jobs| {2}pickup| {2}dropoff|speed):/g, '$1:');
    assert.match(starterFor({ graph: GEOJSON }, 'graph', edit).text, /# formula: deliver/);
  });

  it('is a roadmap on explored floor indoors, whatever lies round the building', () => {
    const building = [
      { box: [2, 2, 8, 2.2] },
      { box: [2, 5.8, 8, 6] },
      { box: [2, 2, 2.2, 6] },
      { box: [7.8, 2, 8, 6] },
    ];
    const floors = [
      { walls: building },
      {
        unexplored: [
          [0, 0, 2, 8],
          [8, 0, 10, 8],
          [0, 0, 10, 2],
          [0, 6, 10, 8],
        ].map((box) => ({ box })),
      },
    ];
    for (const floor of floors) {
      const { text } = starterFor(floorFiles({ size: [10, 8], ...floor }), 'map.yaml', (starter) =>
        starter.replace(/# (speed:|zones:| {2}- )/g, '$1'),
      );
      const { roadmap, initial, labels } = parse(text).model;
      const [a, b] = Object.values(labels).map(({ point }) => point);
      assert.ok(roadmap && Math.hypot(a[0] - b[0], a[1] - b[1]) > 2, text);
      for (const [x, y] of [initial, a, b]) assert.ok(Math.abs(x - 5) < 2.5 && Math.abs(y - 4) < 1.5, text);
    }
  });

  it('starts where the robot can keep going, and quotes awkward names', () => {
    const nodes = [
      [{ id: 0 }, [0, 0]],
      [{ id: 1, name: 'a: [b] #c' }, [1, 0]],
      [{ id: 2, name: '"\\' }, [2, 0]],
    ];
    assert.match(
      starterFor(
        {
          'my graph #1': geoJson(nodes, [
            [0, 1],
            [1, 2],
            [2, 1],
          ]),
        },
        'my graph #1',
      ).text,
      /initial: "a: \[b\] #c"/,
    );
  });

  it('takes over a KTH task, given either of the two files', () => {
    for (const name of ['ts.yaml', 'task.yaml'])
      assert.match(starterFor(SAMPLES.KTH, name).text, /optimize: "round\(full, empty\)"/);
  });

  it('says so if a KTH task cannot be met, and proposes another', () => {
    const { warnings } = starterFor({ 'ts.yaml': KTH, 'task.yaml': 'hard_task: "([]<> full) && ([] !r1)"' }, 'ts.yaml');
    assert.match(warnings[0], /does not use the task in .*task\.yaml: it cannot be met/);
  });

  it('passes over rewards that are no costs, and loops at dead ends if nothing else goes on for ever', () => {
    assert.match(starterFor({ model: DRN.replace('0.5', '-0.5') }, 'model').text, /cost: energy/);
    assert.match(starterFor({ 'm.tra': '2 1 1\n0 0 1 1\n' }, 'm.tra').text, /dead_ends: loop/);
  });
});

describe('rondo init', () => {
  it('prints the mission, or writes a new file whose paths lead from its own folder', () => {
    const cwd = folderWith({ 'maps/graph.geojson': GEOJSON });
    mkdirSync(join(cwd, 'missions'));
    assert.match(rondo(['init', 'maps/graph.geojson'], { cwd }).stdout, /file: maps\/graph\.geojson/);
    assert.equal(rondo(['init', 'maps/graph.geojson', '--output', 'missions/m.yaml'], { cwd }).status, 0);
    assert.equal(planOf(join(cwd, 'missions/m.yaml')).probability, 1);
  });

  it('never overwrites a file', () => {
    const cwd = folderWith({ graph: GEOJSON, 'm.yaml': 'mine' });
    const { status, stderr } = rondo(['init', 'graph', '-o', 'm.yaml'], { cwd });
    assert.deepEqual([status, readFileSync(join(cwd, 'm.yaml'), 'utf8')], [2, 'mine']);
    assert.match(stderr, /exists already/);
  });

  it('exits with 2 and the cause, and no stack trace, for a file that is no model', () => {
    const cwd = folderWith({
      ...SAMPLES.PNG,
      'notes.txt': 'Buy milk.\n',
      'one-way': geoJson(
        [
          [{ id: 0 }, [0, 0]],
          [{ id: 1 }, [1, 0]],
        ],
        [[0, 1]],
      ),
    });
    const causes = {
      'map.png': /Name the map's YAML/,
      'notes.txt': /not a model that Rondo reads/,
      'mission.yaml': /a mission already/,
      'one-way': /dead end/,
      absent: /no such file/,
    };
    for (const [file, cause] of Object.entries(causes)) {
      const { status, stdout, stderr } = rondo(['init', file], { cwd });
      assert.deepEqual([status, stdout, stderr.trimEnd().split('\n').length], [2, '', 1], stderr);
      assert.match(stderr, cause);
    }
  });
});

describe('the example missions', () => {
  for (const [name, status] of Object.entries({ delivery: 'optimal', patrol: 'optimal', recharge: 'near_optimal' })) {
    it(`include ${name}, whose plan is ${status}`, () => {
      const file = join(ROOT, 'config', `${name}.yaml`);
      assert.deepEqual([planOf(file).status, readMission(file).warnings], [status, []]);
    });
  }
});
