import assert from 'node:assert/strict';
import { isOutOfMemory, InputError } from '../../dist/util/errors.js';
import { folderWith, rondo } from '../support/cli.js';
import { floorMission } from '../support/open-floor.js';

/** Plans a map that is large enough to be watched. `fault` is code that runs when the answer is about to be printed. */
function planWith(fault, { before = '', flags = '' } = {}) {
  const preload = `
    if (require('node:worker_threads').isMainThread) {
      ${before};
      const { write } = process.stdout;
      process.stdout.write = function (text) {
        if (text.includes('"status"')) { ${fault}; }
        return write.call(this, text);
      };
    }`;
  const cwd = folderWith({ ...floorMission(200, { formula: 'G F home' }), 'preload.cjs': preload });
  const env = { ...process.env, NODE_OPTIONS: `--require ./preload.cjs ${flags}` };
  return rondo(['plan', 'mission.yaml', '--json'], { cwd, env, timeout: 60_000 });
}

function assertRefused({ status, stdout, stderr }, cause) {
  assert.equal(status, 2, stderr);
  assert.match(stderr, /^Rondo ran out of memory: [^\n]*Use a coarser model[^\n]*\n$/);
  assert.match(stderr, cause);
  assert.deepEqual(JSON.parse(stdout), { error: stderr.trim() });
}

/** Code that keeps the main thread busy, as planning does, while the watchdog starts. */
const busy = (milliseconds) => `for (const end = Date.now() + ${milliseconds}; Date.now() < end; );`;

describe('a command that runs out of memory', () => {
  it('refuses when an array cannot be allocated', () => {
    assertRefused(planWith('new SharedArrayBuffer(2 ** 52)'), /could get no more/);
  });

  it('refuses when the heap is full', () => {
    const fill = `for (const kept = []; ; ) { kept.push(new Array(50_000).fill(0.5)); ${busy(10)} }`;
    assertRefused(planWith(fill, { flags: '--max-old-space-size=50' }), /heap reached its limit.*max-old-space-size/);
  });

  it('refuses when its container is full', () => {
    const before = 'process.constrainedMemory = () => 2 ** 25';
    assertRefused(planWith('for (;;)', { before }), /container has almost none left/);
  });

  it('answers as usual if the heap was watched, but was enough', () => {
    const { status, stdout, stderr } = planWith(busy(300), { flags: '--max-old-space-size=50' });
    assert.deepEqual([status, stderr, JSON.parse(stdout).status], [0, '', 'optimal']);
  });

  it('is told from bad input and from other faults', () => {
    assert.throws(() => 'x'.repeat(2 ** 30), isOutOfMemory);
    assert.equal(isOutOfMemory(new InputError('there is no label "out of memory".')), false);
    assert.equal(isOutOfMemory(new RangeError('Invalid array length')), false);
  });
});
