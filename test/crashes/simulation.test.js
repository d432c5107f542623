import assert from 'node:assert/strict';
import { Scene } from './scene.js';

const SEEDS = [1, 2, 3, 4, 5];
const FAULTS = 10_000;

describe('a planner, a driver and a job server in a simulation', function () {
  this.timeout(1_200_000);

  it(`do each job once, and stand still when told, through ${FAULTS} faults [slow]`, () => {
    for (const seed of SEEDS) {
      const scene = new Scene(seed).suffer(FAULTS / SEEDS.length);
      assert.ok(scene.recover(120) > 10, `seed ${seed}: the mission stalled`);
      assert.deepEqual(scene.offences, [], `seed ${seed}`);
      assert.ok(scene.jobLog.length > 100);
      for (const [kind, count] of Object.entries({ ...scene.faults, ...scene.commands })) assert.ok(count > 0, kind);
    }
  });

  it('are caught if the driver repeats a job whose end it does not know', () => {
    const scene = new Scene(1, { repeatable_jobs: 'pickup, dropoff' }).suffer(1500);
    assert.match(scene.offences.join(), /twice in a row/);
  });

  for (const [field, offence] of [
    ['job', /twice in a row/],
    ['paused', /moved after pause/],
    ['cancelled', /moved after cancel/],
  ]) {
    it(`are caught if the checkpoint loses "${field}"`, () => {
      const scene = new Scene(1);
      const load = scene.disk.load.bind(scene.disk);
      scene.disk.load = () => load() && { ...load(), [field]: undefined };
      assert.match(scene.suffer(1500).offences.join(), offence);
    });
  }
});
