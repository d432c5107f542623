// Howard's policy iteration with sparse elimination, in twice double precision. It ends on every problem, however
// stiff, periodic or tied. Small problems go straight to it; large ones if ordered value iteration does not converge.
import { maximalEndComponents } from '../../graph/end-components.js';
import { estimate, spread } from '../estimate.js';
import { endingProbability, maskOf, type Problem, type Ticker, type Values } from '../problem.js';
import { RegretMeter, sumError } from '../regret.js';
import { PolicySystem, type DropLevel } from './policy-system.js';
import { propagateImprovements } from './propagation.js';
import { evaluateWidely, type Widening } from './wide.js';

/** A choice replaces the policy's if it is better by this share of its weight. */
const IMPROVEMENT = 1e-11;
/** A policy's equations are solved to this share of each choice's weight. */
const RESIDUAL = 1e-14;
/** Values are clipped here, so that a policy which takes astronomically long is improved rather than overflows. */
const CEILING = 1e140;
/** An anchor is moved if another state is visited this many times as often. */
const LONELY = 1000;
/** Most problems are done after this many rounds. */
const PLAIN_ROUNDS = 6;
const PROPAGATED_ROUNDS = 100;

/** Keeps the policy wherever it can reach the `goal` states, and sends every other state towards those. */
function reroute(problem: Problem, policy: Int32Array, goal: Uint32Array, throughEnds: boolean): void {
  const distance = new Float64Array(policy.length).fill(Infinity);
  for (const state of goal) distance[state] = 0;
  const { order } = spread({ ...problem, allowed: maskOf(problem.mdp, policy) }, distance, policy, throughEnds);
  if (order.length === policy.reduce((count, choice) => count + (choice >= 0 ? 1 : 0), 0)) return;
  for (const state of order) distance[state] = 0;
  spread(problem, distance, policy, throughEnds);
}

/** Changes a policy as little as needed for it to end a run or a cycle surely. */
function makeProper(problem: Problem, policy: Int32Array): void {
  const { order } = estimate({ ...problem, allowed: maskOf(problem.mdp, policy) });
  const fallback = estimate(problem).policy;
  for (const state of order) fallback[state] = policy[state];
  policy.set(fallback);
}

/** A state on the loop that the likeliest outcomes lead to. */
function likelyState({ mdp }: Problem, policy: Int32Array, from: number): number {
  const seen = new Set<number>();
  let state = from;
  while (!seen.has(state)) {
    seen.add(state);
    let likeliest = mdp.outcomeStart[policy[state]];
    for (let outcome = likeliest + 1; outcome < mdp.outcomeStart[policy[state] + 1]; outcome++) {
      if (mdp.outcomeProbability[outcome] > mdp.outcomeProbability[likeliest]) likeliest = outcome;
    }
    state = mdp.outcomeState[likeliest];
  }
  return state;
}

/**
 * Leads every state into the policy's best recurrent class, and returns the equations anchored there. A class that
 * holds a changed choice is better than the one before, which is why the iteration ends.
 */
function anchoredSystem(problem: Problem, policy: Int32Array, changed: Uint8Array, effort: DropLevel): PolicySystem {
  const all = maximalEndComponents(problem.mdp, maskOf(problem.mdp, policy));
  const cycling = all.filter(({ choices }) => choices.some((choice) => endingProbability(problem, choice) > 0));
  if (cycling.length === 0) {
    makeProper(problem, policy);
    return anchoredSystem(problem, policy, changed, effort);
  }
  const fresh = cycling.filter(({ states }) => states.some((state) => changed[state] === 1));
  const classes = fresh.length > 0 ? fresh : cycling;
  const anchors = classes.map(({ states }) => likelyState(problem, policy, states[0]));
  let best = 0;
  if (classes.length > 1) {
    const own = new Int32Array(policy.length).fill(-1);
    for (const { states } of classes) for (const state of states) own[state] = policy[state];
    const gains = new PolicySystem(problem, own, anchors, { ...effort }).gains();
    best = gains.reduce((least, gain, index) => (gain < gains[least] ? index : least), 0);
  }
  if (all.length > 1) reroute(problem, policy, classes[best].states, true);
  const system = new PolicySystem(problem, policy, [anchors[best]], effort);
  const { state, visits } = system.busiest();
  return visits > LONELY ? new PolicySystem(problem, policy, [state], effort) : system;
}

