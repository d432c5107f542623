// Charging, waits, lateness and strandings, in words.
import {
  resultsOfPlan,
  type BatteryResults,
  type DeadlineResults,
  type Results,
} from '../../execution/results/results.js';
import type { SampleFigures } from '../../execution/results/sample.js';
import type { Model } from '../../model/model.js';
import type { Plan } from '../../planner/plan.js';
import { counted, percent } from '../../util/words.js';
import type { Subject } from '../subject.js';
import { durationText } from './units.js';

const known = new WeakMap<Plan, Results | undefined>();

/** The summary, the page and the JSON of a plan share one simulated run. */
export function subjectResults({ model, plan }: Subject): Results | undefined {
  if (!known.has(plan)) known.set(plan, resultsOfPlan(model, plan));
  return known.get(plan);
}

function timeText(model: Model, time: number): string {
  return durationText(model, Number(time.toPrecision(3)));
}

function onceIn(model: Model, time: number): string {
  return `once in ${timeText(model, time)}${model.units?.duration ? '' : ' units of time'}`;
}

function levelsText({ least, mean, most }: SampleFigures): string {
  if (least === most) return percent(least);
  return `${percent(mean, 2)} on average (${percent(least)} to ${percent(most)})`;
}

function chargingText(model: Model, { chargingShare, every, from, to }: BatteryResults): string {
  if (from.count === 0) return chargingShare > 0 ? 'too rare to measure' : 'never';
  const share = `${percent(chargingShare || 0)} of the time`;
  if (to.count === 0) return `${share}, without leaving the charger`;
  return `${share}, ${onceIn(model, every)}\nfrom ${levelsText(from)} up to ${levelsText(to)}`;
}

function strandedText(model: Model, { rate, isPossible, count }: NonNullable<Results['stranded']>): string {
  if (count !== undefined) return count === 0 ? 'not in this run' : counted(count, 'time');
  if (!isPossible) return 'never';
  return rate > 0 ? `${onceIn(model, 1 / rate)} on average` : 'possible, but only on the way in or very seldom';
}

function waitText(model: Model, { count, mean, p95 }: SampleFigures): string {
  return count === 0
    ? 'none was seen to be answered'
    : `mean ${timeText(model, mean)}, 95% within ${timeText(model, p95)}`;
}

function deadlineText(model: Model, { deadline, gaps, delays, canBeLate }: DeadlineResults): string {
  const what = `${deadline.reach.text.trim()} within ${durationText(model, deadline.within)}`;
  const longest = gaps.count > 0 ? `; the longest gap was ${timeText(model, gaps.most)}` : '';
  if (delays.count > 0) {
    const share = percent(delays.count / gaps.count, 2);
    return `${what}: late ${share} of the times, by ${timeText(model, delays.mean)} on average${longest}`;
  }
  if (canBeLate === false) return `${what}: never late${longest}`;
  if (gaps.count === 0) return `${what}: no gap was seen to end`;
  return `${what}: not late in ${counted(gaps.count, 'time')}${canBeLate ? ', though it can be' : ''}${longest}`;
}

/** Titles and texts, as the summary lists them. A line that goes on from the one before has no title. */
export function resultFacts(model: Model, results: Results | undefined): [string, string][] {
  if (!results) return [];
  const { battery, stranded, calls, deadlines } = results;
  const titled = (title: string, lines: readonly string[]): [string, string][] =>
    lines.map((line, index) => [index === 0 ? title : '', line]);
  const scope = stranded?.isPossible === undefined ? 'in this run' : 'on any run';
  const exception = stranded?.isPossible || stranded?.count ? ', except when stranded' : '';
  return [
    ...titled('Charging', battery ? chargingText(model, battery).split('\n') : []),
    ...titled('Lowest battery', battery ? [`${percent(battery.least)} ${scope}${exception}`] : []),
    ...titled('Stranded', stranded ? [strandedText(model, stranded)] : []),
    ...titled(
      'Calls wait',
      calls.map(({ name, waits }) => `${name}: ${waitText(model, waits)}`),
    ),
    ...titled(
      'Deadlines',
      deadlines.map((deadline) => deadlineText(model, deadline)),
    ),
  ];
}
