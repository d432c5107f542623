// Compares Rondo's answer for one random mission with the independent ones, and says which kinds of mission it was.
import assert from 'node:assert/strict';
import { planTask } from '../../../dist/planner/planner.js';
import { LimitError } from '../../../dist/util/errors.js';
import { solveByEnumeration } from './enumeration.js';
import { evaluatePolicy, evaluateWayIn, plannedPause } from './evaluation.js';
import { solveByLinearProgram } from './linear-program.js';
import { loadMission, missionText, randomMission } from './missions.js';
import { nodesOf, productOf } from './product.js';
import { BROKEN, describeTask } from './tasks.js';

/** What the independent solvers themselves may be off by: relative, and near 0. */
const NOISE = 1e-9;
const FLOOR = 1e-12;

export const isClose = (actual, expected, relative = 1e-6) =>
  Math.abs(actual - expected) <= relative * Math.abs(expected) + FLOOR;
const isAtMost = (actual, limit) => actual <= limit * (1 + NOISE) + FLOOR;

export function assertClose(actual, expected, what, relative) {
  assert.ok(isClose(actual, expected, relative), `${what} is ${actual}, not ${expected}`);
}

/** Calls `visit` for `count` missions. RONDO_SEEDS=first-last replaces them, to run many more or just one. */
export function forEachMission(count, visit) {
  const [first, last = first] = (process.env.RONDO_SEEDS ?? `1-${count}`).split('-').map(Number);
  for (let seed = first; seed <= last; seed++) {
    const mission = randomMission(seed);
    try {
      visit(mission);
    } catch (error) {
      throw new Error(`Seed ${seed}: ${error.message}\n${missionText(mission)}`, { cause: error });
    }
  }
}

/** A mission with all that the checks need. `plan` is undefined if Rondo refused a stiff one. */
export function prepare(mission) {
  const { monitor } = describeTask(mission.task);
  const trial = { mission, monitor, nodes: productOf(mission.states, monitor), ...loadMission(mission) };
  try {
    return { ...trial, plan: planTask(trial.model, trial.task) };
  } catch (error) {
    if (mission.stiff && error instanceof LimitError) return trial;
    throw error;
  }
}

export function checkOptimum({ plan }, truth, source) {
  if (truth.probability === 0) return assert.equal(plan.probability, 0, `probability, by ${source}`);
  assertClose(plan.probability, truth.probability, `probability, by ${source},`);
  assertClose(plan.lowerBound, truth.lowerBound, `lower_bound, by ${source},`);
  if (plan.status === 'infeasible') return;
  const { lower, upper } = plan.certificate;
  assert.ok(
    isAtMost(lower, truth.lowerBound) && isAtMost(truth.lowerBound, upper),
    `the certificate ${lower} to ${upper} misses ${truth.lowerBound}`,
  );
  assertClose(lower, upper, "the certificate's lower end", 2e-6);
}

export function checkPolicy({ mission, nodes, monitor, model, plan }) {
  const achieved = evaluatePolicy(nodes, monitor, model, plan);
  assert.equal(plan.probability === 1, achieved.certain, 'the probability is 1 exactly when the policy cannot fail');
  assertClose(achieved.probability, plan.probability, "the policy's probability");
  assert.ok(isAtMost(achieved.acpc, plan.acpc), `the policy costs ${achieved.acpc}, more than acpc ${plan.acpc}`);
  assert.ok(
    isAtMost(plan.lowerBound * (1 - 1e-6), achieved.acpc),
    `the policy costs ${achieved.acpc}, below ${plan.lowerBound}`,
  );
  if (plan.status === 'optimal') assertClose(plan.acpc, plan.lowerBound, 'an optimal acpc');
  if (!isClose(plan.probability, mission.settings.min_probability, NOISE) || mission.settings.min_probability === 1) {
    assert.equal(plan.status === 'infeasible', plan.probability < mission.settings.min_probability, 'infeasible');
  }
  if (plan.policy.recurrentPolicies.some(({ growing }) => growing)) {
    const early = evaluatePolicy(nodes, monitor, model, plan, ({ interval }) => interval);
    assertClose(early.probability, plan.probability, 'the probability with the first pause of a growing counter');
  }
  return achieved;
}

/** When a run is in a component depends on the automaton, so here the monitor keeps the plan's stage as well. */
function checkWayIn({ mission, monitor, plan: { automaton } }, cost) {
  const watched = new Set(automaton.letters.flat());
  const letterOf = (labels) =>
    automaton.letters.findIndex(
      (letter) =>
        letter.join() ===
        labels
          .filter((label) => watched.has(label))
          .sort()
          .join(),
    );
  const step = ([memory, stage], labels) => {
    const [next, marks] = monitor.step(memory, labels);
    const nextStage = automaton.next[stage * automaton.letters.length + letterOf(labels)];
    return [next === BROKEN ? BROKEN : [next, nextStage], marks];
  };
  const joint = { ...monitor, start: [monitor.start, automaton.initial], step };
  const { wayInCost } = solveByLinearProgram(productOf(mission.states, joint), joint);
  assert.ok(isAtMost(cost, wayInCost * (1 + 1e-6)), `the way in costs ${cost}, and ${wayInCost} is possible`);
}

/**
 * The status and the prefix. `service_every` outranks both: it adds a counter where chance serves an obligation less
 * often, and steers to where the cap costs least. So they are judged on the mission without it.
 */
function checkChoices({ mission, ...capped }, { attained }) {
  const { service_every: cap, ...settings } = mission.settings;
  const trial = cap ? prepare({ ...mission, settings }) : { mission, ...capped };
  if (trial.plan.status !== 'infeasible') assert.equal(trial.plan.status, attained ? 'optimal' : 'near_optimal');
  const { cost } = evaluateWayIn(trial.nodes, trial.model, trial.plan);
  if (cost > 0) checkWayIn(trial, cost);
}

