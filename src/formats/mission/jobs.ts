import { statesWhere } from '../../ltl/condition.js';
import type { Job } from '../../model/dynamics.js';
import { offeredAt } from '../../model/explorer.js';
import { jobStateName, stateName, wordNames } from '../../model/names.js';
import type { Site } from '../../site/site.js';
import { InputError } from '../../util/errors.js';
import { attempt } from '../../util/problems.js';
import { quote } from '../../util/text.js';
import { NOT_NEGATIVE, PROBABILITY } from '../numbers.js';
import type { Value } from '../yaml/value.js';

export const JOB_KEYS = ['at', 'cost', 'time', 'success', 'if', 'set', 'recharge', 'dock'];

function statesOffering(at: Value | undefined, site: Site): Uint32Array | undefined {
  const condition = at?.text();
  if (!at || condition === undefined) return undefined;
  const states = attempt(() => statesWhere({ ...site, mdp: { stateCount: site.moves.denseCount } }, condition));
  return states instanceof InputError ? at.error(states.message) : states;
}

/** A job brings a label, an action and states. None of their names may be taken. */
function clashOf({ name, states }: Job, site: Site, stateNames: Set<string>): string | undefined {
  if (site.labels.has(name)) {
    return `${quote(name)} is also a label, but a job's name must hold only after the job. Rename the label.`;
  }
  const action = site.moves.actions.numberOf(name);
  for (const state of states) {
    const plain = stateName(site.states, state);
    if (offeredAt(site.moves, state).actions.includes(action)) {
      return `state ${quote(plain)} already has an action of this name. Rename the job.`;
    }
    const done = jobStateName(plain, name);
    if (stateNames.has(done)) return `it leads to ${quote(done)}, which is already a state. Rename the job.`;
    stateNames.add(done);
  }
  return undefined;
}

/** Reads the `jobs` of a mission. */
export function readJobs(entries: Map<string, Value>, site: Site): Job[] {
  const jobs: Job[] = [];
  const stateNames = new Set(entries.size > 0 ? wordNames(site.states) : []);
  for (const [name, entry] of entries) {
    const fields = entry.fields(JOB_KEYS);
    const states = statesOffering(fields.need('at', '<label>'), site);
    const cost = fields.need('cost', '1')?.number(NOT_NEGATIVE) ?? 0;
    const success = fields.get('success')?.number(PROBABILITY) ?? 1;
    const time = fields.get('time')?.number(NOT_NEGATIVE);
    if (!states) continue;
    const job = { name, states, cost, time, success };
    const clash = clashOf(job, site, stateNames);
    if (clash) entry.error(clash);
    else jobs.push(job);
  }
  return jobs;
}
