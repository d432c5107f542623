import assert from 'node:assert/strict';
import { parseCommand } from '../../dist/supervisor/commands.js';
import { overviewBody } from '../../dist/ros/messages/overview-message.js';
import { defaultMemoryLimit } from '../../dist/ros/nodes/planner/worker/memory.js';
import { WorkerThread } from '../../dist/ros/nodes/planner/worker/worker-thread.js';
import { mapMission } from '../support/places.js';
import { until } from '../support/ros.js';
import { CORRIDOR_COST, DELIVERY_COST, ring, storeroom } from '../support/storeroom.js';
import { loaded, MemoryStore, planned, Rig } from './rig.js';
import { SiteRig } from './site-rig.js';

const SHUTTLE = { formula: 'patrol(a, b) & avoid(pond)' };
const onRing = (task = SHUTTLE, ports = {}, failure = 0) => planned(ports, ring(failure), task).report('a').plan();
const closed = (rig) => overviewBody(rig.supervisor.snapshot).closures.map(({ what }) => what);
const assertNear = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-6, `${actual} is not ${expected}`);

/** Fails the standing order until another stands, or none. Returns the number of tries. */
function failUntilClosed(rig) {
  const { state, action } = rig.order;
  for (let tries = 1; tries < 100; tries++) {
    if (rig.walk(state).plan().status.action !== action) return tries;
  }
  return Infinity;
}

describe("an operator's commands", () => {
  it('are read whatever their blanks, case and quotes', () => {
    const parsed = {
      'GOTO  dock Wait': { name: 'goto', target: 'dock', wait: true },
      'goto wait': { name: 'goto', target: 'wait', wait: false },
      'goto -1.5, 2 wait': { name: 'goto', target: '-1.5,2', wait: true },
      'goto "ward \\"2\\""': { name: 'goto', target: 'ward "2"', wait: false },
      "close 'far island' nurse's": { name: 'close', closure: { from: 'far island', to: "nurse's" } },
      'close box 3 4 -1 2.5': { name: 'close', closure: { box: [-1, 2.5, 3, 4] } },
      'close box': { name: 'close', closure: { place: 'box' } },
      'open ALL': { name: 'open' },
      'open "all"': { name: 'open', closure: { place: 'all' } },
    };
    for (const [text, command] of Object.entries(parsed)) assert.deepEqual(parseCommand(text), command, text);
  });

  it('are refused with a code and a cure, and change nothing', () => {
    const rig = onRing();
    const refusals = {
      '': 'unknown_command',
      goto: 'bad_arguments',
      'goto a b': 'bad_arguments',
      'close box 1 2 3': 'bad_arguments',
      'close box 1 2 3 1e999': 'bad_arguments',
      'close a b c': 'bad_arguments',
      [`close ${'x'.repeat(5000)}`]: 'bad_arguments',
      'close shad': 'unknown_place',
      'close a d': 'no_such_edge',
      'open a': 'not_closed',
    };
    for (const [text, code] of Object.entries(refusals)) assert.equal(rig.ask(text).code, code, text);
    assert.match(rig.ask('close shad').message, /Did you mean "shed"/);
    assert.deepEqual([rig.sent.length, rig.requests, closed(rig)], [1, 1, []]);
  });
});

