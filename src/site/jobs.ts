import { ascending, LabelCollector } from '../model/builder.js';
import type { Job } from '../model/dynamics.js';
import { offeredAt, type StateGenerator } from '../model/explorer.js';
import { checkModelSize, type ModelSize } from '../model/limits.js';
import { CHOICE_KIND, type Model } from '../model/model.js';
import { jobOf, keyAfterJob, plainKeyOf, stateCountOf } from '../model/states.js';
import { shared } from '../util/arrays.js';

const FEWER = 'Offer the jobs in fewer states.';
const NONE: readonly number[] = [];

/** Per state that offers any: its jobs, as indices. */
export function offersOf(jobs: readonly Job[]): Map<number, number[]> {
  const offers = new Map<number, number[]>();
  jobs.forEach(({ states }, job) => {
    for (const state of states) {
      if (!offers.has(state)) offers.set(state, []);
      offers.get(state)!.push(job);
    }
  });
  return offers;
}

/** The counts of the model with jobs, found without building any of it. */
function boundsWith(moves: StateGenerator, jobs: readonly Job[], offers: Map<number, number[]>): ModelSize {
  const size = { ...moves.bounds };
  for (const [state, offered] of offers) {
    const own = offeredAt(moves, state);
    const jobOutcomes = offered.reduce((sum, job) => sum + (jobs[job].success % 1 === 0 ? 1 : 2), 0);
    size.states += offered.length;
    size.actions += offered.length * own.actions.length + (offered.length + 1) * offered.length;
    size.outcomes += offered.length * own.outcomes + (offered.length + 1) * jobOutcomes;
  }
  return size;
}

/**
 * Adds jobs to the moves of a model. Success leads to a state of its own, which has the actions of the plain state. A
 * failed job, and a move that stays, lead to the plain state. `source` names the jobs in a refusal.
 */
export function withJobs(moves: StateGenerator, jobs: readonly Job[], source: string): StateGenerator {
  const { denseCount, actions } = moves;
  const space = { jobStride: denseCount };
  checkModelSize({ states: jobs.reduce((sum, { states }) => sum + states.length, denseCount) }, source, FEWER);
  const offers = offersOf(jobs);
  const bounds = boundsWith(moves, jobs, offers);
  checkModelSize(bounds, source, FEWER);
  const actionOf = jobs.map(({ name }) => actions.numberOf(name));
  return {
    denseCount,
    starts: jobs.flatMap(({ states }, job) => Array.from(states, (state) => keyAfterJob(space, state, job))),
    bounds,
    actions,
    expand(key, sink) {
      const plain = key < denseCount ? key : key % denseCount;
      moves.expand(plain, sink);
      for (const job of offers.get(plain) ?? NONE) {
        const { cost, time, success } = jobs[job];
        const done = keyAfterJob(space, plain, job);
        sink.addChoice(actionOf[job], cost, done, CHOICE_KIND.job, time);
        if (success > 0) sink.addOutcome(done, success);
        if (success < 1) sink.addOutcome(plain, 1 - success);
      }
    },
  };
}

/** The labels of the plain states, carried over to the states after jobs, and each job's own. */
export function labelsWithJobs({ labels, states }: Pick<Model, 'labels' | 'states'>): Map<string, Uint32Array> {
  const statesAfter = new Map<number, number[]>();
  const own = new LabelCollector();
  for (const job of states.jobs) own.declare(job);
  for (let state = states.denseCount; state < stateCountOf(states); state++) {
    const plain = plainKeyOf(states, state);
    if (!statesAfter.has(plain)) statesAfter.set(plain, []);
    statesAfter.get(plain)!.push(state);
    own.add(jobOf(states, state)!, state);
  }
  const carriedOver = [...labels].map(([label, holders]): [string, Uint32Array] => {
    const added: number[] = [];
    for (const state of holders) statesAfter.get(state)?.forEach((after) => added.push(after));
    if (added.length === 0) return [label, holders];
    const all = shared<Uint32Array>(Uint32Array, holders.length + added.length);
    all.set(holders);
    all.set(ascending(added), holders.length);
    return [label, all];
  });
  return new Map([...carriedOver, ...own.finish()]);
}
