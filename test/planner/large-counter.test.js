// Above 20,000 choices a detour is planned and priced by value iteration. The policy is judged by `rondo verify`.
import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { folderWith, rondo } from '../support/cli.js';

const SIDE = 56;

function mission(task, jobs) {
  const cell = (x, y) => ({ circle: [x, y, 1] });
  const labels = { shelf: cell(5, 5), bay: cell(12, 5), plug: cell(50, 50), sink: cell(5, 50) };
  const map = { image: 'map.pgm', resolution: 1, origin: [0, 0, 0], negate: 0, free_thresh: 0.2, occupied_thresh: 0.6 };
  const model = { file: 'map.yaml', slip: 0.2, initial: [20.5, 20.5], labels, jobs };
  const folder = folderWith({
    'map.pgm': `P2\n${SIDE} ${SIDE}\n255\n${'255\n'.repeat(SIDE * SIDE)}`,
    'map.yaml': JSON.stringify(map),
    'mission.json': JSON.stringify({ task: { optimize: 'pickup', ...task }, model }),
  });
  return join(folder, 'mission.json');
}

describe('a counter on a large product', () => {
  const DELIVERY = 'G F pickup & G (pickup -> X (!pickup U dropoff)) & G F charge';
  const JOBS = {
    pickup: { at: 'shelf', cost: 1 },
    dropoff: { at: 'bay', cost: 1 },
    charge: { at: 'plug', cost: 2 },
    wash: { at: 'sink', cost: 2 },
  };
  for (const [name, task, jobs] of [
    ['keeps a tolerance', { formula: DELIVERY, tolerance: 0.5 }, JOBS],
    ['serves two obligations under a cap', { formula: `${DELIVERY} & G F wash`, service_every: 3 }, JOBS],
    [
      'prices the way back to a free loop',
      { formula: 'G F pickup & G F charge & G (charge -> X (!charge U dropoff))', service_every: 4 },
      { ...JOBS, pickup: { at: 'shelf', cost: 0 } },
    ],
  ]) {
    it(`${name}, at a bound that is tight`, () => {
      const file = mission(task, jobs);
      const policy = join(dirname(file), 'policy.json');
      const plan = JSON.parse(rondo(['plan', file, '--json', '--policy', policy]).stdout);
      const verified = JSON.parse(rondo(['verify', file, policy, '--json']).stdout);
      assert.deepEqual([plan.status, verified.probability], ['near_optimal', 1]);
      assert.ok(4 * plan.states.product > 20_000);
      if (task.service_every) assert.equal(plan.service_interval, task.service_every);
      else assert.ok(plan.acpc <= (1 + task.tolerance) * plan.lower_bound);
      const unused = (plan.acpc - verified.acpc) / (plan.acpc - plan.lower_bound);
      assert.ok(unused >= -1e-6 && unused < 0.02, `the policy costs ${verified.acpc}, and acpc is ${plan.acpc}`);
    });
  }
});
