import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { checkpointFile } from '../../dist/formats/stored/checkpoint.js';
import { buildAutomaton } from '../../dist/task/automaton.js';
import { carriedOver, sameGoal } from '../../dist/task/carry-over.js';
import { TaskMonitor } from '../../dist/task/monitor.js';
import { MemoryStore, planned } from '../supervisor/rig.js';
import { folderWith, ROOT } from '../support/cli.js';
import { storeroom } from '../support/storeroom.js';
import { acceptsLasso, modelWith, oneHot, taskOn } from '../support/tasks.js';

const RULE = 'G (pickup -> X (!pickup U dropoff))';
const MODEL = storeroom((states) => (states.cellar.labels = ['damp']));
const WORDINGS = [
  `G F pickup & ${RULE} & avoid(hazard) & avoid(damp)`,
  `G F pickup & ${RULE} & avoid(hazard, damp)`,
  `avoid(damp, hazard) & ${RULE} & patrol(pickup)`,
].map((formula) => ({ formula, optimize: 'pickup' }));

describe('a task that is worded anew', () => {
  const loaded = (task, ports) => planned(ports, MODEL, task).report('dock').walk('shelf', 'picked');

  for (const [before, after] of WORDINGS.flatMap((first) => WORDINGS.map((second) => [first, second]))) {
    it(`still delivers first, from "${before.formula}" to "${after.formula}"`, () => {
      const checkpoints = new MemoryStore();
      loaded(before, { checkpoints });
      const revived = planned({ checkpoints }, MODEL, after).report('picked', 2).plan();
      for (const rig of [revived, loaded(before).task(after).plan()]) {
        assert.deepEqual([rig.walk('shelf').plan().order.action, rig.status.steps], ['short', 3n]);
        assert.match(rig.walk('picked').status.conjunct, /U dropoff/);
      }
    });
  }

  it('is not broken by what another conjunct had left', () => {
    const task = (formula) => ({ formula, optimize: 'dropoff' });
    const rig = planned({}, MODEL, task('visit(pickup, dropoff) & G F dropoff & avoid(hazard)')).report('shelf');
    rig.walk('picked').task(task('F pickup & F dropoff & (G F dropoff & G !hazard)')).plan();
    assert.deepEqual([rig.status.phase, rig.status.remaining], ['executing', 'F dropoff']);
  });

  it('resumes a checkpoint of version 1', () => {
    const file = join(folderWith(), 'checkpoint.json');
    writeFileSync(file, readFileSync(join(ROOT, 'test/formats/fixtures/checkpoint-version-1.json')));
    const task = { formula: `avoid(hazard) & ${RULE} & G F pickup`, optimize: 'pickup' };
    const rig = planned({ checkpoints: checkpointFile(file) }, storeroom(), task)
      .report('shelf', 3)
      .plan();
    assert.deepEqual([rig.order.step, rig.order.action], [4, 'short']);
  });

  it('leaves the same to be done after any run', () => {
    const letters = oneHot(['a', 'b', 'c', 'd']);
    const model = modelWith(letters);
    const tasks = [
      'deliver(a, b) & visit(c, a & X b) & avoid(c & X d, d & X d)',
      'avoid(d & X d) & F (a & X b) & respond(a, b) & patrol(a) & F c & avoid(c & X d)',
      'visit(a & X b, c) & G !(d & X d) & deliver(a, b) & G !(c & X d) & G F a',
    ].map((formula) => taskOn(model, { formula, optimize: 'a' }));
    const [task, word] = [
      fc.constantFrom(...tasks),
      (minLength) => fc.array(fc.constantFrom(...letters), { minLength, maxLength: 5 }),
    ];
    const seen = new Set();
    const property = fc.property(task, task, word(0), word(0), word(1), (from, to, past, stem, loop) => {
      const after = (own) => {
        const monitor = new TaskMonitor(own);
        return past.reduce((progress, letter) => monitor.step(progress, letter), monitor.start);
      };
      const verdict = (progress) => {
        const { automaton, resumed } = buildAutomaton(to, model, progress);
        return [acceptsLasso(automaton, { stem, loop }, resumed), new TaskMonitor(to).broken(progress) !== undefined];
      };
      assert.ok(sameGoal(from, to));
      assert.deepEqual(verdict(carriedOver(after(from), from, to)), verdict(after(to)));
      seen.add(verdict(after(to)).join());
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
    assert.equal(seen.size, 3);
  });
});
