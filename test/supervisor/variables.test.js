import assert from 'node:assert/strict';
import { seededRandom } from '../../dist/util/random.js';
import { defaultLearner } from './learning-trial.js';
import { MemoryStore } from './rig.js';
import { SiteRig } from './site-rig.js';

/** A second charger beyond the ward, and a tempting short cut to the first through a room that the task forbids. */
function twoChargers(model, task) {
  Object.assign(model.battery, { lasts: 100, levels: 100 });
  model.states.ward.actions.on = { cost: 3, to: 'annex' };
  model.states.ward.actions.cut = { cost: 1, to: 'wet' };
  model.states.wet = { labels: ['wet'], actions: { out: { cost: 1, to: 'dock' } } };
  model.states.annex = { labels: ['socket'], actions: { back: { cost: 30, to: 'ward' } } };
  task.formula += ' & G !wet';
}

describe('the supervisor with variables', () => {
  it('names places alone, and keeps the load', () => {
    const rig = new SiteRig('two_loads').begin();
    const loads = [];
    rig.actions(12, () => loads.push(rig.values.load));
    assert.deepEqual([Math.min(...loads), Math.max(...loads)], [0, 2]);
    assert.deepEqual(
      rig.sent.filter(({ state }) => !/^\w+(\/\w+)?$/.test(state)),
      [],
    );
    assert.deepEqual([rig.status.surprises, rig.requests, rig.health], [0, 1, 'ok']);
  });

  it('invents no call, and ends a wait when one comes', () => {
    const rig = new SiteRig('calls').begin({ call_east: false, call_west: false }).until('wait');
    assert.equal(rig.actions(50), Array(50).fill('wait').join(' '));
    const { step, state } = rig.order;
    rig.hear({ call_east: true });
    assert.deepEqual([rig.order.step, rig.order.state], [step + 1, state]);
    assert.match(rig.actions(4), /^(back )?east serve_east/);
    assert.equal(rig.values.call_east, 0);
  });

  it('ends the wait after a job under the name that the robot gave, and does not count the job again', () => {
    const rig = new SiteRig('calls', (model, task) => {
      model.variables.call_west.rises = 30;
      task.formula += ' & G (serve_west -> X !serve_west)';
    });
    rig.begin({ call_east: false, call_west: true }).until('serve_west').obey();
    assert.deepEqual([rig.order.state, rig.order.action], ['west/serve_west', 'wait']);
    rig.hear({ call_east: true }).report('west/serve_west');
    assert.deepEqual([rig.order.state, rig.order.action, rig.status.surprises], ['west/serve_west', 'back', 0]);
  });

  it('holds its first order until it has heard each topic, or for 2 s', () => {
    const rig = new SiteRig('door').report('store');
    assert.match(rig.status.message, /to hear open/);
    assert.equal(rig.sent.length, 0);
    assert.equal(rig.hear({ open: false }).order.action, 'pick');
    assert.equal(new SiteRig('door').report('store').wait(2.5).order.action, 'pick');
  });

  it('takes back a move whose door shuts, unless the robot is probably through', () => {
    const setOut = () => new SiteRig('door').begin({ open: true }).until('through');
    assert.notEqual(setOut().wait(2).hear({ open: false }).order.action, 'through');
    assert.equal(setOut().wait(8).hear({ open: false }).order.action, 'through');
  });

  it('counts a load once if the robot reports it too, and keeps a call that comes during its job', () => {
    const door = new SiteRig('two_loads').begin().until('pick');
    const { step } = door.order;
    assert.equal(door.hear({ load: 1 }).order.step, step);
    door.obey();
    assert.equal(door.values.load, 1);
    const calls = new SiteRig('calls').begin({ call_east: true, call_west: false }).until('serve_east');
    calls.obey(() => calls.hear({ call_east: false }).hear({ call_east: true }));
    assert.equal(calls.order.action, 'serve_east');
  });

  it('plans for a value that the model never reaches by itself', () => {
    const rig = new SiteRig('door', (model) => (model.variables.open = { initial: true })).begin().until('through');
    assert.equal(rig.command('set open FALSE').wait(0.1).plan().actions(4), 'around drop around pick');
    assert.equal(rig.command('set open 1').wait(0.1).plan().actions(4), 'through drop through pick');
  });

  it('refuses a setting that does not fit, and ignores such a reading', () => {
    const rig = new SiteRig('battery').begin();
    for (const [command, why] of [
      ['set load 2', /from 0 to 1/],
      ['set load x', /from 0 to 1/],
      ['set lode 1', /no variable "lode". It has: load, battery/],
      ['set battery 80', /from 0 to 1/],
      ['set load', /a name and a value/],
    ]) {
      const { code, message } = rig.supervisor.command(command);
      assert.equal(code, 'bad_setting');
      assert.match(message, why);
    }
    assert.match(rig.hear({ load: 7 }).status.message, /A reading of 7 was ignored/);
    assert.equal(rig.values.load, 0);
  });

  it('keeps the load through cancel, restart and a crash, and does not take a latched call for a new one', () => {
    const checkpoints = new MemoryStore();
    const first = new SiteRig('two_loads', undefined, { checkpoints }).begin().until('pick');
    first.command('cancel').report('store/pick', first.order.step).command('restart').plan();
    assert.equal(new SiteRig('two_loads', undefined, { checkpoints }).values.load, 1);

    const ports = { checkpoints: new MemoryStore() };
    const before = new SiteRig('calls', undefined, ports).hear({ call_east: true }, 'press 1').begin();
    before.until('serve_east').obey();
    const after = new SiteRig('calls', undefined, ports);
    assert.equal(after.hear({ call_east: true }, 'press 1').values.call_east, 0);
    assert.equal(after.hear({ call_east: true }, 'press 2').values.call_east, 1);
  });

  it('learns that a way is bad, whatever the load', () => {
    const slippery = (model) => {
      model.states.store.actions.through = { cost: 10, to: { ward: 0.9, store: 0.1 } };
    };
    const rig = new SiteRig('door', slippery, { learner: defaultLearner() }).begin({ open: true });
    for (let steps = 0; steps < 600 && rig.order.action !== 'around'; steps++) {
      const fails = rig.order.action === 'through' && rig.order.state.startsWith('store');
      if (fails) rig.walk('store').plan();
      else rig.obey();
    }
    assert.equal(rig.order.action, 'around');
    assert.equal(rig.order.cost, 45);
  });
});

