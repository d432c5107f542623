import assert from 'node:assert/strict';
import { overviewBody } from '../../dist/ros/messages/overview-message.js';
import { seededRandom } from '../../dist/util/random.js';
import { mapMission } from '../support/places.js';
import { OFFICE, ring, storeroom } from '../support/storeroom.js';
import { loaded, MemoryStore, planned, Rig } from './rig.js';
import { SiteRig } from './site-rig.js';

const ROUND = { formula: 'patrol(a, b, c) & avoid(pond)' };
const onRing = (ports = {}) => planned(ports, ring(), ROUND).report('a').plan();

describe('goto', () => {
  it('takes the cheapest way, and then carries on with the round', () => {
    const rig = onRing().walk('b');
    assert.match(rig.ask('goto f').message, /goes to "f"\. Then it carries on/);
    assert.deepEqual(
      rig.details.way().map(({ x, y }) => [x, y]),
      [
        [10, 0],
        [0, 0],
        [0, 10],
      ],
    );
    assert.equal(rig.actions(2), 'a f');
    assert.deepEqual([rig.status.remaining, rig.status.cycles], ['heading for c', 0n]);
    assert.equal(rig.plan().walk(rig.order.action).walk(rig.order.action).obey(), 'c');
  });

  it('keeps the load', () => {
    const rig = loaded();
    rig.ask('goto shelf');
    assert.equal(rig.actions(5), 'short back short on drop');
  });

  it('goes round what the task forbids and what is closed', () => {
    const rig = planned({}, ring(), { formula: 'patrol(a, b) & avoid(f)' }).report('a').plan();
    rig.ask('goto e');
    assert.equal(rig.actions(4), 'b c d e');
    const other = onRing();
    other.ask('goto e');
    other.ask('close a f');
    assert.equal(other.actions(4), 'b c d e');
  });

  it('takes a point for the nearest place, and on cells a name before a point', () => {
    assert.match(onRing().ask('goto 19,11').message, /"d", the nearest place, 1.4 m/);
    const labels = { shelf: { point: [0.25, 0.25] }, bay: { point: [1.75, 0.25] } };
    const file = mapMission(Array(6).fill('......'), { initial: [0.25, 0.25], labels }, { resolution: 0.5 });
    const rig = new Rig().mission(file).report('0,0').plan();
    assert.deepEqual(
      ['2,2', '2.1,2.1', 'bay'].map((to) => /"(.*)"/.exec(rig.ask(`goto ${to}`).message)[1]),
      ['2,2', '4,4', 'bay'],
    );
  });

  it('says why it is refused, and the robot goes on undisturbed', () => {
    const rig = onRing();
    rig.ask('close shed');
    const { step } = rig.order;
    const refusals = {
      pond: ['breaks_task', /would break the task: avoid\(pond\)/],
      shed: ['closed', /Open it first/],
      '"far island"': ['unreachable', /no way/],
      sed: ['unknown_place', /Did you mean "shed"/],
      '100,-100': ['unknown_place', /nearest is "shed", 122.1 m/],
    };
    for (const [target, [code, pattern]] of Object.entries(refusals)) {
      const answer = rig.ask(`goto ${target}`);
      assert.equal(answer.code, code);
      assert.match(answer.message, pattern);
      assert.equal(rig.status.step, step);
    }
    assert.equal(new Rig().ask('goto a').code, 'not_running');
    assert.equal(planned({}, ring(), ROUND).ask('goto a').code, 'not_running');
  });

  it('is refused where there is no way back, or where a slip might break the task', () => {
    const rig = loaded().model(
      storeroom(({ aisle }) => {
        aisle.actions.down = { cost: 1, to: { cellar: 1 } };
        aisle.actions.leap = { cost: 1, to: { attic: 0.99, pit: 0.01 } };
      }),
    );
    assert.deepEqual(
      ['cellar', 'attic'].map((place) => rig.ask(`goto ${place}`).code),
      ['breaks_task', 'breaks_task'],
    );
  });

  it('with "wait" stays until "resume" or another goto, also over crashes', () => {
    const checkpoints = new MemoryStore();
    const restarted = (state) => planned({ checkpoints }, ring(), ROUND).report(state).plan();
    const rig = onRing({ checkpoints });
    rig.ask('goto e wait');
    rig.obey();
    assert.equal(restarted('f').obey(), 'e');
    const waiting = restarted('e');
    assert.deepEqual(
      [waiting.status.phase, waiting.sent, overviewBody(waiting.supervisor.snapshot).errand],
      ['paused', [], 'e wait'],
    );
    waiting.ask('goto d wait');
    assert.deepEqual([waiting.obey(), waiting.status.step], ['d', 0]);
    assert.equal(waiting.command('resume').actions(2), 'c b');
  });

  for (const command of ['goto dock', 'goto store wait', 'close store']) {
    it(`lets a job that has begun end, after "${command}"`, () => {
      const rig = new SiteRig('battery', ({ states }) => (states.ward.labels = ['bay', 'shelf', 'socket']))
        .begin()
        .until('pick');
      const { step, state } = rig.order;
      rig.supervisor.reportJob({ goal: 'g', step, news: 'starting', reason: '' });
      assert.ok(rig.ask(command.replace('store', state)).accepted);
      assert.equal(rig.status.step, step);
    });
  }

  it('does not lift a pause, and ends with cancel', () => {
    const rig = onRing().command('pause');
    assert.match(rig.ask('goto f').message, /paused/);
    assert.equal(rig.status.step, 0);
    assert.equal(rig.command('resume').order.action, 'f');
    assert.equal(rig.command('cancel').command('restart').plan().order.action, 'b');
  });

  it('answers a request that a newer one overtakes', () => {
    const [rig, codes] = [onRing(), []];
    for (const place of ['d', 'f']) rig.supervisor.command(`goto ${place}`, ({ code }) => codes.push(code));
    assert.deepEqual([rig.plan().order.action, codes], ['f', ['superseded', 'ok']]);
  });

  it('is given up with a warning when its goal is closed', () => {
    const rig = onRing();
    rig.ask('goto e');
    rig.ask('close e');
    assert.match(rig.status.warnings.join(), /no longer goes to "e"/);
    assert.equal(rig.order.action, 'b');
  });

  it('does not reset the counter of a rare obligation', () => {
    const office = structuredClone(OFFICE);
    office.states.desk.actions.out = { cost: 1, to: { door: 1 } };
    office.states.door = { actions: { in: { cost: 1, to: { desk: 1 } } } };
    const rig = planned({}, office, { formula: 'G F work & G F charge', optimize: 'work', serviceEvery: 6 }).report(
      'desk',
    );
    const done = Array.from({ length: 20 }, () => (rig.ask('goto door'), rig.actions(4))).join(' ');
    assert.ok(done.match(/go/g).length >= 7, done);
  });

  for (const name of ['battery', 'battery_rescue']) {
    it(`never runs the battery of ${name}.yaml flat, however often it is given`, () => {
      const rig = new SiteRig(name, ({ states }) => {
        states.ward.actions.up = { cost: 4, to: 'roof' };
        states.roof = { actions: { down: { cost: 4, to: 'ward' } } };
      }).begin();
      const random = seededRandom(1);
      const jobs = [];
      for (let errands = 0; errands < 40; errands++) {
        const goal = ['roof', 'ward', 'store'][Math.floor(3 * random())];
        assert.ok(rig.ask(`goto ${goal}`).accepted);
        const step = () => (jobs.push(rig.obey()), assert.ok(rig.values.battery >= 0.1 - 1e-9, jobs.join(' ')));
        while (rig.supervisor.snapshot.errand) step();
        assert.equal(rig.status.state.split('/')[0], goal);
        for (let steps = 0; steps < 3; steps++) step();
      }
      assert.match(jobs.filter((job) => job === 'pick' || job === 'drop').join(' '), /^(pick drop ?){5,}(pick)?$/);
    });
  }

  it('is refused if the battery does not last there and back', () => {
    const rig = new SiteRig('battery', ({ states }) => {
      states.ward.actions.up = { cost: 15, to: 'roof' };
      states.roof = { actions: { down: { cost: 15, to: 'ward' } } };
    }).begin();
    assert.match(rig.ask('goto roof').message, /run the battery flat/);
  });
});
