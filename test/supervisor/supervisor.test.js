import assert from 'node:assert/strict';
import { TASK_DEFAULTS } from '../../dist/task/spec.js';
import { closeAisle, CORRIDOR_COST, DELIVERY, DELIVERY_COST, OFFICE, storeroom } from '../support/storeroom.js';
import { loaded, modelOf, planned, Rig } from './rig.js';

const brief = ({ step, state, action }) => `${step} ${state} ${action}`;
const near = (actual, expected) => assert.ok(Math.abs(actual - expected) < 1e-5, `${actual} is not ${expected}`);

function assertSilent(rig, events) {
  const before = rig.sent.length;
  events();
  assert.equal(rig.sent.length, before);
  assert.equal(rig.status.action, '');
}

describe('the step rules', () => {
  it('issue nothing before the first report, and start the task from that state', () => {
    const rig = planned();
    assert.equal(rig.status.phase, 'ready');
    near(rig.status.lower_bound, DELIVERY_COST);
    assert.deepEqual(rig.sent, []);
    assert.equal(brief(rig.report('picked').plan().order), '1 picked short');
    assert.equal(rig.walk('picked').status.phase, 'violated');
  });

  it('keep a report that comes before the inputs or during planning', () => {
    const rig = new Rig().report('dock').task(DELIVERY).model(storeroom()).report('attic').plan();
    assert.deepEqual(rig.sent.map(brief), ['1 attic down']);
  });

  it('count an outcome in the same state as a step, and a repeated report as none', () => {
    const rig = planned().report('dock').report('dock', 1).report('dock', 1).report('bay', 1);
    assert.deepEqual(rig.sent.map(brief), ['1 dock leave', '2 dock leave', '2 dock leave', '2 dock leave']);
    assert.equal(rig.status.steps, 1n);
  });

  it('take step 0 or a step never issued as a move only if the state differs', () => {
    const rig = planned().report('dock').report('dock').report('dock', 99).report('shelf', 99).report('picked');
    assert.deepEqual(
      rig.sent.map(({ step }) => step),
      [1, 1, 1, 2, 3],
    );
    assert.equal(rig.status.surprises, 0);
    assert.equal(brief(rig.report('shelf', 2).order), '3 picked short');
  });

  it('add up cost and cycles', () => {
    const { status } = loaded().walk('aisle', 'bay', 'dropped', 'shelf', 'picked');
    assert.deepEqual([status.cycles, status.total_cost, status.observed_acpc], [2n, 8, 4]);
  });

  it('answer a flood of repeated reports at a bounded rate, but always in the end', () => {
    const rig = planned();
    for (let count = 0; count < 5000; count++) rig.report('dock');
    assert.equal(rig.sent.length, 101);
    assert.match(rig.status.message, /flood/);
    assert.equal(rig.wait(0.1).sent.length, 102);
    assert.equal(rig.walk('shelf').order.step, 2);
  });
});

describe('a surprise', () => {
  it('keeps a pending drop-off', () => {
    const rig = loaded().walk('shelf').plan();
    assert.equal(brief(rig.order), '4 shelf short');
    assert.equal(rig.status.surprises, 1);
  });

  it('extends the plan to a pair that it never reached', () => {
    const rig = loaded().report('attic');
    assert.equal(rig.status.phase, 'planning');
    assert.equal(brief(rig.plan().walk('shelf').order), '5 shelf short');
  });

  it('stops the robot in a trap, and carries on when it is carried out', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.report('cellar').plan());
    assert.equal(rig.status.phase, 'infeasible');
    assert.equal(brief(rig.report('shelf').plan().order), '4 shelf short');
  });

  it('gives lost in an unknown state, and a new step on recovery', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.walk('moon').report('shelf', 1));
    assert.equal(rig.status.phase, 'lost');
    assert.match(rig.status.message, /"moon"/);
    assert.equal(brief(rig.report('picked').order), '4 picked short');
    assert.equal(rig.report('moon', 3).status.phase, 'executing');
  });

  it('gives lost for a first report of an unknown state', () => {
    const rig = planned().report('moon');
    assert.equal(rig.status.phase, 'lost');
    assert.equal(brief(rig.report('dock').order), '1 dock leave');
  });

  it('recovers from lost when a new model has the state', () => {
    const rig = loaded().walk('moon');
    rig.model(storeroom((states) => (states.moon = states.attic))).plan();
    assert.deepEqual(rig.walk('shelf').sent.slice(-2).map(brief), ['4 moon down', '5 shelf short']);
  });

  it('that breaks the task names the conjunct, and only restart undoes it', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.walk('pit').report('dock').command('resume').model(storeroom(closeAisle)).plan());
    assert.equal(rig.status.phase, 'violated');
    assert.match(rig.status.conjunct, /hazard/);
    assert.doesNotMatch(rig.status.conjunct, /pickup/);
    assert.equal(rig.command('restart').plan().walk('shelf').order.action, 'pick');
  });

  it('lets restart come before the report that the robot is out of harm', () => {
    const rig = loaded().walk('pit').command('restart');
    assert.equal(rig.status.phase, 'ready');
    assert.equal(brief(rig.report('dock').order), '4 dock leave');
  });
});

