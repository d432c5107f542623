// The Mdp message lists its jobs by name, and says that the success of one leads to the state "<state>/<job>".
// This is where that becomes structure again.
import { outcomesOf } from '../../model/choices.js';
import { CHOICE_KIND, intendedState, type Model } from '../../model/model.js';
import { jobStateName, stateName } from '../../model/names.js';
import { jobOf, keyAfterJob, keyOf, plainKeyOf } from '../../model/states.js';
import { shared } from '../../util/arrays.js';

/** A job that is offered nowhere is left out, or a receiver would take a move of its name for it. */
export function offeredJobs({ states, labels }: Model): string[] {
  return states.jobs.filter((job) => labels.get(job)?.length !== 0);
}

/** Visits each choice whose action has the name of a job. */
function forEachNamedChoice(
  { mdp, actionNames, choiceAction }: Model,
  jobs: readonly string[],
  visit: (state: number, choice: number, job: number) => void,
): void {
  const numbers = new Map(jobs.map((name, job) => [name, job]));
  const jobOfAction = actionNames.map((name) => numbers.get(name) ?? -1);
  for (let state = 0; state < mdp.stateCount; state++) {
    for (let choice = mdp.choiceStart[state]; choice < mdp.choiceStart[state + 1]; choice++) {
      if (jobOfAction[choiceAction[choice]] >= 0) visit(state, choice, jobOfAction[choiceAction[choice]]);
    }
  }
}

/** Per state that a job's success leads to: its key. */
function keysAfterJobs(model: Model, jobs: readonly string[]): Map<number, number> {
  const { mdp, states } = model;
  const keys = new Map<number, number>();
  const plainStates = new Set<number>();
  forEachNamedChoice(model, jobs, (state, choice, job) => {
    const name = jobStateName(stateName(states, state), jobs[job]);
    const candidates = [intendedState(model, state, choice), ...outcomesOf(mdp, choice)];
    const done = candidates.find((next) => stateName(states, next) === name);
    if (done === undefined || keys.has(state) || plainStates.has(done)) return;
    keys.set(done, keyAfterJob(states, state, job));
    plainStates.add(state);
  });
  return keys;
}

/**
 * Marks the jobs of a model that has a place for each state. An action is a job where it leads to the job's own state.
 * If a sender has given a job no such state at all, every action of its name is that job.
 */
export function withJobsOfMessage(model: Model, jobs: readonly string[]): Model {
  if (jobs.length === 0) return model;
  const { mdp } = model;
  const keyOfState = keysAfterJobs(model, jobs);
  const denseCount = [...keyOfState.keys()].reduce((least, state) => Math.min(least, state), mdp.stateCount);
  const keys = shared<Float64Array>(Float64Array, mdp.stateCount - denseCount);
  keys.forEach((_, index) => (keys[index] = keyOfState.get(denseCount + index) ?? denseCount + index));
  const states = { ...model.states, jobs, denseCount, keys };

  const haveStates = new Set([...keyOfState.keys()].map((state) => jobOf(states, state)));
  const choiceKind = shared<Uint8Array>(Uint8Array, mdp.choiceCost.length);
  forEachNamedChoice(model, jobs, (state, choice, job) => {
    const done = keyAfterJob(states, plainKeyOf(states, state), job);
    const candidates = [intendedState(model, state, choice), ...outcomesOf(mdp, choice)];
    if (!haveStates.has(jobs[job]) || candidates.some((next) => keyOf(states, next) === done)) {
      choiceKind[choice] = CHOICE_KIND.job;
    }
  });
  return { ...model, states, choiceKind };
}