/** N is the smallest whose bound keeps the tolerance, unless `service_every` caps it or it has to grow. */
function checkCounters({ mission, plan }, counters) {
  const { tolerance, service_every: cap = Infinity } = mission.settings;
  for (const { interval, detourCycles, growing, gain, detourCost } of counters) {
    const isUncountable = detourCost >= tolerance * gain * Number.MAX_SAFE_INTEGER;
    assert.equal(growing, cap === Infinity && isUncountable, 'N grows');
    assert.ok(interval === 0 || interval + detourCycles <= cap, `a pause of ${interval} is too long for service_every`);
  }
  if (counters.every(({ interval, detourCycles }) => interval + detourCycles < cap)) {
    assert.ok(isAtMost(plan.acpc, (1 + tolerance) * plan.lowerBound), `${plan.acpc} misses the tolerance`);
  }
}

/** The policy with every pause one cycle shorter: does it still keep the tolerance? */
function couldPauseLess({ mission, nodes, monitor, model, plan }) {
  const shorter = (recurrentPolicy) =>
    recurrentPolicy.rare && recurrentPolicy.interval > 1 ? recurrentPolicy.interval - 1 : plannedPause(recurrentPolicy);
  const { acpc } = evaluatePolicy(nodes, monitor, model, plan, shorter);
  return acpc < (1 + mission.settings.tolerance) * plan.lowerBound * (1 - NOISE);
}

function kindsOfMission({ mission, nodes, plan }) {
  const { task, stiff } = mission;
  const free = nodes.flatMap(({ choices }) => choices).filter(({ cost }) => cost === 0);
  return {
    'a stiff model': stiff,
    'a free action': free.length > 0,
    'a free loop': free.some(({ node, outcomes }) =>
      outcomes.every(({ to, marks }) => to === node && !marks.includes('cycle')),
    ),
    'a dead end': nodes.some(({ memory, choices }) => memory !== BROKEN && choices.length === 0),
    'a Boolean pi': task.sites.length === 1 && task.sites[0] !== 'p',
    'a round': task.sites.length > 1 && !task.anyOrder,
    'a round in any order': task.anyOrder,
    'a probability below 1 that is accepted': plan.probability < 1 && plan.status !== 'infeasible',
    'a probability below min_probability': plan.status === 'infeasible',
    'a lower bound of 0': plan.lowerBound === 0,
  };
}

function kindsOfOptimum({ nodes }, { components, destinations }) {
  const shares = (one, other) =>
    one !== other && nodesOf(one.choices).some((node) => nodesOf(other.choices).includes(node));
  const startsIn = components.filter(({ choices }) => nodesOf(choices).includes(nodes[0]));
  return {
    'several end components': components.length > 1,
    'overlapping end components': components.some((one) => components.some((other) => shares(one, other))),
    'a gamble between end components': destinations.some(({ gain }) => !isClose(gain, destinations[0].gain)),
    'a pass through an end component': startsIn.length > 0 && !destinations.some((found) => startsIn.includes(found)),
    'a tie': destinations.some(({ optimal }) => optimal.length > nodesOf(optimal).length),
  };
}

export function judge(mission) {
  const trial = prepare(mission);
  const { nodes, monitor, model, plan } = trial;
  if (!plan) return ['a refusal'];
  const enumerated = solveByEnumeration(nodes, monitor);
  if (enumerated) checkOptimum(trial, enumerated, 'enumeration');
  const programmed = mission.stiff ? undefined : solveByLinearProgram(nodes, monitor);
  if (programmed) checkOptimum(trial, programmed, 'the linear program');
  if (plan.probability === 0) {
    assert.equal(plan.status, 'infeasible');
    return ['no chance at all', ...(programmed ? ['a linear program'] : [])];
  }

  const achieved = checkPolicy(trial);
  const prefix = evaluateWayIn(nodes, model, plan);
  const counters = plan.policy.recurrentPolicies.filter(({ rare, probability }) => rare && probability > 0);
  if (counters.length > 0) checkCounters(trial, counters);
  if (programmed) checkChoices(trial, programmed);
  const counts = counters.length === 1 && !counters[0].growing && counters[0].interval > 1;
  if (counts) assert.ok(!couldPauseLess(trial), `N = ${counters[0].interval} is not the smallest`);
  if (counts) assert.ok(plan.acpc - achieved.acpc <= 0.05 * (plan.acpc - plan.lowerBound), 'acpc is a loose bound');
  const kinds = {
    ...kindsOfMission(trial),
    ...(programmed && kindsOfOptimum(trial, programmed)),
    'a linear program': programmed,
    'an enumeration': enumerated,
    'a periodic chain': prefix.periodic,
    'a way in': prefix.cost > 0,
    'a rare obligation': counters.length > 0,
    'service_every below the N of the tolerance': counters.some(
      ({ interval, detourCycles }) => interval + detourCycles === mission.settings.service_every,
    ),
    'a tolerance of 0': counters.some(({ growing, gain }) => growing && gain > 0),
    'a rare obligation at a lower bound of 0': counters.some(({ growing, gain }) => growing && gain === 0),
    'N above a million': counters.some(({ interval }) => interval > 1e6),
    'an exact optimum that needs memory':
      plan.status === 'optimal' &&
      plan.policy.recurrentPolicies.some(({ legs, probability }) => probability > 0 && legs.length > 0),
  };
  return Object.keys(kinds).filter((kind) => kinds[kind]);
}