describe('feasibility', () => {
  it('is judged from where the robot is, not from where the model starts', () => {
    const trapped = planned({}, { ...storeroom(), initial: 'cellar' });
    assert.equal(trapped.status.phase, 'infeasible');
    assert.equal(trapped.report('dock').plan().status.phase, 'executing');
    const free = planned().report('cellar').plan();
    assert.deepEqual([free.status.phase, free.status.probability, free.sent], ['infeasible', 0, []]);
  });

  const risky = (chance) =>
    storeroom((states) => {
      states.dock.actions.leave.to = { shelf: 0.9, attic: 0.1 };
      states.attic.actions.down.to = { shelf: chance, cellar: 1 - chance };
    });

  it('lets a task that may fail go on after bad luck, but not after a change for the worse', () => {
    const rig = planned({}, risky(0.5), { ...DELIVERY, minProbability: 0.9 })
      .report('dock')
      .walk('attic');
    assert.equal(brief(rig.order), '2 attic down');
    assert.equal(rig.model(risky(0.2)).plan().status.phase, 'infeasible');
    assert.equal(rig.model(risky(0.6)).plan().status.phase, 'executing');
  });

  it('takes no risk after a surprise if the task must be certain', () => {
    const model = storeroom((states) => (states.attic.actions.down.to = { shelf: 1 - 1e-9, cellar: 1e-9 }));
    assert.equal(planned({}, model).report('dock').walk('attic').plan().status.phase, 'infeasible');
  });
});

describe('a new model', () => {
  it('holds all actions while it is planned, then replaces a forbidden one', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.model(storeroom(closeAisle)).report('picked', 2).wait(100));
    assert.deepEqual([rig.status.phase, rig.status.verdict], ['planning', '']);
    assert.equal(brief(rig.plan().order), '4 picked long');
    near(rig.status.acpc, CORRIDOR_COST);
  });

  it('lets the standing action stand while it is checked, but nothing is sent', () => {
    const rig = loaded();
    rig.supervisor.expectModel(true);
    rig.report('picked', 2).wait(1);
    assert.deepEqual([rig.status.phase, rig.status.step, rig.sent.length], ['executing', 3, 3]);
    assertSilent(rig, () => rig.walk('shelf').command('resume').wait(1));
    assert.deepEqual([rig.status.phase, rig.status.step], ['planning', 0]);
    rig.model(storeroom(closeAisle)).supervisor.expectModel(false);
    assert.equal(brief(rig.plan().order), '4 shelf long');
  });

  it('lets the robot finish an action that is merely dearer now', () => {
    const rig = loaded().model(storeroom((states) => (states.aisle.actions.on.cost = 50)));
    assert.equal(brief(rig.plan().order), '3 picked short');
    assert.equal(rig.walk('aisle').order.action, 'back');
  });

  it('withdraws an action that a new label makes unsafe', () => {
    const rig = loaded().model(storeroom((states) => (states.aisle.labels = ['hazard'])));
    assert.equal(brief(rig.plan().order), '4 picked long');
  });

  it('counts the outcome of a withdrawn action, once', () => {
    const rig = planned().report('shelf');
    const { pick } = storeroom().states.shelf.actions;
    rig.model(storeroom((states) => (states.shelf.actions = { grab: pick, long: states.shelf.actions.long }))).plan();
    rig.report('picked', 1).report('picked', 1).report('picked', 2);
    assert.deepEqual([...new Set(rig.sent.map(brief))], ['1 shelf pick', '2 shelf grab', '3 picked short']);
    assert.equal(rig.status.steps, 1n);
  });

  it('follows a robot that reports during planning, without planning again', () => {
    const rig = planned().report('shelf').model(storeroom(closeAisle)).walk('picked').finishPlan();
    assert.deepEqual([brief(rig.order), rig.requests], ['2 picked long', 2]);
  });

  it('keeps progress when states are renumbered and labels combine in new ways', () => {
    const { states } = storeroom((all) => (all.attic.labels = ['pickup', 'dropoff']));
    const rig = loaded().walk('shelf').plan();
    rig.model({ initial: 'bay', states: Object.fromEntries(Object.entries(states).reverse()) }).plan();
    assert.equal(rig.walk('aisle', 'shelf').order.action, 'short');
  });

  it("gives lost if it lacks the robot's state, and keeps progress", () => {
    const rig = loaded().walk('attic').plan();
    rig.model(storeroom((states) => delete states.attic)).plan();
    assert.equal(rig.status.phase, 'lost');
    assert.equal(rig.report('shelf').plan().order.action, 'short');
  });

  it('that makes the task infeasible stops the robot until the next one', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.model(storeroom((states) => (states.bay.actions = {}))).plan());
    assert.equal(rig.status.phase, 'infeasible');
    assert.equal(rig.model(storeroom()).plan().walk('shelf').plan().order.action, 'short');
  });

  it('cancels the plan in progress, and changes nothing if it is identical', () => {
    const rig = loaded().model(storeroom()).task(DELIVERY);
    assert.deepEqual([rig.requests, rig.sent.length], [1, 3]);
    assert.equal(rig.model(storeroom(closeAisle)).model(storeroom(closeAisle)).requests, 2);
    assert.equal(rig.model(storeroom()).job, undefined);
    assert.equal(brief(rig.order), '3 picked short');
  });
});

