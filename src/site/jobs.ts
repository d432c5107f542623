import { ascending, LabelCollector } from '../model/builder.js';
import type { Job } from '../model/dynamics.js';
import { offeredAt, type StateGenerator } from '../model/explorer.js';
import { checkLabelSize, checkModelSize, MOST_JOBS_AFTER_JOBS, tooManyJobs, type ModelSize } from '../model/limits.js';
import { CHOICE_KIND, type Model } from '../model/model.js';
import { stateName } from '../model/names.js';
import { jobOf, keyAfterJob, plainKeyOf, stateCountOf, type StateSpace } from '../model/states.js';
import { shared } from '../util/arrays.js';
import type { LimitError } from '../util/errors.js';
import { quote, withCommas } from '../util/text.js';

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

/** Per state: how many jobs it offers. */
function offerCounts(jobs: readonly Job[], stateCount: number): Uint32Array {
  const counts = new Uint32Array(stateCount);
  for (const { states } of jobs) for (const state of states) counts[state]++;
  return counts;
}

/** The refusal of too many jobs after jobs. It names the state that offers the most. */
export function crowdedJobs(jobs: readonly Job[], states: StateSpace, source: string): LimitError {
  const counts = offerCounts(jobs, stateCountOf(states));
  const most = counts.reduce((highest, count) => Math.max(highest, count));
  return tooManyJobs(`${withCommas(most)} jobs at ${quote(stateName(states, counts.indexOf(most)))}`, source);
}

/** Refuses jobs that crowd in the same states. `states` are those without jobs. */
export function checkJobsAfterJobs(jobs: readonly Job[], states: StateSpace, source: string): void {
  if (jobs.length === 0) return;
  const pairs = offerCounts(jobs, stateCountOf(states)).reduce((sum, count) => sum + count * count, 0);
  if (pairs > MOST_JOBS_AFTER_JOBS) throw crowdedJobs(jobs, states, source);
}

/** Refuses by the number of states, with those after jobs. */
export function checkStatesWithJobs(states: number, source: string): void {
  checkModelSize({ states }, source, FEWER);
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
  checkStatesWithJobs(
    jobs.reduce((sum, { states }) => sum + states.length, denseCount),
    source,
  );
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
export function labelsWithJobs(
  { labels, states }: Pick<Model, 'labels' | 'states'>,
  source: string,
): Map<string, Uint32Array> {
  const statesAfter = new Map<number, number[]>();
  const own = new LabelCollector();
  for (const job of states.jobs) own.declare(job);
  for (let state = states.denseCount; state < stateCountOf(states); state++) {
    const plain = plainKeyOf(states, state);
    if (!statesAfter.has(plain)) statesAfter.set(plain, []);
    statesAfter.get(plain)!.push(state);
    own.add(jobOf(states, state)!, state);
  }
  let covered = 0;
  for (const holders of labels.values()) {
    for (const state of holders) covered += 1 + (statesAfter.get(state)?.length ?? 0);
  }
  checkLabelSize(covered, labels.size, source);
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
