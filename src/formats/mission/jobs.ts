import { statesWhere } from '../../ltl/condition.js';
import { jobStateName, type Job } from '../../model/jobs.js';
import type { Model } from '../../model/model.js';
import { stateName } from '../../model/names.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, PROBABILITY } from '../numbers.js';
import type { Value } from '../yaml/value.js';

export const JOB_KEYS = ['at', 'cost', 'success'];

function placesOf(at: Value | undefined, model: Model): Uint32Array | undefined {
  const condition = at?.text();
  if (!at || condition === undefined) return undefined;
  const states = attempt(() => statesWhere(model, condition));
  return states instanceof InputError ? at.error(states.message) : states;
}

/** A job brings a label, an action and states. None of their names may be taken. */
function clashOf({ name, states }: Job, model: Model, stateNames: Set<string>): string | undefined {
  if (model.labels.has(name)) {
    return `${quote(name)} is also a label, but a job's name must hold only after the job. Rename the label.`;
  }
  const action = model.actionNames.indexOf(name);
  const { choiceStart } = model.mdp;
  for (const state of states) {
    const place = stateName(model.stateNames, state);
    if (action >= 0 && model.choiceAction.subarray(choiceStart[state], choiceStart[state + 1]).includes(action)) {
      return `state ${quote(place)} already has an action of this name. Rename the job.`;
    }
    const copy = jobStateName(place, name);
    if (stateNames.has(copy)) return `it leads to ${quote(copy)}, which is already a state. Rename the job.`;
    // A generated name has no slash in it, so only listed ones can clash.
    if (state >= model.stateNames.generated) stateNames.add(copy);
  }
  return undefined;
}

/** Reads the `jobs` of a mission. */
export function readJobs(entries: Map<string, Value>, model: Model): Job[] {
  const jobs: Job[] = [];
  const stateNames = new Set(entries.size > 0 ? model.stateNames.listed : []);
  for (const [name, entry] of entries) {
    const fields = entry.fields(JOB_KEYS);
    const states = placesOf(fields.need('at', '<label>'), model);
    const cost = fields.need('cost', '1')?.number(NOT_NEGATIVE) ?? 0;
    const success = fields.get('success')?.number(PROBABILITY) ?? 1;
    if (!states) continue;
    const job = { name, states, cost, success };
    const clash = clashOf(job, model, stateNames);
    if (clash) entry.error(clash);
    else jobs.push(job);
  }
  return jobs;
}
