import assert from 'node:assert/strict';
import { join } from 'node:path';
import { writePolicy } from '../../dist/formats/stored/policy.js';
import { readPolicy } from '../../dist/formats/stored/policy-reader.js';
import { readTask } from '../../dist/formats/task.js';
import { planTask } from '../../dist/planner/planner.js';
import { seededRandom } from '../../dist/util/random.js';
import { verifyPolicy } from '../../dist/verify/verify.js';
import { assertClose, checkOptimum, checkPolicy, forEachMission } from './support/judge.js';
import { solveByLinearProgram } from './support/linear-program.js';
import { loadMission } from './support/missions.js';
import { acceptingComponents, productOf } from './support/product.js';
import { describeTask, TIME } from './support/tasks.js';

const TIMES = [
  [1, 2, 3],
  [0, 1, 1, 2],
  [0, 0, 0, 5],
  [0.1, 0.37, 4.2, 60],
];

const KINDS = [
  'an exact optimum',
  'a rare obligation',
  'a capped counter',
  'a growing counter',
  'a probability below 1',
  'only loops of no duration',
  'no optimize',
];

/** A random mission with a random time for each action. Every other one leaves `optimize` out. */
function timedTrial(untimed, seed) {
  const random = seededRandom(seed);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const times = pick(TIMES);
  const states = untimed.states.map(({ labels, actions }) => ({
    labels,
    actions: actions.map((action) => ({ ...action, time: pick(times) })),
  }));
  const mission = { ...untimed, states };
  const loaded = loadMission(mission);
  const choiceDuration = Float64Array.from(states.flatMap(({ actions }) => actions.map(({ time }) => time)));
  const model = { ...loaded.model, choiceDuration };
  const optimize = seed % 2 === 0 ? loaded.task.spec.optimize : undefined;
  const task = readTask({ ...loaded.task.spec, optimize, per: 'time' }, model);
  const { monitor: plain } = describeTask(mission.task);
  const monitor = { ...plain, options: plain.options.map(({ inf, fin }) => ({ inf: [...inf, TIME], fin })) };
  const hasUntimedChance =
    acceptingComponents(
      productOf(states, plain).flatMap(({ choices }) => choices),
      plain,
    ).length > 0;
  return {
    ...loaded,
    hasUntimedChance,
    mission,
    model,
    task,
    monitor,
    nodes: productOf(states, monitor),
    plan: planTask(model, task),
  };
}

function checkCounters({ mission: { settings }, plan }, counters) {
  for (const { interval, period, growing } of counters) {
    if (!growing && interval > 0) assert.ok(period <= (settings.service_every ?? Infinity) * (1 + 1e-9));
  }
  if (counters.some(({ capped }) => capped)) return;
  assert.ok(plan.acpc <= (1 + settings.tolerance) * plan.lowerBound * (1 + 1e-9), 'the tolerance is missed');
}

function checkPolicyFile({ folder, model, task, plan }, achieved) {
  const file = join(folder, 'policy.json');
  writePolicy(file, model, task, plan);
  const verified = verifyPolicy(model, task, readPolicy(file, model));
  assertClose(verified.probability, achieved.probability, 'the verified probability');
  assertClose(verified.acpc, achieved.acpc, 'the verified cost');
}

function judge(trial) {
  const { mission, nodes, monitor, task, plan, hasUntimedChance } = trial;
  const truth = solveByLinearProgram(nodes, monitor);
  checkOptimum(trial, truth, 'the linear program');
  const counters = plan.policy.recurrentPolicies.filter(({ rare, probability }) => rare && probability > 0);
  if (plan.probability > 0) checkPolicyFile(trial, checkPolicy(trial));
  if (plan.status !== 'infeasible') {
    checkCounters(trial, counters);
    if (!mission.settings.service_every) assert.equal(plan.status, truth.attained ? 'optimal' : 'near_optimal');
  }
  return [
    plan.status === 'optimal',
    plan.status === 'near_optimal',
    counters.some(({ capped }) => capped),
    counters.some(({ growing }) => growing),
    plan.probability > 0 && plan.probability < 1,
    hasUntimedChance && plan.probability === 0,
    task.optimize === 'true',
  ];
}

describe('random missions with per: time', () => {
  it('get the optimum of a linear program, and a policy that achieves it, also from its file', () => {
    const counts = KINDS.map(() => 0);
    let seed = 0;
    forEachMission(600, (mission) => {
      seed++;
      if (!mission.stiff) judge(timedTrial(mission, seed)).forEach((is, kind) => (counts[kind] += is));
    });
    assert.deepEqual(
      KINDS.filter((_, kind) => counts[kind] < 5),
      [],
    );
  });
});
