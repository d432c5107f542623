import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readKeptModel, writeKeptModel } from '../../dist/formats/stored/kept-model.js';
import { readTask } from '../../dist/formats/task.js';
import { planTask } from '../../dist/planner/planner.js';
import { readStartingMission } from '../../dist/ros/nodes/planner/worker/starting-mission.js';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';
import { InputError } from '../../dist/util/errors.js';
import { folderWith } from '../support/cli.js';
import { DELIVERY, DELIVERY_COST } from '../support/storeroom.js';

const fixture = (version) => fileURLToPath(new URL(`fixtures/model-version-${version}.bin`, import.meta.url));

function costOnKept(version, task) {
  const { model, restored, problem } = readStartingMission({ missionFile: '', modelFile: fixture(version) });
  assert.deepEqual({ restored, problem }, { restored: true, problem: undefined });
  return planTask(model, readTask({ ...TASK_DEFAULTS, ...task }, model)).acpc;
}

describe('the file of a kept model', () => {
  it('of version 1 brings back an Mdp message', () => {
    assert.ok(Math.abs(costOnKept(1, DELIVERY) - DELIVERY_COST) < 1e-6);
  });

  it('of version 2 brings back a mission with its graph and its variables', () => {
    // 5 m each way at 0.5 m/s, for two pickups of 3 s and two drop-offs of 1 s.
    assert.ok(Math.abs(costOnKept(2, { optimize: 'drop' }) - 14) < 1e-6);
  });

  it('is written in the oldest version that holds the message', () => {
    const file = join(folderWith(), 'kept');
    for (const version of [1, 2]) {
      const kept = { ...readKeptModel(fixture(version)), mission: 'digest' };
      writeKeptModel(file, kept);
      assert.equal(JSON.parse(readFileSync(file, 'latin1').split('\n')[0]).version, version);
      assert.deepEqual(readKeptModel(file), kept);
    }
  });

  it('is refused if it is cut short, damaged or from a newer Rondo', () => {
    const [file, whole] = [join(folderWith(), 'kept'), readFileSync(fixture(2))];
    for (let index = whole.indexOf('\n'); index < whole.length; index += 7) {
      for (const bytes of [whole.subarray(0, index), Buffer.from(whole).fill(whole[index] ^ 1, index, index + 1)]) {
        writeFileSync(file, bytes);
        assert.throws(() => readKeptModel(file), InputError);
      }
    }
    writeFileSync(file, whole.toString('latin1').replace('"version":2', '"version":3'), 'latin1');
    assert.match(readStartingMission({ missionFile: '', modelFile: file }).problem, /from a newer Rondo/);
  });
});