describe('a new task', () => {
  it('starts afresh where the robot is, with the next step number', () => {
    const rig = loaded().walk('shelf').plan().task({ formula: 'G F pickup' }).plan();
    assert.deepEqual([brief(rig.order), rig.status.steps], ['5 shelf pick', 0n]);
  });

  it('keeps progress if only its numbers or its spacing differ', () => {
    const rig = loaded()
      .task({ ...DELIVERY, formula: ` ${DELIVERY.formula}`, tolerance: 0.5 })
      .plan();
    assert.equal(rig.status.steps, 2n);
  });

  for (const taskFirst of [true, false]) {
    it(`may come ${taskFirst ? 'before' : 'after'} the model that it belongs to`, () => {
      const rig = loaded();
      const inputs = [() => rig.task({ formula: 'G F work' }), () => rig.model(OFFICE)];
      (taskFirst ? inputs.shift() : inputs.pop())();
      assert.equal(rig.status.phase, 'rejected');
      assert.equal(brief(rig.walk('aisle').order), '4 aisle on');
      inputs[0]();
      assert.equal(brief(rig.plan().report('desk').order), '5 desk stay');
      assert.equal(rig.status.rejection, '');
    });
  }
});

describe('a rejected input', () => {
  it('shows for a second, and leaves the mission running', () => {
    const rig = loaded().task({ formula: 'G F pikup' });
    assert.deepEqual([rig.status.phase, rig.status.action], ['rejected', 'short']);
    assert.equal(rig.wait(1.1).status.phase, 'executing');
    assert.match(rig.status.message, /pikup/);
    assert.equal(brief(rig.model(storeroom(closeAisle)).plan().order), '4 picked long');
    assert.equal(rig.task(DELIVERY).status.rejection, '');
  });

  it('stays in the status while nothing runs', () => {
    const rig = new Rig();
    rig.supervisor.refuse('model', 'lengths disagree');
    assert.equal(rig.task(DELIVERY).wait(60).status.phase, 'rejected');
    assert.equal(rig.model(storeroom()).plan().status.phase, 'ready');
  });

  it('that fails in the worker gives way to the newest inputs before it', () => {
    const rig = loaded().model(storeroom(closeAisle)).task({ formula: 'G F dropoff' }).failPlan('too large');
    assert.match(rig.status.rejection, /too large/);
    assert.equal(brief(rig.plan().order), '4 picked long');
  });

  it('that is a valid model still holds back the actions that it lacks', () => {
    const rig = planned().report('dock').model(storeroom(closeAisle)).failPlan('crashed').walk('shelf');
    assertSilent(rig, () => rig.walk('picked').report('picked').wait(5));
    assert.equal(rig.status.phase, 'rejected');
    assert.equal(brief(rig.model(storeroom()).order), '3 picked short');
  });

  it('is not to blame when a plan for a surprise fails: resume tries again', () => {
    const rig = loaded().report('attic').failPlan('crashed').wait(5);
    assert.deepEqual([rig.status.phase, rig.job], ['rejected', undefined]);
    assert.equal(rig.command('resume').plan().walk('shelf').order.action, 'short');
  });
});

