import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { readAndPack, unpackMission } from '../../dist/formats/mission/packed.js';
import { fitsMdpMessage, fitsTaskMessage, missionFromMessage } from '../../dist/ros/messages/mission-message.js';
import { folderWith } from '../support/cli.js';
import { floorFiles, roadmapFiles } from '../support/floors.js';
import { INLINE, SAMPLES } from '../support/format-samples.js';

const read = (files) => readAndPack(join(folderWith(files), 'mission.yaml'));

describe('a packed mission', () => {
  for (const [format, files] of Object.entries({ ...SAMPLES, roadmap: roadmapFiles() })) {
    it(`reads the same once its files are gone: ${format}`, () => {
      const folder = folderWith(files);
      const { model, task, warnings, packed } = readAndPack(join(folder, 'mission.yaml'));
      rmSync(folder, { recursive: true });
      assert.deepEqual(unpackMission(missionFromMessage(packed)), { model, task, warnings });
    });
  }

  it('holds only the files that the mission names', () => {
    const { files } = read({ ...roadmapFiles(), 'notes.txt': 'private' }).packed;
    assert.deepEqual(files.map(({ path }) => path.split('/').at(-1)).sort(), ['map.pgm', 'map.yaml']);
  });

  it('opens no file that it does not hold, though the disk has it', () => {
    const folder = folderWith({ ...floorFiles(), 'task.hoa': 'HOA: v1' });
    const map = (image) => Buffer.from(floorFiles()['map.yaml'].replace('map.pgm', image));
    const cases = [
      ['{ task: { formula: G F a }, model: { file: map.yaml } }', []],
      [`{ task: { formula: G F a }, model: { file: ${folder}/map.yaml } }`, []],
      ['{ task: { formula: G F a }, model: { file: m.yaml } }', [{ path: `${folder}/m.yaml`, data: map('map.pgm') }]],
      [INLINE.replace(/formula.*/, 'automaton: task.hoa'), []],
    ];
    for (const [text, files] of cases) {
      const name = join(folder, 'mission.yaml');
      assert.throws(() => unpackMission({ name, text, files }), /there is no file .* Send it in the "files"/, text);
    }
  });

  it('is refused with two files of one path, or too many files', () => {
    const file = (path) => ({ path, data: new Uint8Array() });
    const message = (files) => ({ name: '', text: INLINE, files });
    assert.throws(() => unpackMission(missionFromMessage(message([file('a'), file('./a')]))), /two files of this path/);
    assert.throws(() => missionFromMessage(message(Array(1001).fill(file('a')))), /more than 1000 files/);
  });

  it('is needed for routes, durations, per and skip_unreachable, and for nothing else', () => {
    const fits = (files) => {
      const { model, task } = read(files);
      return [fitsMdpMessage(model), fitsTaskMessage(task)];
    };
    const inline = (old, text) => fits({ 'mission.yaml': INLINE.replace(old, text) });
    assert.deepEqual(inline('', ''), [true, true]);
    assert.deepEqual(fits(SAMPLES.PNG), [true, true]);
    assert.deepEqual(fits(roadmapFiles()), [false, true]);
    assert.deepEqual(inline('cost: 9', 'cost: 9, time: 2'), [false, true]);
    assert.deepEqual(inline('tolerance: 0.05', 'per: time'), [true, false]);
    assert.deepEqual(inline('tolerance: 0.05', 'skip_unreachable: true'), [true, false]);
  });
});
