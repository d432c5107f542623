// The time between visits, in words.
import { reachedRecurrentPolicies } from '../../execution/route.js';
import { visitsOf, type SiteVisits, type Visits } from '../../execution/visits.js';
import { print, shortened } from '../../ltl/print.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { counted, listed } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { durationText } from './units.js';

const MOST_LINES = 30;
const MOST_NAMES = 12;
/** Visits are uneven if a site waits this many times as long for one as for another. */
const UNEVEN = 1.5;

const known = new WeakMap<Plan, Visits>();

/** The summary, the page and the JSON of a plan share one simulated run. */
export function subjectVisits({ model, task, plan }: Subject): Visits {
  if (!known.has(plan)) known.set(plan, visitsOf(model, task, plan));
  return known.get(plan)!;
}

function waitText(model: Model, { mean, p95, longest }: SiteVisits, digits: number): string {
  if (Number.isNaN(mean)) return 'too rare to measure';
  if (longest === 0) return 'the robot is always there';
  const [typical, high] = [mean, p95].map((time) => durationText(model, Number(time.toPrecision(digits))));
  return `mean ${typical}, 95% within ${high}`;
}

function namesText(names: readonly string[]): string {
  if (names.length <= MOST_NAMES) return listed(names);
  return `${names.slice(0, MOST_NAMES - 1).join(', ')} and ${counted(names.length - MOST_NAMES + 1, 'other site')}`;
}

/** One line for the sites that share their figures. Of very many lines, those of the longest waits are kept. */
export function visitFacts(subject: Subject): [string, string][] {
  const { sites, exact } = subjectVisits(subject);
  const groups = new Map<string, SiteVisits[]>();
  for (const site of sites) {
    const text = waitText(subject.model, site, exact ? 6 : 3);
    groups.set(text, [...(groups.get(text) ?? []), site]);
  }
  const wait = ([, [{ p95 }]]: [string, SiteVisits[]]): number => (Number.isNaN(p95) ? Number.MAX_VALUE : p95);
  const shown =
    groups.size <= MOST_LINES ? [...groups] : [...groups].sort((a, b) => wait(b) - wait(a)).slice(0, MOST_LINES);
  const lines = shown.map(([text, members]) => `${namesText(members.map(({ site }) => site))}: ${text}`);
  const hidden = sites.length - shown.reduce((sum, [, members]) => sum + members.length, 0);
  if (hidden > 0) lines.push(`${counted(hidden, 'site')} with shorter waits: see --json`);
  const remarks = [!exact && 'by simulation', reachedRecurrentPolicies(subject.plan).length > 1 && 'in outcome 1'];
  if (lines.length > 0 && remarks.some(Boolean)) lines.push(`(${remarks.filter(Boolean).join(', ')})`);
  return lines.map((line, index) => [index === 0 ? 'Between visits' : '', line]);
}

/** A round in any order gains by turning back at its last site, so that some are seen twice in quick succession. */
export function unevenNotes(subject: Subject): string[] {
  const { model, task } = subject;
  if (!task.round.anyOrder || task.round.sites.length < 3) return [];
  const names = task.round.sites.map(print);
  const [worst] = subjectVisits(subject)
    .sites.filter(({ site, shortest, p95 }) => names.includes(site) && p95 > UNEVEN * shortest)
    .sort((a, b) => b.p95 - b.shortest - (a.p95 - a.shortest));
  const [soonest, latest] = worst ? [worst.shortest, worst.longest].map((time) => durationText(model, time, 4)) : [];
  const tour = shortened(`tour(${names.join(', ')})`, 200);
  const cure = `For even intervals, write ${tour}, which keeps the best fixed order.`;
  if (!worst) return [`round_any_order may change its order from round to round, so visits can be uneven. ${cure}`];
  return [
    `round_any_order makes the visits uneven: the robot is back at ${worst.site} after as little as ${soonest}, ` +
      `or as much as ${latest}. ${cure}`,
  ];
}
