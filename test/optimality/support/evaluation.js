// What a plan's policy really achieves, with its counter at full length, as judged by the independent monitor.
import assert from 'node:assert/strict';
import { Executor } from '../../../dist/execution/executor.js';
import { currentLeg } from '../../../dist/planner/policy.js';
import { findProductState } from '../../../dist/planner/product/product-states.js';
import { power, reduce, stepOf } from './markov.js';
import { isAccepted } from './tasks.js';

const PAUSE = -1;

/** Drives the real executor one step at a time. A key is a node of the checker's product, a stage and a leg. */
class Driver {
  constructor(nodes, model, plan) {
    Object.assign(this, { nodes, model, plan });
    this.start = this.key(nodes[0], plan.productStates.automatonState[0], PAUSE);
  }

  key(node, stage, leg) {
    return `${node.id} ${stage} ${leg}`;
  }

  executorAt(key) {
    const [id, automatonState, leg] = key.split(' ').map(Number);
    const { state } = this.nodes[id];
    const executor = new Executor(this.model, this.plan);
    return Object.assign(executor, {
      state,
      automatonState,
      memory: { leg, cycles: 0, detours: 0 },
      productState: findProductState(this.plan.productStates, state, automatonState),
    });
  }

  recurrentPolicyAt(key) {
    const { recurrentPolicies, recurrentPolicyOf } = this.plan.policy;
    return recurrentPolicies[recurrentPolicyOf[this.executorAt(key).productState]];
  }

  /** Whether the robot is at the start of a pause between detours. */
  isPausing(key) {
    const recurrentPolicy = this.recurrentPolicyAt(key);
    return recurrentPolicy?.legs.length > 0 && currentLeg(recurrentPolicy, this.executorAt(key).memory) < 0;
  }

  /** With `marked`, the keys that a cycle ends in get a star. */
  step(key, marked) {
    const node = this.nodes[parseInt(key)];
    const choice = node.choices[this.executorAt(key).choice() - this.model.mdp.choiceStart[node.state]];
    const outcomes = choice?.outcomes.map((outcome) => {
      const executor = this.executorAt(key);
      executor.advance(outcome.to.state);
      const next = this.key(outcome.to, executor.automatonState, executor.memory.leg);
      return { ...outcome, key: marked && executor.cycles > 0 ? `*${next}` : next };
    });
    return choice && stepOf(choice.cost, outcomes, choice.time);
  }

  /** Per key that a pause from `start` ends a cycle in: the step of one more cycle. */
  cycleKernel(start) {
    const kernel = new Map();
    const pending = new Set([start]);
    for (const key of pending) {
      const [step] = reduce([key], (at) => (at.startsWith('*') ? undefined : this.step(at, true))).fromStarts;
      assert.ok(
        [...step.to.keys()].every((next) => next.startsWith('*')),
        'a pause can go on for ever without a cycle',
      );
      step.to = new Map([...step.to].map(([next, probability]) => [next.slice(1), probability]));
      kernel.set(key, step);
      for (const next of step.to.keys()) pending.add(next);
    }
    return kernel;
  }
}

/** Longer than any horizon: the limit of a growing pause. */
const ENDLESS = 2 ** 120;
export const plannedPause = ({ interval, growing }) => (growing ? ENDLESS : interval);

/**
 * `pauseOf(recurrentPolicy)` is the N to evaluate. Gives `probability`, `certain`, `acpc` and the recurrent classes'
 * keys.
 */
export function evaluatePolicy(nodes, monitor, model, plan, pauseOf = plannedPause) {
  const driver = new Driver(nodes, model, plan);
  const pauses = new Map();
  const wholePause = (key) => {
    if (!pauses.has(key))
      for (const entry of power(driver.cycleKernel(key), pauseOf(driver.recurrentPolicyAt(key)))) pauses.set(...entry);
    const step = pauses.get(key);
    return {
      ...step,
      to: new Map([...step.to].map(([next, probability]) => [next.replace(/\S+$/, '0'), probability])),
    };
  };
  const { fromStarts, roundTrips } = reduce([driver.start], (key) =>
    driver.isPausing(key) ? wholePause(key) : driver.step(key),
  );
  const result = { probability: 0, certain: true, acpc: 0 };
  for (const [key, probability] of fromStarts[0].to) {
    const trip = roundTrips.get(key);
    if (trip && isAccepted(monitor, trip.marks)) {
      result.probability += probability;
      result.acpc += (probability * trip.cost) / trip.cycles;
    } else result.certain = false;
  }
  return { ...result, acpc: result.acpc / result.probability };
}

/** The expected cost until the robot is in a recurrent policy or has lost, and the keys at which it gets there. */
export function evaluateWayIn(nodes, model, plan) {
  const driver = new Driver(nodes, model, plan);
  const [{ cost, to }] = reduce([driver.start], (key) =>
    driver.recurrentPolicyAt(key) ? undefined : driver.step(key),
  ).fromStarts;
  const returnsAfter = (kernel, cycles) => [...power(kernel, cycles)].filter(([key, step]) => step.to.has(key)).length;
  const isPeriodic = (key) => {
    if (!driver.recurrentPolicyAt(key) || (driver.recurrentPolicyAt(key).legs.length > 0 && !driver.isPausing(key)))
      return false;
    const kernel = driver.cycleKernel(key);
    return returnsAfter(kernel, 60) > returnsAfter(kernel, 61);
  };
  return { cost, periodic: [...to.keys()].some(isPeriodic) };
}