describe('the supervisor with a battery', () => {
  it('reckons by time and warns while the battery is silent', () => {
    const rig = new SiteRig('battery').begin();
    assert.match(rig.status.warnings.join(), /battery_state/);
    const charges = (pace) => rig.actions(120, (_, time) => rig.wait(pace * time)).match(/charge/g).length;
    assert.ok(charges(0) >= 8);
    assert.ok(charges(1.5) > charges(1));
    assert.doesNotMatch(rig.hear({ battery: 1 }).status.warnings.join(), /battery_state/);
  });

  for (const mission of ['battery', 'battery_rescue']) {
    it(`heads for the likeliest charger and raises an error if none is safe, in ${mission}`, () => {
      for (const battery of [0.12, 0.02]) {
        const rig = new SiteRig(mission).begin({ battery: 1 }).until('drop').hear({ battery }).plan();
        assert.equal(rig.health, 'error');
        assert.match(rig.status.message, /no charger is sure .* heads for "dock"/);
        assert.equal(rig.actions(3), 'back home charge');
        assert.equal(rig.hear({ battery: 1 }).health, 'ok');
      }
    });
  }

  it('goes to the nearest charger that keeps the task, safe or not', () => {
    for (const [battery, health] of [
      [0.13, /ok|warning/],
      [0.11, /error/],
    ]) {
      const rig = new SiteRig('battery', twoChargers).begin({ battery: 1 }).until('drop').hear({ battery });
      assert.match(rig.health, health);
      assert.equal(rig.actions(2), 'on charge');
    }
  });

  it('leaves a charger that never fills it quite', () => {
    const rig = new SiteRig('battery', twoChargers).begin({ battery: 0.3 }).until('charge');
    rig.obey((_, time) => rig.wait(time).hear({ battery: 0.95 }));
    assert.deepEqual([rig.order.action === 'charge', rig.health], [false, 'ok']);
  });

  it('starts, and starts again, with a battery that is too low', () => {
    const ports = { checkpoints: new MemoryStore() };
    const first = new SiteRig('battery', undefined, ports).begin({ battery: 0.05 }, 'ward');
    assert.equal(first.obey(), 'back');
    const second = new SiteRig('battery', undefined, ports).begin({ battery: 0.01 }, 'store');
    assert.equal(second.actions(2), 'home charge');
  });

  it('follows the plan step for step on exact readings, sent before or after each report', () => {
    const plain = new SiteRig('battery').begin({ battery: 1 });
    const expected = plain.actions(100);
    for (const isBefore of [true, false]) {
      const rig = new SiteRig('battery').begin({ battery: 1 });
      let level = 40;
      const send = () => rig.hear({ battery: Math.fround(level / 40) });
      const drain = (action, time) => {
        level = action === 'charge' ? 40 : level - time;
        rig.wait(0.001);
        if (isBefore) send();
      };
      const actions = Array.from({ length: 100 }, () => [rig.obey(drain), send()][0]);
      assert.deepEqual([actions.join(' '), rig.order.step, rig.health], [expected, 101, 'ok']);
    }
  });

  it('never turns back from a charger because a reading jitters', () => {
    const corridor = (model) => {
      Object.assign(model.battery, { lasts: 200, levels: 200 });
      model.states.store.actions.home.to = 'hall3';
      model.states.dock.actions.out.to = 'hall0';
      for (const index of [0, 1, 2, 3]) {
        const [home, out] = [index === 0 ? 'dock' : `hall${index - 1}`, index === 3 ? 'store' : `hall${index + 1}`];
        model.states[`hall${index}`] = { actions: { home: { cost: 2, to: home }, out: { cost: 2, to: out } } };
      }
    };
    const random = seededRandom(1);
    const rig = new SiteRig('battery', corridor).begin({ battery: 1 });
    let level = 1;
    const actions = rig.actions(3000, (action, time) => {
      for (let second = 0; second < time; second++) {
        level = action === 'charge' ? Math.min(1, level + 1 / time) : level - 1 / 200;
        rig.wait(1).hear({ battery: Math.min(1, level + 0.08 * (random() - 0.5)) });
      }
      assert.ok(level > 0.09);
    });
    assert.doesNotMatch(actions, /home (?!home|charge)\w|out home/);
    assert.ok(actions.match(/drop/g).length > 10 * actions.match(/charge/g).length);
  });
});

describe('the supervisor with a deadline', () => {
  it('keeps it on the durations of the model', () => {
    const rig = new SiteRig('deadline').begin();
    let since = 0;
    rig.actions(200, (action, time) => {
      assert.ok((since += time) <= 30);
      if (action === 'aside') since = 0;
    });
    assert.equal(rig.health, 'ok');
  });

  it('goes straight there, and says so, once the robot has been held up', () => {
    const rig = new SiteRig('deadline').begin().until('aside').until('ahead');
    rig.obey(() => rig.wait(100));
    assert.match(rig.status.warnings.join(), /"server" within 30 may be missed/);
    assert.equal(rig.actions(2), 'back aside');
    assert.equal(rig.health, 'ok');
  });
});
