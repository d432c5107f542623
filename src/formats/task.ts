import { infinitelyOften, joined, propositionsOf, type Expression } from '../ltl/expression.js';
import { namesOf, type Named } from '../ltl/named-states.js';
import { distinct, print, printName, shortened } from '../ltl/print.js';
import { dialectNamed, type Dialect } from '../ltl/syntax/dialects.js';
import { conjunctsOf, expanded, readFormula } from '../ltl/syntax/read.js';
import { placed, type SourceText } from '../util/source.js';
import type { Labels } from '../ltl/syntax/words.js';
import { ruledJobs } from '../model/dynamics.js';
import type { Model } from '../model/model.js';
import {
  defaultRound,
  missingOptimize,
  patternRounds,
  readOptimize,
  recurringConditions,
  toursIn,
} from '../task/cycle.js';
import type { TaskSpec } from '../task/spec.js';
import { EVERY_STEP, printConjuncts, printRound, type Conjunct, type Round, type Task } from '../task/task.js';
import { InputError } from '../util/errors.js';
import { readAutomaton } from './automata/read.js';

/** What a task demands, before `G F pi` is added. */
interface Demands {
  readonly conjuncts: Conjunct[];
  readonly round: Round;
  /** The sites of the formula's patrols and tours. */
  readonly patrolled?: readonly Expression[];
  readonly warnings: string[];
}

function checkNumbers({ tolerance, serviceEvery, minProbability }: TaskSpec): void {
  if (!(Number.isFinite(tolerance) && tolerance >= 0)) {
    throw new InputError(`tolerance is ${tolerance}, but must be a number of at least 0, such as 0.01 for 1%.`);
  }
  if (!(Number.isSafeInteger(serviceEvery) && serviceEvery >= 0)) {
    throw new InputError(`service_every is ${serviceEvery}, but must be a whole number of cycles, or 0 for no cap.`);
  }
  if (!(minProbability >= 0 && minProbability <= 1)) {
    throw new InputError(`min_probability is ${minProbability}, but must be between 0 and 1.`);
  }
}

/** One of the spec's texts, or undefined if it is blank, as an unset field of a ROS message is. */
function sourceOf(spec: TaskSpec, key: 'formula' | 'optimize' | 'syntax'): SourceText | undefined {
  const text = spec[key];
  return text?.trim() ? { text, place: spec.places?.[key] ? `${spec.places[key]}: ${key}` : key } : undefined;
}

/** Counting the steps at one stop of a pattern rewards a robot for staying there. */
function lingeringWarnings(written: Expression, round: Round, source: SourceText): string[] {
  const pi = printRound(round);
  return [...patternRounds(written, 'patrol'), ...patternRounds(written, 'deliver')]
    .filter(({ sites }) => sites.length > 1 && sites.some((site) => print(site) === pi))
    .map((whole) => {
      const cure = `To count whole rounds, set "optimize" to ${shortened(printRound(whole))}.`;
      return placed(source, `every step at ${pi} ends a cycle, so the robot gains by staying there. ${cure}`);
    });
}

function unorderedWarnings(tours: readonly Round[], round: Round, source: SourceText): string[] {
  const isOrdered = ({ sites }: Round): boolean =>
    round.isTour === true && sites.every((site) => round.sites.some((other) => print(other) === print(site)));
  return tours
    .filter((tour) => !isOrdered(tour))
    .map((tour) => {
      const problem = `${shortened(printRound(tour))} gets no order, since "optimize" says what a cycle is.`;
      return placed(source, `${problem} Remove "optimize", or write patrol(...).`);
    });
}

function formulaDemands(
  source: SourceText,
  dialect: Dialect | undefined,
  labels: Labels,
  chosen: Round | undefined,
  ruled: readonly string[],
): Demands {
  const { written, warnings } = readFormula(source, dialect, labels);
  const ltl = expanded(written, source);
  const tours = toursIn(written, source);
  // A tour keeps its round where `per` alone would make every step a cycle.
  const round = !chosen || (chosen === EVERY_STEP && tours.length > 0) ? defaultRound(written, ltl, source) : chosen;
  const patrolled = [...tours, ...patternRounds(written, 'patrol')].flatMap(({ sites }) => sites);
  if (!ruled.includes(printRound(round))) warnings.push(...lingeringWarnings(written, round, source));
  warnings.push(...unorderedWarnings(tours, round, source));
  const conjuncts = conjunctsOf(written, source).map((conjunct) => ({ ...conjunct, demandsCycles: false }));
  return { conjuncts, round, patrolled, warnings };
}

