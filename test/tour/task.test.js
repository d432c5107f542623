import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { planMission } from '../../dist/index.js';
import { folderWith, rondo } from '../support/cli.js';
import { modelOfCosts, planned } from '../support/tours.js';
import { MemoryStore, Rig } from '../supervisor/rig.js';

const NAMES = ['a', 'b', 'c', 'd'];

/** Moves along the ring cost 1 and all others 5. No move leads to a place in `closed`. */
function site(ring, closed = '') {
  const isAlong = (from, to) => (ring + ring[0]).includes(NAMES[from] + NAMES[to]);
  return modelOfCosts(NAMES, (from, to) => (closed.includes(NAMES[to]) ? undefined : isAlong(from, to) ? 1 : 5));
}

describe('a tour', () => {
  it('is a pattern or an optimize, and keeps its round under per', () => {
    const formula = 'tour(a, b, c, d)';
    for (const task of [{ formula }, { optimize: formula }, { formula, per: 'time' }]) {
      const { tour, task: ordered, warnings } = planned({ task, model: site('acbd') });
      assert.deepEqual(tour, { order: ['a', 'c', 'b', 'd'], proven: true, gap: 0 });
      assert.equal(ordered.optimize, 'round(a, c, b, d)');
      assert.deepEqual(warnings, []);
    }
  });

  it("is verified in the policy's own order, or in the best if the file names none", () => {
    const mission = (ring) => JSON.stringify({ task: { formula: 'tour(a, b, c, d)' }, model: site(ring) });
    const cwd = folderWith({ 'old.yaml': mission('adcb'), 'new.yaml': mission('acbd') });
    const verified = (name) => JSON.parse(rondo(['verify', name, 'policy.json', '--json'], { cwd }).stdout).acpc;
    rondo(['plan', 'old.yaml', '--policy', 'policy.json'], { cwd });
    // Of the old ring's moves, only that from c to b lies along the new one.
    assert.deepEqual([verified('old.yaml'), verified('new.yaml')], [4, 16]);
    const file = join(cwd, 'policy.json');
    writeFileSync(file, JSON.stringify({ ...JSON.parse(readFileSync(file, 'utf8')), planned: undefined }));
    assert.equal(verified('old.yaml'), 4);
  });

  it('refuses what it cannot order, with the cure', () => {
    const plan = (task) => planned({ task, model: site('abcd') });
    assert.throws(() => plan({ formula: 'tour(a, b, a)' }), /has this site already/);
    assert.throws(() => plan({ formula: 'tour(a, X b)' }), /without temporal operators/);
    assert.throws(() => plan({ formula: 'tour(a, b) | G F c' }), /only be joined.*write patrol/);
    assert.throws(() => plan({ formula: 'tour(a, b) & tour(c, d)' }), /set "optimize" to tour\(a, b, c, d\)/);
    assert.throws(() => plan({ formula: `tour(${Array(501).fill('a')})` }), /at most 500 sites/);
    assert.match(plan({ formula: 'tour(a, b, c)', optimize: 'd' }).warnings[0], /gets no order/);
  });

  it('is explained like a patrol if it cannot be met', () => {
    const { diagnosis, tour } = planned({ task: { formula: 'tour(a, b, c) & avoid(c)' }, model: site('abcd') });
    assert.deepEqual([diagnosis.conflict, tour], [['tour(a, b, c)', 'avoid(c)'], undefined]);
  });
});

describe('skip_unreachable', () => {
  const plan = (task, model) => planMission({ task: { ...task, skip_unreachable: true }, model }).result;

  it('leaves out a site of a patrol, round or tour, and names it', () => {
    const calls = { patrol: 'formula', tour: 'formula', round: 'optimize', round_any_order: 'optimize' };
    for (const [name, key] of Object.entries(calls)) {
      const { acpc, warnings } = plan({ [key]: `${name}(a, b, c, d)` }, site('abcd', 'c'));
      assert.ok(name === 'round_any_order' ? acpc <= 7 : acpc === 7, name);
      assert.match(warnings.join(), /^The site c is left out/);
    }
  });

  it('counts a site as unreachable if the task forbids it, or if there is no way back', () => {
    assert.equal(plan({ formula: 'patrol(a, b, c) & avoid(c)' }, site('abcd')).optimize, 'round(a, b)');
    const trap = modelOfCosts(NAMES, (from) => (from === 2 ? undefined : 1));
    assert.equal(plan({ formula: 'tour(a, b, c, d)' }, trap).optimize, 'round(a, b, d)');
  });

  it('drops no other demand, and not every site', () => {
    for (const formula of ['patrol(a, b) & G F c', 'patrol(a, b, c) & visit(c)', 'patrol(c, d)']) {
      assert.equal(plan({ formula }, site('abcd', 'cd')).status, 'infeasible', formula);
    }
    assert.match(plan({ formula: 'deliver(a, b)' }, site('abcd')).warnings[0], /skip_unreachable has no effect/);
  });
});

describe('a tour in the node', () => {
  const task = { formula: 'tour(a, b, c, d)', skipUnreachable: true };
  const started = (model, ports) => new Rig(ports).model(model).task(task).plan();

  /** Obeys orders, and returns the places that they led to. */
  function drive(rig, steps) {
    const step = () => {
      const [place] = NAMES.filter((name) => rig.order.action === `to_${name}`);
      rig.walk(place).plan();
      return place;
    };
    return Array.from({ length: steps }, step).join('');
  }

  it('finishes its round when a new model changes the order', () => {
    const rig = started(site('abcd')).report('a');
    assert.equal(drive(rig, 1), 'b');
    rig.model(site('abdc')).plan();
    // The move to c is under way, but d now comes first.
    assert.deepEqual([drive(rig, 5), Number(rig.status.cycles)], ['cabdc', 1]);
    assert.deepEqual([drive(rig, 4), Number(rig.status.cycles)], ['abdc', 2]);
  });

  it('does not go back for sites that it has seen, after a restart in another order', () => {
    const checkpoints = new MemoryStore();
    assert.equal(drive(started(site('acbd'), { checkpoints }).report('a'), 2), 'cb');
    const rig = started(site('abdc'), { checkpoints }).report('b');
    assert.deepEqual([drive(rig, 1), Number(rig.status.cycles)], ['d', 1]);
    assert.deepEqual([drive(rig, 5), Number(rig.status.cycles)], ['cabdc', 2]);
  });

  it('keeps its order while no other is better', () => {
    const rig = started(site('adcb')).report('a');
    rig.model(modelOfCosts(NAMES, () => 1)).plan();
    assert.equal(drive(rig, 4), 'dcba');
  });

  it('leaves a site out until a model leads there again', () => {
    const rig = started(site('abcd')).report('a');
    assert.equal(drive(rig, 2), 'bc');
    rig.model(site('abcd', 'd')).plan();
    assert.equal(drive(rig, 4), 'abca');
    rig.model(site('abcd')).plan();
    assert.equal(drive(rig, 4), 'bcda');
  });

  it('sees the robot enter a place that the task forbids by name', () => {
    const rig = new Rig().model(site('abcd')).task({ formula: 'tour(a, b, c) & avoid(d)' }).plan().report('a');
    assert.equal(rig.walk('d').status.phase, 'violated');
  });
});
