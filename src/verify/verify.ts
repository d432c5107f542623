import type { Model } from '../model/model.js';
import { buildAutomaton } from '../task/automaton.js';
import type { Task } from '../task/task.js';
import { LimitError } from '../util/errors.js';
import { inducedChain, type InducedChain, type Trial } from './chain.js';
import type { Controller } from './controller.js';
import { ENDLESS } from './counter.js';
import { failureText } from './failure.js';
import { longRun, type LongRun } from './long-run.js';
import { pausePeriod } from './period.js';

/** The sizes of chain between which a long pause is modelled ever more finely. */
const FIRST_NODES = 3_000;
const MOST_NODES = 4_000_000;
/** By how much two successive models of a pause may differ: to stop refining, and to give an answer at all. */
const SETTLED = 1e-8;
const ACCEPTABLE = 1e-6;

export interface Verification {
  /** That the policy meets the mission's task. Exactly 1 or 0 only if the chain's graph says so. */
  readonly probability: number;
  /** Given success; NaN if there is none. */
  readonly acpc: number;
  /** The size of the Markov chain that gave these figures. */
  readonly chainStates: number;
  /** If the probability is below 1: one way in which the policy fails, for a person. */
  readonly failure?: string;
}

function gap(one: LongRun, other: LongRun): number {
  const relative = (a: number, b: number): number => (Object.is(a, b) ? 0 : Math.abs(a - b) / Math.max(a, b));
  return Math.max(relative(one.probability, other.probability), relative(one.acpc, other.acpc));
}

/**
 * Richardson's estimate from two results, the second with twice the blocks. In a stiff chain that is still settling
 * when the pause ends, the error is the variance of the pause's length, and only halves with each doubling.
 */
function extrapolated(coarse: LongRun, fine: LongRun): LongRun {
  const probability = 2 * fine.probability - coarse.probability;
  return {
    ...fine,
    probability: probability > 0 && probability < 1 ? probability : fine.probability,
    acpc: 2 * fine.acpc - coarse.acpc,
  };
}

/** Doubles the blocks of the counter until it is exact or the answer has settled. */
function evaluate(trial: Trial): { chain: InducedChain; result: LongRun } {
  let chain = inducedChain(trial, { blocks: 1, period: 1 });
  const period = chain.counted.includes(1) ? pausePeriod(chain) : 1;
  let blocks = chain.coarse ? Math.ceil(FIRST_NODES / (period * chain.mdp.stateCount)) : 1;
  if (blocks * period > 1) chain = inducedChain(trial, { blocks, period });
  const results = [longRun(chain, trial.automaton)];
  while (chain.coarse) {
    blocks *= 2;
    chain = inducedChain(trial, { blocks, period });
    results.unshift(longRun(chain, trial.automaton));
    const [latest, before, earliest] = results;
    const full = chain.mdp.stateCount > MOST_NODES;
    const agree = (one: LongRun, other: LongRun): boolean => gap(one, other) <= (full ? ACCEPTABLE : SETTLED);
    if (!chain.coarse || agree(before, latest)) break;
    const estimate = extrapolated(before, latest);
    if (earliest && agree(extrapolated(earliest, before), estimate)) return { chain, result: estimate };
    if (full) {
      throw new LimitError(
        "The policy's counter is too long to evaluate exactly on this model. Two estimates of its cost per cycle are " +
          `${before.acpc} and ${latest.acpc}. A smaller service_every makes it exact.`,
      );
    }
  }
  return { chain, result: results[0] };
}

/** Judges a policy by the Markov chain that it induces, against the mission's own task. Nothing is optimised. */
export function verifyPolicy(model: Model, task: Task, controller: Controller): Verification {
  const trial = { model, controller, perTime: Boolean(task.spec.per?.trim()), ...buildAutomaton(task, model) };
  const { chain, result } = evaluate(trial);
  // What is left of a detour's cost when it is spread over an endless pause.
  const vanishes = result.acpc < 1 / Math.sqrt(ENDLESS) && controller.routines.some(({ growing }) => growing);
  return {
    probability: result.probability,
    acpc: vanishes ? 0 : result.acpc,
    chainStates: chain.mdp.stateCount,
    failure: result.failure && failureText(trial, task, chain, result.failure),
  };
}