describe('a closure', () => {
  it('sends the robot round with its load, until it is opened', () => {
    const rig = loaded();
    assert.equal(rig.command('close aisle').status.step, 0);
    assert.equal(rig.plan().order.action, 'long');
    assertNear(rig.status.acpc, CORRIDOR_COST);
    assert.equal(rig.actions(5), 'long on drop return pick');
    assert.ok(rig.ask('open aisle').accepted);
    assertNear(rig.status.acpc, DELIVERY_COST);
    assert.equal(rig.order.action, 'short');
  });

  for (const command of ['close b a', 'close box 4 -1 5 1', 'close box 5 -1 5 1']) {
    it(`holds both ways after "${command}"`, () => {
      const rig = onRing();
      rig.ask(command);
      assert.equal(rig.actions(10), 'f e d c b c d e f a');
    });
  }

  it('lets a robot finish an action that is open, and one that is more than half done', () => {
    const rig = onRing({ formula: 'patrol(a, c)' });
    const { step } = rig.order;
    assert.deepEqual([rig.command('close shed').status.step, rig.plan().status.step], [step, step]);
    assert.equal(rig.wait(6).command('close b c').plan().status.step, step);
    assert.equal(rig.actions(3), 'b a f');
  });

  it('lets a robot out of a closed area on the side where its work is, and never back in', () => {
    const rig = onRing({ formula: 'patrol(a, f)' }).report('c').plan();
    rig.ask('close box 5 -1 35 1');
    assert.equal(rig.actions(5), 'b a f a f');
  });

  it('does not let the task be met inside the closed area', () => {
    const rig = onRing();
    rig.ask('close box -1 -1 11 1');
    assert.deepEqual([rig.status.phase, rig.status.step], ['infeasible', 0]);
  });

  it('has the robot wait if there is no way round, and says what for', () => {
    const rig = onRing({ formula: 'patrol(a, shed)' });
    rig.ask('close c shed');
    assert.equal(rig.status.step, 0);
    assert.match(rig.status.message, /waits.*closed: "c shed".*skip_unreachable/);
    assert.ok(rig.ask('goto f').accepted);
    assert.deepEqual([rig.obey(), rig.status.step], ['f', 0]);
    rig.ask('open all');
    assert.deepEqual([rig.status.phase, rig.supervisor.snapshot.health], ['executing', 'ok']);
  });

  it('is not blamed for a task that could not be met anyway', () => {
    const rig = new Rig().model(ring()).command('close f').task({ formula: 'patrol(a, shed) & avoid(c)' }).plan();
    assert.equal(rig.supervisor.snapshot.situation, 'infeasible');
  });

  for (const pattern of ['patrol', 'tour']) {
    it(`has a ${pattern} skip a site and name it, until that is open again`, () => {
      const rig = onRing({ formula: `${pattern}(a, shed, e)`, skipUnreachable: true });
      rig.ask('close shed');
      assert.deepEqual(overviewBody(rig.supervisor.snapshot).skipped, ['shed']);
      assert.match(rig.status.warnings.join(), /site shed is left out/);
      assert.match(rig.actions(8), /^(f e f a ?)+$/);
      rig.ask('open shed');
      assert.deepEqual(rig.status.warnings, []);
      assert.match(rig.actions(9), /shed/);
    });
  }

  it('lasts over a new model, a new task, a restart and a crash', () => {
    const checkpoints = new MemoryStore();
    const rig = onRing(SHUTTLE, { checkpoints });
    rig.ask('close a b');
    rig.ask('close "far island"');
    assert.equal(rig.model(ring(0.5)).plan().order.action, 'f');
    assert.equal(
      rig.command('cancel').task({ formula: 'patrol(b, a)' }).plan().command('restart').plan().order.action,
      'f',
    );
    const next = onRing({ formula: 'patrol(b, a)' }, { checkpoints });
    assert.deepEqual([next.order.action, closed(next)], ['f', ['a b', '"far island"']]);
    assert.equal(
      next.model(storeroom()).task({ formula: 'G F pickup' }).report('dock').plan().status.phase,
      'executing',
    );
    assert.deepEqual(closed(next), ['a b', '"far island"']);
  });

  it('keeps the battery safe on the longer way', () => {
    const rig = new SiteRig(
      'battery',
      ({ states }) => (
        (states.store.actions.round = { cost: 12, to: 'yard' }),
        (states.yard = { actions: { on: { cost: 3, to: 'ward' }, back: { cost: 3, to: 'store' } } }),
        (states.ward.actions.yard = { cost: 3, to: 'yard' })
      ),
    ).begin();
    rig.ask('close store ward');
    assert.match(rig.actions(18), /^(out pick round on drop yard back home charge ?){2}$/);
  });

  it('keeps a robot that slips from every cell of the area', () => {
    const labels = { shelf: { point: [0.5, 0.5] }, bay: { point: [8.5, 0.5] } };
    const rig = new Rig().mission(mapMission(Array(5).fill('.'.repeat(9)), { slip: 0.2, initial: [0.5, 0.5], labels }));
    rig.report('0,0').ask('close box 4.2 0 4.4 2');
    for (let step = 0; step < 60; step++) {
      const { model, choice } = rig.details;
      const outcomes = model.mdp.outcomeState.subarray(
        model.mdp.outcomeStart[choice],
        model.mdp.outcomeStart[choice + 1],
      );
      assert.ok(!outcomes.includes(4) && !outcomes.includes(13), rig.order.state);
      rig.obey();
    }
    assert.ok(rig.status.cycles >= 2);
  });
});