describe('the snapshot', () => {
  it('goes to subscribers after each event, and is not changed by later ones', () => {
    const rig = loaded();
    const seen = [];
    rig.supervisor.subscribe((snapshot) => seen.push(snapshot));
    rig.walk('aisle').command('pause').walk('bay');
    assert.deepEqual(
      seen.map(({ phase, standing, mission }) => [phase, standing?.step, mission.state]),
      [
        ['executing', 4, 'aisle'],
        ['paused', undefined, 'aisle'],
        ['paused', undefined, 'bay'],
      ],
    );
  });
});

describe('the commands', () => {
  it('answer with a code and a sentence', () => {
    const { supervisor } = loaded();
    assert.deepEqual(supervisor.command('pause'), { accepted: true, code: 'ok', message: 'Paused.' });
    const { accepted, code } = supervisor.command('halt');
    assert.deepEqual([accepted, code], [false, 'unknown_command']);
  });

  it('pause, hear the outcome meanwhile, and resume with the next step', () => {
    const rig = loaded();
    assertSilent(rig, () => rig.command('pause').report('picked', 2).walk('aisle').report('aisle', 3));
    assert.equal(rig.status.phase, 'paused');
    assert.equal(brief(rig.command('resume').order), '4 aisle on');
  });

  it('resume an unanswered action under its own step', () => {
    assert.deepEqual(
      loaded()
        .command(' Pause\n')
        .command('resume')
        .sent.slice(-2)
        .map(({ step }) => step),
      [3, 3],
    );
  });

  it('keep a pause through a new model and a new task', () => {
    const rig = loaded().command('pause').model(storeroom(closeAisle)).task({ formula: 'G F dropoff' }).plan();
    assert.equal(rig.status.phase, 'paused');
  });

  it('cancel a plan and the task, until a task or restart', () => {
    const rig = loaded().model(storeroom(closeAisle));
    assertSilent(rig, () => rig.command('cancel').walk('shelf').command('resume').model(storeroom()));
    assert.deepEqual([rig.status.phase, rig.job], ['waiting', undefined]);
    assert.equal(brief(rig.task(DELIVERY).plan().order), '4 shelf pick');
    assert.equal(brief(rig.command('cancel').command('restart').plan().order), '5 shelf pick');
  });

  it('cancel a starting mission that is still being read', () => {
    const rig = new Rig().report('dock').command('cancel');
    rig.supervisor.setStartingMission(modelOf(storeroom()), { ...TASK_DEFAULTS, ...DELIVERY });
    assert.deepEqual([rig.plan().status.phase, rig.sent], ['waiting', []]);
    assert.equal(rig.command('restart').plan().order.action, 'leave');
  });

  it('never bring a cancelled task back as the fallback for a bad one', () => {
    const rig = loaded().command('cancel');
    assertSilent(rig, () => rig.task({ formula: 'G F dropoff' }).failPlan('too large').plan().wait(5));
    assert.equal(rig.status.phase, 'rejected');
  });

  it('warn for a while of an unknown one, and carry on', () => {
    const rig = loaded().command('halt');
    assert.equal(rig.status.phase, 'executing');
    assert.match(rig.status.message, /Unknown command "halt"/);
    assert.deepEqual(rig.wait(11).status.warnings, []);
  });
});

describe('the time-out', () => {
  it('reports an unanswered action and sends it again, until it is answered', () => {
    const rig = Object.assign(loaded(), { timeout: 5 });
    assert.equal(rig.wait(4).sent.length, 3);
    assert.deepEqual(rig.wait(2).wait(1).sent.slice(2).map(brief), ['3 picked short', '3 picked short']);
    assert.match(rig.status.message, /timed out/);
    assert.deepEqual(rig.walk('aisle').status.warnings, []);
  });

  it('does not run while paused, and survives a clock that goes back', () => {
    const rig = Object.assign(loaded(), { timeout: 5 }).command('pause').wait(100).command('resume').wait(1);
    assert.deepEqual(rig.status.warnings, []);
    assert.match(rig.wait(-90).wait(6).status.message, /timed out/);
  });
});
