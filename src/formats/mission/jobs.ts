import { statesWhere } from '../../ltl/condition.js';
import type { Job } from '../../model/dynamics.js';
import { offeredAt } from '../../model/explorer.js';
import { jobStateName, stateName, wordNames } from '../../model/names.js';
import { checkStatesWithJobs } from '../../site/jobs.js';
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

/** The names that a job's own could clash with. */
interface TakenNames {
  readonly actions: ReadonlySet<string>;
  /** Only those that look like the state after a job. */
  readonly states: Set<string>;
  /** Whether two jobs could lead to states of one name, as `b/c` at `a` and `c` at `a/b` do. */
  readonly jobsMayClash: boolean;
}

/** A job brings a label, an action and states. None of their names may be taken. */
function clashOf({ name, states }: Job, site: Site, taken: TakenNames): string | undefined {
  if (site.labels.has(name)) {
    return `${quote(name)} is also a label, but a job's name must hold only after the job. Rename the label.`;
  }
  const action = site.moves.actions.numberOf(name);
  if (!taken.actions.has(name) && taken.states.size === 0 && !taken.jobsMayClash) return undefined;
  for (const state of states) {
    const plain = stateName(site.states, state);
    if (offeredAt(site.moves, state).actions.includes(action)) {
      return `state ${quote(plain)} already has an action of this name. Rename the job.`;
    }
    const done = jobStateName(plain, name);
    if (taken.states.has(done)) return `it leads to ${quote(done)}, which is already a state. Rename the job.`;
    if (taken.jobsMayClash) taken.states.add(done);
  }
  return undefined;
}

/** Reads the `jobs` of a mission. */
export function readJobs(entries: Map<string, Value>, site: Site): Job[] {
  const jobs: Job[] = [];
  if (entries.size === 0) return jobs;
  const hasSlash = (name: string): boolean => name.includes('/');
  const taken = {
    actions: new Set(site.moves.actions.list()),
    states: new Set([...wordNames(site.states)].filter(hasSlash)),
    jobsMayClash: [...entries.keys()].some(hasSlash),
  };
  let stateCount = site.moves.denseCount;
  for (const [name, entry] of entries) {
    const fields = entry.fields(JOB_KEYS);
    const states = statesOffering(fields.need('at', '<label>'), site);
    const cost = fields.need('cost', '1')?.number(NOT_NEGATIVE) ?? 0;
    const success = fields.get('success')?.number(PROBABILITY) ?? 1;
    const time = fields.get('time')?.number(NOT_NEGATIVE);
    if (!states) continue;
    checkStatesWithJobs((stateCount += states.length), entry.place);
    const job = { name, states, cost, time, success };
    const clash = clashOf(job, site, taken);
    if (clash) entry.error(clash);
    else jobs.push(job);
  }
  return jobs;
}
