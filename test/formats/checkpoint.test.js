import assert from 'node:assert/strict';
import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { checkpointFile } from '../../dist/formats/stored/checkpoint.js';
import { readCounts, writeCounts } from '../../dist/formats/stored/counts.js';
import { overviewBody } from '../../dist/ros/messages/overview-message.js';
import { addCount } from '../../dist/supervisor/learning.js';
import { InputError } from '../../dist/util/errors.js';
import { defaultLearner } from '../supervisor/learning-trial.js';
import { loaded, planned } from '../supervisor/rig.js';
import { SiteRig } from '../supervisor/site-rig.js';
import { folderWith } from '../support/cli.js';
import { OFFICE, ring, twoRoads } from '../support/storeroom.js';

const fixture = (kind) => fileURLToPath(new URL(`fixtures/${kind}-version-1.json`, import.meta.url));

const withCall = (model) => (model.variables.call = { initial: false, rises: 100 });

describe('checkpoint files', () => {
  let folder, file, checkpoints;
  beforeEach(() => {
    folder = folderWith();
    file = join(folder, 'checkpoint.json');
    checkpoints = checkpointFile(file);
  });

  it('of version 1 resume their mission', () => {
    writeFileSync(file, readFileSync(fixture('checkpoint')));
    const rig = planned({ checkpoints }).report('shelf', 3).plan();
    assert.deepEqual(rig.order, { step: 4, state: 'shelf', action: 'short', cost: 1 });
  });

  it('of version 1 resume a pause, and a detour that is due', () => {
    writeFileSync(file, readFileSync(fixture('checkpoint-counter')));
    const task = { formula: 'G F work & G F charge', optimize: 'work', serviceEvery: 4 };
    const rig = planned({ checkpoints }, OFFICE, task).report('desk', 4).plan();
    assert.equal(rig.status.phase, 'paused');
    assert.deepEqual(rig.command('resume').order, { step: 5, state: 'desk', action: 'go', cost: 10 });
  });

  it('of version 1 resume a job, a load, a call and a battery', () => {
    writeFileSync(file, readFileSync(fixture('checkpoint-site')));
    const rig = new SiteRig('battery', withCall, { checkpoints });
    const { goal, step } = rig.supervisor.snapshot.ledger.job;
    assert.deepEqual(rig.values, { load: 1, call: 1, battery: 0.6 });
    rig.supervisor.reportJob({ goal, step, news: 'succeeded', reason: '' });
    assert.deepEqual([rig.wait(3).order.state, rig.order.action, rig.values.load], ['ward/drop', 'back', 0]);
  });

  it('of version 1 resume closures, a blocked way and an errand', () => {
    writeFileSync(file, readFileSync(fixture('checkpoint-steering')));
    const rig = planned({ checkpoints }, ring(), { formula: 'patrol(a, b)' }).report('a').plan();
    const { closures, errand } = overviewBody(rig.supervisor.snapshot);
    assert.deepEqual(
      [closures.map(({ what }) => what), errand],
      [['pond', 'c shed', 'box 40 40 60 60', 'a b'], 'c wait'],
    );
    assert.equal(rig.actions(4), 'f e d c');
  });

  it('are refused as corrupt wherever they are cut short or a byte is changed', () => {
    loaded({ checkpoints });
    const whole = readFileSync(file);
    const saved = checkpoints.load();
    for (let index = 0; index < whole.length - 1; index++) {
      for (const bytes of [whole.subarray(0, index), Buffer.from(whole).fill(whole[index] ^ 1, index, index + 1)]) {
        writeFileSync(file, bytes);
        assert.throws(checkpoints.load, InputError);
      }
    }
    writeFileSync(file, `\uFEFF${JSON.stringify(JSON.parse(whole), null, 2).replaceAll('\n', '\r\n')}`);
    assert.ok(isDeepStrictEqual(checkpoints.load(), saved), 'an editor may save the file in its own way');
  });

  it('of a newer version are refused as such', () => {
    writeFileSync(file, '{"format": "rondo-checkpoint", "version": 2}');
    assert.throws(checkpoints.load, /version 2 .* newer Rondo/);
  });

  it('are written through a link, and leave no other file behind', () => {
    symlinkSync('real.json', file);
    loaded({ checkpoints });
    assert.ok(lstatSync(file).isSymbolicLink());
    assert.deepEqual(readdirSync(folder).sort(), ['checkpoint.json', 'real.json']);
  });

  it('never replace a folder, and name a folder that is missing', () => {
    const rig = planned({ checkpoints: checkpointFile(folder) }).command('restart');
    assert.match(rig.status.message, /not a regular file[^]*Nothing was restarted/);
    const absent = planned({ checkpoints: checkpointFile(join(folder, 'absent/file')) }).report('dock');
    assert.match(absent.status.message, /its folder does not exist/);
  });
});

describe('files of learnt counts', () => {
  it('of version 1 steer the first plan', () => {
    const counts = readCounts(fixture('counts'));
    assert.deepEqual(Object.fromEntries(counts.get('lane').get('on')), { home: 300, lane: 700 });
    const rig = planned({ learner: defaultLearner(counts) }, twoRoads(0.9, 0.9), { formula: 'G F home' });
    assert.equal(rig.report('home').order.action, 'slow');
  });

  it('keep any names, and are not taken for a checkpoint', () => {
    const file = join(folderWith(), 'counts');
    const counts = readCounts(file);
    addCount(counts, '__proto__', '007', 'Küche\t"1"', 3);
    writeCounts(file, counts);
    assert.deepEqual(readCounts(file), counts);
    assert.throws(checkpointFile(file).load, /"rondo-checkpoint"/);
  });
});