/** Solves the policy's equations, and refines the answer on residuals of twice the precision while they shrink. */
function evaluate(problem: Problem, policy: Int32Array, system: PolicySystem, guess?: Values): Values {
  const { states } = system;
  const anchored = problem.objective === 'ratio';
  const high = new Float64Array(policy.length);
  const low = new Float64Array(policy.length);
  const values = { gain: 0, value: high, fine: { gain: 0, value: low } };
  if (guess && !system.exact) {
    values.gain = guess.gain;
    for (const state of states) high[state] = guess.value[state] - (anchored ? guess.value[states[0]] : 0);
  }
  const meter = new RegretMeter(problem, values);
  const residual = new Float64Array(states.length);
  for (let round = 0, before = Infinity; round < 12; round++) {
    let worst = 0;
    let size = 0;
    for (let row = 0; row < states.length; row++) {
      residual[row] = meter.measure(states[row], policy[states[row]]);
      const excess = Math.abs(residual[row]) - (RESIDUAL * meter.weight + meter.rounding);
      worst = Math.max(worst, excess);
      size = Math.max(size, Math.abs(high[states[row]]));
    }
    if (worst <= 0 || size >= CEILING || (round > 2 && worst > before / 4 && !system.sharpen())) break;
    before = worst;
    system.solve(residual, 1e-7).forEach((step, row) => {
      const isGain = anchored && row === 0;
      const [a, b] = isGain ? [values.gain, values.fine.gain] : [high[states[row]], low[states[row]]];
      const sum = Math.abs(a + step) < CEILING ? a + step : step < 0 ? -CEILING : CEILING;
      const rest = Math.abs(sum) < CEILING ? b + sumError(a, step, sum) : 0;
      const [top, bottom] = [sum + rest, sumError(sum, rest, sum + rest)];
      if (isGain) [values.gain, values.fine.gain] = [top, bottom];
      else [high[states[row]], low[states[row]]] = [top, bottom];
    });
  }
  return values;
}

/**
 * Gives each state its choice of least regret, if that is clearly better. Returns a mask of the states that changed.
 */
function improve(problem: Problem, policy: Int32Array, values: Values): Uint8Array {
  const { choiceStart } = problem.mdp;
  const meter = new RegretMeter(problem, values);
  const changed = new Uint8Array(policy.length);
  for (let state = 0; state < policy.length; state++) {
    if (policy[state] < 0) continue;
    const noise = 4 * Math.abs(meter.measure(state, policy[state]));
    let least = 0;
    for (let choice = choiceStart[state]; choice < choiceStart[state + 1]; choice++) {
      if (problem.allowed[choice] === 0) continue;
      const regret = meter.measure(state, choice);
      if (regret < least && regret < -(IMPROVEMENT * meter.weight + 100 * meter.rounding + noise)) {
        least = regret;
        policy[state] = choice;
        changed[state] = 1;
      }
    }
  }
  return changed;
}

function fingerprint(policy: Int32Array): number {
  let [first, second] = [0, 0];
  for (let state = 0; state < policy.length; state++) {
    first = Math.imul(first ^ policy[state], 0x9e3779b1) ^ (first >>> 15);
    second = Math.imul(second + policy[state], 0x85ebca6b) ^ (second >>> 13);
  }
  return first * 2 ** 21 + (second >>> 11);
}

/**
 * Improves `policy` in place until no choice is better or `isEnough` says so, and returns its values.
 * Only rounding can bring a policy back a second time; the certificate then judges what was reached. With `widening`,
 * it works in fixed point, and may throw TooMuchWork.
 */
export function iteratePolicy(
  problem: Problem,
  policy: Int32Array,
  tick?: Ticker,
  isEnough?: (values: Values) => boolean,
  widening?: Widening,
): Values {
  const effort = { level: 0 };
  const seen = new Set<number>();
  let changed: Uint8Array = new Uint8Array(policy.length);
  let values: Values | undefined;
  let mayPropagate = !widening;
  makeProper(problem, policy);
  for (;;) {
    let system;
    if (problem.objective === 'ratio') system = anchoredSystem(problem, policy, changed, effort);
    else {
      system = new PolicySystem(problem, policy, [], effort);
      if (system.states.length < policy.reduce((count, choice) => count + (choice >= 0 ? 1 : 0), 0)) {
        makeProper(problem, policy);
        system = new PolicySystem(problem, policy, [], effort);
      }
    }
    values = widening
      ? evaluateWidely(problem, policy, system.states, widening)
      : evaluate(problem, policy, system, values);
    const key = fingerprint(policy);
    if (mayPropagate && seen.size >= PLAIN_ROUNDS && (seen.has(key) || seen.size >= PROPAGATED_ROUNDS)) {
      // Propagations are less precise than rounds, and in a stiff problem they can lead astray.
      mayPropagate = false;
      seen.clear();
    }
    if (seen.has(key) || isEnough?.(values)) return values;
    seen.add(key);
    changed = improve(problem, policy, values);
    if (!changed.includes(1)) return values;
    if (mayPropagate && seen.size >= PLAIN_ROUNDS) propagateImprovements(problem, policy, values, changed);
    tick?.(seen.size / (seen.size + 10));
  }
}
