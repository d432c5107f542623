import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { formulas, subsetsOf, textOf } from '../support/ltl.js';
import { modelWith, oneHot, taskOn, wordOf } from '../support/tasks.js';

const model = modelWith(oneHot(['a', 'b', 'c']));
const monitorOf = (spec) => new TaskMonitor(taskOn(model, spec));
const after = (monitor, text) =>
  wordOf(text).reduce((progress, letter) => monitor.step(progress, letter), monitor.start);
const DELIVERY = { formula: 'G F a & G (a -> X (!a U b)) & avoid(c)' };

describe('the task monitor', () => {
  it('names the conjunct that broke, and keeps naming it', () => {
    const monitor = monitorOf(DELIVERY);
    const verdicts = ['a.b.a', 'a.a', 'a.ab', 'ac'].map((text) => monitor.broken(after(monitor, text)));
    assert.deepEqual(verdicts, [undefined, 'G (a -> X (!a U b))', 'G (a -> X (!a U b))', 'avoid(c)']);
  });

  it('sees that a conjunct is lost before its last letter is read', () => {
    const monitor = monitorOf({ formula: 'G (a -> X X (G b & F !b))', optimize: 'true' });
    assert.equal(monitor.broken(after(monitor, 'a')), 'G (a -> X X (G b & F !b))');
  });

  it('says what is pending', () => {
    const monitor = monitorOf({ formula: 'patrol(a, b) & sequence(c, b, a)' });
    assert.equal(monitor.describe(after(monitor, 'ac')), 'heading for b; F (b & F a)');
  });

  it('says only once that a loaded robot is heading for the drop-off', () => {
    const monitor = monitorOf({ formula: 'deliver(a, b)' });
    assert.equal(monitor.describe(after(monitor, 'a')), 'heading for b');
  });

  it('gives the same progress in every monitor of a task, whatever each has seen before', () => {
    const [fresh, used] = [monitorOf(DELIVERY), monitorOf(DELIVERY)];
    after(used, 'bca.ab');
    assert.equal(after(fresh, '.a.'), after(used, '.a.'));
    assert.equal(after(fresh, '.a.b'), fresh.start);
  });

  it('reads progress in the format of release 0.1', () => {
    const monitor = monitorOf(DELIVERY);
    const rule = '["fails","a"],["holds","b"],["U",0,1],["false"],["X",2],["|",0,4],["R",3,5]';
    const loaded = `{"version":1,"rest":[null,[${rule},["&",2,6]],null],"round":["0"]}`;
    assert.equal(monitor.describe(loaded), '!a U b');
    assert.equal(monitor.step(loaded, ['b']), monitor.start);
  });

  it('refuses progress that is damaged, newer, or of another task', () => {
    const monitor = monitorOf(DELIVERY);
    const damaged = after(monitor, 'a').replace('"U"', '"Q"');
    for (const progress of ['', 'null', '{"version":1}', damaged, monitorOf({ formula: 'patrol(a, b)' }).start]) {
      assert.throws(() => monitor.step(progress, []), { name: 'InputError', message: /damaged/ });
    }
    assert.throws(() => monitor.broken('{"version":2}'), /newer Rondo/);
  });

  it('meets only finitely many progresses, however long the run', () => {
    const letters = subsetsOf(['a', 'b']);
    for (const formula of fc.sample(formulas(['a', 'b'], 10), { seed: 1, numRuns: 300 })) {
      const monitor = monitorOf({ formula: textOf(formula), optimize: 'true' });
      const seen = new Set([monitor.start]);
      for (const progress of seen) {
        for (const letter of letters) seen.add(monitor.step(progress, letter));
        assert.ok(seen.size < 1000, textOf(formula));
      }
    }
  });
});