describe('a way that keeps failing', () => {
  it('is closed within 3 tries if it should never fail, and within 20 if it fails a third of the time', () => {
    assert.deepEqual(
      [0, 1 / 3].map((failure) => failUntilClosed(onRing(SHUTTLE, {}, failure))),
      [3, 19],
    );
  });

  it('stays open while it fails no more than the model says, or if retry_blocked_after is 0', () => {
    const rig = onRing(SHUTTLE, {}, 1 / 3);
    for (let round = 0; round < 5; round++) rig.walk(...Array(15).fill('a'), 'b', 'a');
    assert.deepEqual([rig.requests, closed(rig)], [1, []]);
    assert.equal(failUntilClosed(onRing(SHUTTLE, { retryAfter: () => 0 })), Infinity);
  });

  it('is named, and gone round without turning back, and then tried again', () => {
    const rig = onRing();
    failUntilClosed(rig);
    assert.match(rig.status.warnings.join(), /"b" at "a" keeps failing.*"open a b"/);
    assert.equal(
      rig.actions(5, () => rig.wait(10).plan()),
      'f e d c b',
    );
    assert.equal(rig.wait(1).plan().actions(3), 'a b a');
    assert.deepEqual(closed(rig), []);
  });

  it('is waited for if there is no way round, twice as long each time, also over a crash', () => {
    const checkpoints = new MemoryStore();
    let rig = onRing({ formula: 'patrol(a, shed)' }, { checkpoints }).walk('b', 'c');
    const waits = [];
    for (let round = 0; round < 9; round++) {
      assert.equal(failUntilClosed(rig), round === 0 ? 3 : 1);
      const { time } = rig;
      rig = Object.assign(new Rig({ checkpoints }), { time }).model(ring()).task({ formula: 'patrol(a, shed)' });
      for (rig.plan().report('c'); rig.status.step === 0;) rig.wait(5).plan();
      waits.push(rig.time - time);
    }
    assert.deepEqual(waits, [10, 20, 40, 80, 160, 320, 640, 900, 900]);
    assert.equal(rig.actions(6), 'shed c b a b c');
    assert.equal(failUntilClosed(rig), 3);
    assert.ok(rig.ask('open shed c').accepted);
    assert.equal(rig.status.action, 'shed');
  });
});

describe('a robot on a large model', () => {
  const labels = { shelf: { point: [0.5, 40.5] }, bay: { point: [99.5, 40.5] } };
  const floor = (slip) => mapMission(Array(120).fill('.'.repeat(100)), { slip, initial: [50.5, 40.5], labels });

  it('gets a safe action after a closure on its way, before the plan is ready', () => {
    const rig = new Rig().mission(floor(0.2)).report('50,40');
    const ahead = rig.order.action;
    rig.command('close box 49.1 38 49.9 43').command('close box 51.1 38 51.9 43');
    const { request, listener } = rig.job;
    assert.equal(rig.status.step, 0);
    let stopgap;
    const plan = rig.planning.plan(request, undefined, (safe) => {
      listener.safe(safe);
      stopgap = rig.status;
    });
    // Between two walls, every move may slip into one.
    assert.equal(stopgap.step, 0);
    listener.done(plan);
    assert.equal(rig.supervisor.snapshot.situation, 'blocked');

    rig.ask('open all');
    assert.equal(rig.order.action, ahead);
    rig.command('close box 49.1 38 49.9 43');
    rig.planning.plan(rig.job.request, undefined, rig.job.listener.safe);
    assert.deepEqual([rig.status.phase, rig.status.replanning, rig.status.action], ['executing', true, 'east']);
  });

  it('keeps its product when one closure overtakes another', async () => {
    const thread = new WorkerThread(defaultMemoryLimit, (callback) => callback());
    const planner = {
      start: (request, listener) => thread.start('plan', request, listener),
      stop: () => thread.stop(),
    };
    const rig = new Rig({ planner }).mission(floor(0.2));
    const planOf = async (count) =>
      (await until(() => rig.status.plans === count && rig.supervisor.snapshot)).inUse.planned;
    try {
      const first = await planOf(1);
      rig.report('50,40').command('close box 20 30 21 50').command('close box 70 30 71 50');
      const second = await planOf(2);
      assert.equal(second.preparation, first.preparation);
      const cold = new Rig().mission(floor(0.2));
      assertNear(
        second.plan.acpc / cold.command('close box 20 30 21 50').command('close box 70 30 71 50').plan().status.acpc,
        1,
      );
    } finally {
      await thread.close();
    }
  }).timeout(300_000);

  it('goes on under the old plan while new costs are planned', () => {
    const rig = loaded().model(storeroom((states) => (states.aisle.actions.on.cost = 50)));
    assert.deepEqual([rig.status.action, rig.status.replanning], ['short', true]);
    assert.equal(rig.walk('aisle').status.action, 'on');
    assert.equal(rig.plan().walk('shelf').order.action, 'long');
  });
});