/** Marks the conjunct that demands cycles for ever, or adds one. */
function withCycles({ conjuncts, round }: Demands): Conjunct[] {
  const sites = distinct(round.sites);
  const demanding = conjuncts.findIndex((conjunct) => {
    const recurring = new Set('ltl' in conjunct ? recurringConditions(conjunct.ltl).map(print) : []);
    return sites.every((site) => recurring.has(print(site)));
  });
  if (demanding >= 0) return conjuncts.with(demanding, { ...conjuncts[demanding], demandsCycles: true });
  const ltl = joined('&', sites.map(infinitelyOften));
  return [...conjuncts, { text: print(ltl), ltl, demandsCycles: true }];
}

/** `ruled` are the jobs that variables keep the robot from repeating at will. */
function readDemands(spec: TaskSpec, labels: Labels, ruled: readonly string[]): Demands {
  const [formula, optimize, syntax] = (['formula', 'optimize', 'syntax'] as const).map((key) => sourceOf(spec, key));
  const dialect = syntax && dialectNamed(syntax);
  const implied = spec.per?.trim() ? { round: EVERY_STEP, warnings: [] } : undefined;
  const chosen = optimize ? readOptimize(optimize, dialect, labels) : implied;
  // A blank field of a message is unset, but a blank file is a fault.
  if (spec.automaton?.trim() || spec.places?.automaton) {
    if (formula) throw new InputError('the task has both a formula and an automaton. Keep one of them.');
    const file = spec.places?.automaton ?? 'automaton';
    const { automaton, warnings } = readAutomaton(spec.automaton ?? '', file, labels);
    if (!chosen) throw missingOptimize({ text: '', place: file });
    const conjuncts = [{ text: 'the automaton', automaton, demandsCycles: false }];
    return { conjuncts, round: chosen.round, warnings: [...warnings, ...chosen.warnings] };
  }
  if (formula) {
    const demands = formulaDemands(formula, dialect, labels, chosen?.round, ruled);
    return { ...demands, warnings: [...demands.warnings, ...(chosen?.warnings ?? [])] };
  }
  if (chosen) return { conjuncts: [], ...chosen };
  throw new InputError(
    'the task is empty. Give it a formula, such as "G F pickup" or "patrol(a, b)", or an automaton.',
  );
}

/** Parses a task, and checks its names against the model's labels, places and states. */
export function readTask(spec: TaskSpec, model: Named & Pick<Model, 'origin'>): Task {
  checkNumbers(spec);
  const demands = readDemands(spec, namesOf(model), ruledJobs(model.origin?.dynamics).map(printName));
  const { round, patrolled = [], warnings } = demands;
  const hasOwnRound = sourceOf(spec, 'optimize') !== undefined && round.sites.length > 1;
  const skippable = distinct([...patrolled, ...(hasOwnRound ? round.sites : [])]);
  if (spec.skipUnreachable && skippable.length === 0) {
    warnings.push('skip_unreachable has no effect, since the task has no patrol, round or tour. Remove it.');
  }
  const conjuncts = withCycles(demands);
  const conditions = conjuncts.flatMap((conjunct) =>
    'ltl' in conjunct
      ? [conjunct.ltl]
      : [...conjunct.automaton.states.values()].flatMap(({ edges }) => edges.map((edge) => edge.condition)),
  );
  const propositions = propositionsOf(conditions).sort();
  return {
    spec,
    propositions,
    // That steps never stop goes without saying.
    formula: printConjuncts(round === EVERY_STEP && demands.conjuncts.length > 0 ? demands.conjuncts : conjuncts),
    optimize: printRound(round),
    round,
    skippable,
    conjuncts,
    warnings,
  };
}
