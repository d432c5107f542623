import assert from 'node:assert/strict';
import { Throttle } from '../../dist/util/throttle.js';

describe('Throttle', () => {
  it('passes a burst at once, and of the rest only the newest, later', () => {
    let time = 0;
    const done = [];
    const throttle = new Throttle({ perSecond: 2, burst: 2 }, () => time);
    const kept = [1, 2, 3, 4, 5].map((number) => throttle.offer(() => done.push(number)));
    assert.deepEqual(
      [kept, done],
      [
        [true, true, true, false, false],
        [1, 2],
      ],
    );
    for (time of [0.4, 0.5, 9]) throttle.flush();
    assert.deepEqual(done, [1, 2, 5]);
  });
});
