import assert from 'node:assert/strict';
import { obligationNotes, serviceInterval } from '../../dist/report/text/obligations.js';
import { desk, floor, GAMBLE, move, office, planned } from './missions.js';

function notesOn(mission) {
  const { model, task, plan } = planned(mission);
  return obligationNotes(model, task, plan);
}

/** A corridor with `a` at one end and `b` at the other, where the robot cannot stand still. */
function corridor(task) {
  const states = {
    left: { labels: ['a'], actions: { east: move('middle') } },
    middle: { actions: { west: move('left'), east: move('right', 5) } },
    right: { labels: ['b'], actions: { west: move('middle', 5) } },
  };
  return { task, model: { initial: 'left', states } };
}

describe('notes on rare obligations', () => {
  it('are empty when every cycle serves the whole task', () => {
    assert.deepEqual(notesOn(office()), []);
    assert.deepEqual(notesOn(GAMBLE), []);
    assert.equal(serviceInterval(planned(office()).plan), 0);
  });

  it('name the obligation, the interval and the price', () => {
    const [note] = notesOn(desk({ service_every: 19 }));
    assert.equal(
      note,
      '"G F charge" is served once in every 19 cycles. ' +
        'Each detour costs 19 extra, which adds 1 (100%) to the cost per cycle.',
    );
  });

  it('point to service_every when the tolerance chose the interval', () => {
    assert.match(notesOn(desk())[0], /once after every 1,899 cycles.* adds 0\.01 \(1%\).*set service_every/);
  });

  it('say that the interval grows when the tolerance is 0', () => {
    assert.match(notesOn(desk({ tolerance: 0 }))[0], /"G F charge" is served ever more rarely/);
  });

  it('leave out an obligation that the everyday cycle serves', () => {
    const mission = office();
    mission.task = { formula: `${mission.task.formula} & G F charge`, optimize: 'pickup' };
    mission.model.states.desk.actions.dock = move('plug', 30);
    mission.model.states.plug = { labels: ['charge'], actions: { home: move('dock') } };
    const notes = notesOn(mission);
    assert.equal(notes.length, 1);
    assert.match(notes[0], /^"G F charge" is served once/);
  });

  it('offer a round to a robot that sits still', () => {
    assert.match(notesOn(desk())[1], /sits at work.*"optimize: round\(work, charge\)".*"patrol\(work, charge\)"/);
  });

  it('offer a round to a robot that dithers, and both cures work', () => {
    const [, advice] = notesOn(corridor({ formula: 'G F a & G F b', optimize: 'a' }));
    assert.match(advice, /only steps in and out of a/);
    const [, optimize, formula] = advice.match(/"optimize: (.*?)".*"(patrol.*?)"/);
    for (const task of [{ formula: 'G F a & G F b', optimize }, { formula }]) {
      assert.deepEqual(notesOn(corridor(task)), []);
      assert.ok(Math.abs(planned(corridor(task)).plan.acpc - 12) < 1e-6);
    }
  });

  it('find the place that a response waits for', () => {
    assert.match(notesOn(corridor({ formula: 'G F a & G (a -> F b)' })).at(-1), /round\(a, b\)/);
  });

  it('name one place of a disjunction that is optimised', () => {
    assert.match(notesOn(corridor({ formula: 'G F a & G F b', optimize: 'a | b' })).at(-1), /round\(a, b\)/);
  });

  it('tell of an optimal plan that leaves an obligation to chance', () => {
    const mission = desk();
    mission.model.states.desk.actions = { stay: move({ desk: 0.999, plug: 0.001 }) };
    assert.equal(planned(mission).plan.status, 'optimal');
    const [note, advice] = notesOn(mission);
    const [, cycles] = note.match(
      /^"G F charge" is served only when chance takes the robot there: about once in ([\d,]+)/,
    );
    assert.ok(Math.abs(Number(cycles.replace(',', '')) - 1000) < 300);
    assert.match(advice, /round\(work, charge\)/);
  });

  it('offer a round on a slippery map, where the robot stays inside a region', () => {
    const labels = { a: { box: [0, 0, 4, 4] }, b: { box: [16, 0, 20, 4] } };
    const notes = notesOn(
      floor(20, 4, () => false, { slip: 0.2, labels }, { formula: 'G F a & G F b', optimize: 'a' }),
    );
    assert.match(notes[0], /^"G F b" is served/);
    assert.match(notes[1], /round\(a, b\)/);
  });
});
