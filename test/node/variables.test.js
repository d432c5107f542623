import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { seededRandom } from '../../dist/util/random.js';
import { Site } from '../ros/robot/site.js';
import { folderWith } from '../support/cli.js';
import { rosEnv, startPython, startRondo, stopAll, until } from '../support/ros.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const STEPS = 10_000;
const KILLS = 6;

describe('the planner node with variables', function () {
  this.timeout(900_000);
  before(rosEnv);
  afterEach(stopAll);

  it(`serves the calls of an rclpy client above its reserve, for ${STEPS} steps with kills [long]`, async () => {
    const random = seededRandom(1);
    const site = new Site(here('courier.yaml'));
    const parameters = { checkpoint_file: join(folderWith(), 'checkpoint.json') };
    const client = await startPython([here('play_courier.py'), site.namespace, String(STEPS)]);
    for (let kill = 1; kill <= KILLS; kill++) {
      const node = await site.planner(parameters);
      await client
        .printed(new RegExp(`steps ${1200 * kill}\n`), 300)
        .catch((error) => assert.fail(`${error}\n${node.stderr}`));
      await sleep(100 * random());
      await node.stop('SIGKILL');
    }
    const node = await site.planner(parameters);
    const { status, stdout, stderr } = await client.ended;
    assert.equal(status, 0, `${stderr}\n${node.stderr}`);
    const account = JSON.parse(stdout.trim().split('\n').at(-1));
    assert.deepEqual(account.offences, []);
    assert.ok(account.served > 500 && account.charges > 100, stdout);
    assert.ok(account.least_battery >= 0.1 - 1e-6 && account.longest_wait < 1500, JSON.stringify(account));
  });

  it('hears the simulated robot, and pays what it planned', async () => {
    const demo = await startRondo(['demo', here('courier.yaml'), '--cycles', '2000', '--json']);
    const { status, stdout, stderr } = await demo.ended;
    assert.equal(status, 0, stderr);
    const { acpc, planned_acpc: planned, label_visits: visits } = JSON.parse(stdout);
    assert.ok(Math.abs(acpc / planned - 1) < 0.05, stdout);
    assert.ok(visits.serve_east > 50 && visits.charge > 50 && visits.stranded === 0, stdout);
  });

  it('has "rondo drive" wait without its job server, and set off as soon as a call comes', async () => {
    const model = {
      initial: 'hall',
      wait: 600,
      states: {
        hall: { pose: [0, 0], actions: { out: { cost: 5, to: 'ward' } } },
        ward: { pose: [1, 0], actions: { back: { cost: 5, to: 'hall' } } },
      },
      variables: { call: { initial: false, rises: 1e5 } },
      jobs: { serve: { at: 'ward', if: 'call', cost: 1, set: { call: false } } },
      penalties: [
        { while: 'call', rate: 1 },
        { while: 'ward', rate: 0.1 },
      ],
    };
    for (const { actions } of Object.values(model.states)) Object.assign(Object.values(actions)[0], { time: 1 });
    const text = JSON.stringify({ task: { formula: 'G (call -> F serve)', per: 'time' }, model });
    const site = new Site(join(folderWith({ 'mission.json': text }), 'mission.json'));
    const [base, server] = await Promise.all([
      site.base(),
      site.script('action_server.py', 'job', 'do_job', 'auto'),
      site.planner(),
      site.rondo(['drive', site.mission], { job_server: 'do_job', job_duration: 0, max_speed: 1.5, max_turn_rate: 4 }),
    ]);
    await base.next('status', ({ phase }) => phase === 'executing');
    await sleep(1000);
    assert.deepEqual([base.events('wheels'), server.events('goal')], [[], []]);
    base.send({ command: 'set call true' });
    await until(() => base.events('report').some(({ state, step }) => state === 'hall' && step > 0));
    assert.deepEqual(
      server.events('goal').map(({ job }) => job),
      ['serve'],
    );
  });
});
